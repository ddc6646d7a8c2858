import { Adapter } from "../../src/host/adapter/adapter";
import { sleep } from "../../src/host/adapter/scheduler";
import { range } from "../../src/host/bytes";
import { DiskServer } from "../../src/host/epson/serve/disk-server";
import { SimulatedComputer } from "../../src/sim/epson/computer";
import { demoDisk } from "../../src/sim/epson/demo-disk";
import { ACK, SOH } from "../../src/sim/epson/wire";
import { BYTE_MICROS } from "../../src/sim/serial-line";
import { EmulatedPico } from "../emulator/emulated-pico";
import type { Figure } from "./figure";

const ROUNDS = 40;

/** From the end of the computer's last stop bit to the start bit of the adapter's answer, worst of each kind. */
export async function serveFigures(): Promise<Figure[]> {
  const pico = await EmulatedPico.plugIn();
  const { clock, cable } = pico;
  const server = new DiskServer({ drives: ["A"] });
  server.insert("A", demoDisk());
  await server.attach(await Adapter.open(pico.connect()));

  const worst = new Map<number, number>();
  let heardAt: number | undefined;
  cable.toAdapter.onByte(() => (heardAt = clock.now()));
  cable.fromAdapter.onByte((byte) => {
    if (heardAt !== undefined)
      worst.set(byte, Math.max(worst.get(byte) ?? 0, clock.now() - BYTE_MICROS - heardAt));
    heardAt = undefined;
  });
  const computer = new SimulatedComputer(clock, cable, 0x23);
  for (const round of range(1, ROUNDS)) {
    await computer.request(0x31, 0x77, [1, 4, round]);
    await computer.request(0x31, 0x78, [1, 30, round, 0, ...range(round, 128)]);
    // Moves each round to another phase of the main loop and of the USB frame.
    await sleep(clock, 37 * round);
  }

  const read = { destination: 0x31, source: 0x23, code: 0x77, text: Uint8Array.of(1, 6, 1) };
  const start = performance.now();
  for (let count = 0; count < 1000; count++) server.answer(read);
  return [
    {
      key: "epspAckWorstUs",
      label: "Serving: block to ACK, worst",
      value: worst.get(ACK) ?? NaN,
      unit: "us",
      atMost: 260,
    },
    {
      key: "epspReplyWorstMs",
      label: "Serving: EOT to reply, worst, USB included",
      value: (worst.get(SOH) ?? NaN) / 1000,
      unit: "ms",
      atMost: 5,
    },
    {
      key: "epspServerWorkMs",
      label: "  plus this PC's own work on a read, mean",
      value: (performance.now() - start) / 1000,
      unit: "ms",
    },
  ];
}
