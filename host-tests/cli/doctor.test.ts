import { expect, test } from "vitest";
import { HOST_LINK_DEFAULTS } from "../../src/host/hostlink/session";
import { SimulatedCqm1h } from "../../src/sim/instruments/cqm1h";
import { SimulatedSr91 } from "../../src/sim/instruments/sr91";
import { SimulatedAdapter } from "../../src/sim/simulated-adapter";
import { WIRING_FAULTS, wireBench } from "../../src/sim/wiring-faults";
import { fails, oldwire, scratch, succeeds } from "../support/cli";
import { echoingDevice } from "../support/hexbus";
import { scriptedDevice } from "../support/instruments";
import { EVERY_BOARD, attachDrive } from "../support/rigs";

const ADVICE = {
  "no-plug": /Fit the loop-back plug/,
  "data-open": /A data wire is open/,
  crossed: /data and handshake are crossed/,
  "weak-pump": /damaged at 38400/,
  "no-ground": /bytes arrive while nothing is sent/,
  "inverted-data": /damaged at any rate/,
  "pout-open": /PIN does not follow POUT/,
  "pin-stuck": /PIN is always on/,
  "pin-inverted": /opposite of POUT/,
  "no-5v": /Check the 5 V supply/,
  "bus-stuck": /HSK stuck low/,
  "bus-short": /D1 +is shorted to D2/,
  "bus-open": /D3 +is open/,
};
const firstFailure = ({ out }) => /^FAILED.*/m.exec(out)?.[0];

test.each(WIRING_FAULTS.slice(1))("the fault %s gets its own advice", async (fault) => {
  const result = await fails(
    ["doctor", "--sim", fault, ...(fault === "bus-open" ? ["--bus-plug"] : [])],
    /checks? failed/,
  );
  expect(Object.keys(ADVICE).filter((name) => ADVICE[name].test(firstFailure(result)))).toEqual([fault]);
});

test.each(Object.entries(EVERY_BOARD))("a sound %s passes", async (_, plugIn) => {
  const board = await plugIn();
  wireBench(board, "none", false);
  expect((await oldwire(["doctor", "-y"], { board })).out.match(/^\w+/gm).join(" ")).toBe(
    `${"ok ".repeat(14)}skipped`,
  );
  expect(board.bus.levels).toBe(0x3f);
});

test("no wire is touched unless the user says that nothing is attached, and a missing port is a finding", async () => {
  const board = new SimulatedAdapter();
  const touched = [];
  board.cable.fromAdapter.onByte((byte) => touched.push(byte));
  board.bus.onLevels((lines) => touched.push(lines));
  expect([(await succeeds(["doctor"], { board })).out, touched]).toEqual([
    expect.stringMatching(/skipped +Wires/),
    [],
  ]);
  expect(firstFailure(await oldwire(["doctor", "--port", scratch()("none")]))).toMatch(
    /Port +There is no serial port/,
  );
});

test.each([
  ["epson", (board) => attachDrive(board), /^ok +Machine/m],
  ["epson", () => undefined, /silence.*data wires are swapped/],
  ["epson", (board) => (board.cable.echoes = true), /our own bytes come back/],
  ["shimaden", (board) => new SimulatedSr91(board), /answers at 1200 7E1/],
  [
    "hostlink",
    (board) => new SimulatedCqm1h(board, { format: { ...HOST_LINK_DEFAULTS.format, rate: 19200 } }),
    /Add --rate 19200/,
  ],
  [
    "hostlink",
    (board) => scriptedDevice(board, { ...HOST_LINK_DEFAULTS.format, rate: 600 }, ["@00IC4A*\r"]),
    /rate or format is wrong/,
  ],
  ["hexbus", (board) => echoingDevice(board, 20), /device 20 answers/],
])("with a machine: %s, case %#", async (machine, attach, words) => {
  const board = new SimulatedAdapter();
  attach(board);
  expect((await oldwire(["doctor", "--machine", machine], { board })).out).toMatch(words);
});
