import type { Adapter } from "../../src/host/adapter/adapter";
import { range } from "../../src/host/bytes";
import { EpsonDrive } from "../../src/host/epson/drive";
import { demoDisk } from "../../src/sim/epson/demo-disk";
import { SimulatedDiskUnit } from "../../src/sim/epson/disk-unit";
import type { VirtualAdapter } from "../../src/sim/simulated-adapter";

/** Keeps USB full of echoes, and the UART reading a disk. The function stops both, and throws if either failed. */
export function keepBusy(board: VirtualAdapter, adapter: Adapter): () => Promise<void> {
  let running = true;
  new SimulatedDiskUnit(board.clock, board.cable, { disks: [demoDisk()], instant: true });
  const echo = async (): Promise<void> => {
    while (running) await adapter.echo(new Uint8Array(1500).fill(0xc0));
  };
  const read = async (): Promise<void> => {
    for await (const { data } of new EpsonDrive(adapter.epsp, "A", { retries: 0 }).read(range(0, 2560))) {
      if (!data) throw new Error("A sector was lost while the bus was busy.");
      if (!running) return;
    }
  };
  const work = Promise.all([echo(), echo(), read()]);
  work.catch(() => undefined);
  return async () => {
    running = false;
    await work;
  };
}
