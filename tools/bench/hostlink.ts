import { Adapter } from "../../src/host/adapter/adapter";
import { characterMicros } from "../../src/host/adapter/serial-format";
import { range } from "../../src/host/bytes";
import { HostLinkPlc } from "../../src/host/hostlink/plc";
import { SimulatedCqm1h } from "../../src/sim/instruments/cqm1h";
import type { VirtualAdapter } from "../../src/sim/simulated-adapter";
import type { Figure } from "./figure";

const WORDS = range(0, 1000).map((at) => (at * 257) & 0xffff);

/** The whole call over its characters' time on the wire. The PLC's 2 ms for each frame count against us. */
export async function hostLinkRatio(
  plugIn: () => Promise<VirtualAdapter>,
  direction: "read" | "write",
): Promise<number> {
  const board = await plugIn();
  const plc = new HostLinkPlc((await Adapter.open(board.connect())).ascii);
  const memory = new SimulatedCqm1h(board).memory.D;
  if (direction === "read") memory.set(WORDS);
  let characters = 0;
  for (const line of [board.cable.fromAdapter, board.cable.toAdapter]) line.onByte(() => characters++);
  const start = board.clock.now();
  const words = await (direction === "read"
    ? plc.read("DM0", WORDS.length)
    : plc.write("DM0", WORDS).then(() => memory.subarray(0, WORDS.length)));
  if (words.join() !== WORDS.join()) throw new Error("The words arrived damaged.");
  return (board.clock.now() - start) / (characters * characterMicros(plc.settings.format));
}

export async function hostLinkFigures(plugIn: () => Promise<VirtualAdapter>): Promise<Figure[]> {
  const figure = async (key: string, direction: "read" | "write"): Promise<Figure> => ({
    key,
    label: `Host Link, Pico: 1,000-word ${direction} over the wire's time`,
    value: await hostLinkRatio(plugIn, direction),
    unit: "x",
    atMost: 1.05,
  });
  return [await figure("hostlinkReadWireRatio", "read"), await figure("hostlinkWriteWireRatio", "write")];
}
