import { expect, test } from "vitest";
import { sleep } from "../../src/host/adapter/scheduler";
import { SimulatedAdapter } from "../../src/sim/simulated-adapter";
import { VirtualClock } from "../../src/sim/virtual-clock";
import { EXCHANGES, exchanger } from "../../tools/bench/endurance";
import { BOARDS } from "../support/rigs";

const LEAD_MICROS = 600000;

async function boardAt(name, uptime) {
  if (name === "node") return new SimulatedAdapter(new VirtualClock(uptime));
  const board = await BOARDS[name]();
  board.restart(uptime);
  return board;
}

test.each(Object.keys(BOARDS).flatMap((name) => [31, 32].map((bits) => [name, bits])))(
  "%s works on while its timer passes 2^%i",
  async (name, bits) => {
    for (const bus of Object.keys(EXCHANGES).slice(0, name === "node" ? undefined : 2)) {
      const board = await boardAt(name, 2 ** bits - LEAD_MICROS);
      const wrapsAt = board.clock.now() + LEAD_MICROS;
      await sleep(board.clock, LEAD_MICROS - 100000);
      const exchange = await exchanger(board, bus);
      expect(board.clock.now()).toBeLessThan(wrapsAt);
      // Each throws on a wrong answer.
      for (let count = 0; board.clock.now() < wrapsAt + 50000; count++) await exchange(count);
    }
  },
);
