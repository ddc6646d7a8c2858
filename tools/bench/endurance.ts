// 100,000 exchanges on each bus, with the core under Node and its timer wrapping early on.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Adapter } from "../../src/host/adapter/adapter";
import { concatBytes, littleEndian, sameBytes } from "../../src/host/bytes";
import { EpsonDrive } from "../../src/host/epson/drive";
import { HostLinkPlc } from "../../src/host/hostlink/plc";
import { ShimadenController } from "../../src/host/shimaden/controller";
import { demoDisk } from "../../src/sim/epson/demo-disk";
import { SimulatedDiskUnit } from "../../src/sim/epson/disk-unit";
import { SimulatedPeripheral } from "../../src/sim/hexbus/peripheral";
import { SimulatedCqm1h } from "../../src/sim/instruments/cqm1h";
import { SimulatedSr91 } from "../../src/sim/instruments/sr91";
import { SimulatedAdapter, type VirtualAdapter } from "../../src/sim/simulated-adapter";
import { VirtualClock } from "../../src/sim/virtual-clock";
import type { Figure } from "./figure";

const [COUNT, WARM_UP] = [100000, 10000];

/** Each attaches a device, and gives a function that makes one exchange and says whether its answer was right. */
export const EXCHANGES = {
  epsp(board, adapter) {
    const disk = demoDisk();
    new SimulatedDiskUnit(board.clock, board.cable, { disks: [disk], instant: true });
    const drive = new EpsonDrive(adapter.epsp, "A", { retries: 0 });
    return async (count) => {
      let right = false;
      for await (const { data } of drive.read([count % 2560]))
        right = data !== undefined && sameBytes(data, disk.sector(count % 2560));
      return right;
    };
  },
  hexbus(board, adapter) {
    new SimulatedPeripheral(board.bus, {
      answersTo: () => true,
      answer: (message) => [...message.subarray(7), 0],
    });
    return async (count) => {
      const data = [3, 0, ...littleEndian(count, 3)];
      const response = await adapter.hexbus.call(concatBytes([100, 4, 0, 0, 0, 3, 0], data));
      return typeof response !== "string" && sameBytes(response, concatBytes(data, [0]));
    };
  },
  shimaden(board, adapter) {
    const [oven, controller] = [
      new SimulatedSr91(board),
      new ShimadenController(adapter.ascii, { retries: 0 }),
    ];
    return async (count) => {
      oven.words.set(0x100, count & 0xffff);
      return (await controller.readWords(0x100))[0] === (count & 0xffff);
    };
  },
  hostlink(board, adapter) {
    const [{ memory }, plc] = [new SimulatedCqm1h(board), new HostLinkPlc(adapter.ascii, { retries: 0 })];
    return async (count) => {
      memory.D[0] = count;
      return (await plc.read("DM0"))[0] === memory.D[0];
    };
  },
} satisfies Record<string, (board: VirtualAdapter, adapter: Adapter) => (count: number) => Promise<boolean>>;

export async function exchanger(
  board: VirtualAdapter,
  bus: keyof typeof EXCHANGES,
): Promise<(count: number) => Promise<void>> {
  const exchange = EXCHANGES[bus](board, await Adapter.open(board.connect()));
  return async (count) => {
    if (!(await exchange(count))) throw new Error(`Exchange ${count} on ${bus} went wrong.`);
  };
}

function liveBytes(): number {
  setFlagsFromString("--expose-gc");
  (runInNewContext("gc") as () => void)();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export async function enduranceFigures(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const bus of Object.keys(EXCHANGES) as (keyof typeof EXCHANGES)[]) {
    const exchange = await exchanger(new SimulatedAdapter(new VirtualClock(2 ** 32 - 60e6)), bus);
    let before = 0;
    for (let count = 0; count < COUNT; count++) {
      if (count === WARM_UP) before = liveBytes();
      await exchange(count);
    }
    figures.push({
      key: `${bus}GrowthMB`,
      label: `100,000 exchanges, ${bus}: growth of live memory`,
      value: (liveBytes() - before) / 1e6,
      unit: "MB",
      atMost: 1,
    });
  }
  return figures;
}
