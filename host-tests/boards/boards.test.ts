import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as deviceScript from "../../src/firmware/devicescript/pins";
import { Pin as C3 } from "../../src/firmware/esp32c3/pins";
import { Pin as Pico } from "../../src/firmware/rp2040/pins";
import { LATCH } from "../../tools/boards/adapters";
import { boardFiles } from "../../tools/boards/files";
import { simulate, simulateBus } from "../../tools/boards/spice";
import { ROOT } from "../../tools/run";

function nets(board) {
  const lines = readFileSync(join(ROOT, "boards", board, "netlist.txt"), "utf8")
    .trim()
    .split("\n");
  return Object.fromEntries(lines.map((line) => line.split(/ +/)).map(([net, ...pins]) => [net, pins]));
}

test("the pictures, netlists and parts lists are those of the firmware's pin maps (npm run boards)", () => {
  for (const [path, contents] of boardFiles()) expect(readFileSync(path, "utf8"), path).toBe(contents);
});

test.each([
  [
    "pico",
    "M1",
    {
      TX: Pico.SerialOut,
      RX: Pico.SerialIn,
      PIN: Pico.Pin,
      POUT: Pico.Pout,
      D0: Pico.Bus,
      BAV: Pico.Bus + 5,
      DRIVER: Pico.Rs485Driver,
    },
  ],
  [
    "esp32c3",
    "M1",
    { TX: C3.SerialOut, RX: C3.SerialIn, PIN: C3.Pin, D3: C3.Data + 3, HSK: C3.Hsk, PULL_UPS: C3.BusPullUps },
  ],
  [
    "devicescript",
    "M4",
    { MISO: deviceScript.ESP32_C3_PINS.miso, "/DISARM": deviceScript.ESP32_C3_PINS.disarm },
  ],
])("the netlist of %s has the firmware's pins, each once, and no loose end", (board, module, gpios) => {
  const all = nets(board);
  for (const [net, gpio] of Object.entries(gpios)) expect(all[net]).toContain(`${module}.GPIO${gpio}`);
  const pins = Object.values(all).flat();
  expect(new Set(pins).size).toBe(pins.length);
  expect(Object.keys(all).filter((net) => all[net].length < 2)).toEqual([]);
});

test("no two jobs share a pin of a DeviceScript board", () => {
  for (const map of Object.values(deviceScript)) expect(new Set(Object.values(map)).size).toBe(11);
});

describe("in ngspice, with a metre of cable", () => {
  test.each([
    [1, 0],
    [4, 0],
    [4, 4],
    [11, 11],
  ])("%i devices, %i with pull-ups: levels, rise time and the pin's ratings", (devices, pullUps) => {
    const volts = simulateBus({ devices, pullUps, adapter: "on" });
    expect(volts.buslow).toBeLessThan(devices > 4 ? 0.8 : 0.4);
    expect(volts.pinlow).toBeLessThan(0.4);
    expect(volts.busrise).toBeLessThan(2e-6);
    expect(volts.pinrise).toBeLessThan(1e-6);
    expect(volts.pinmax).toBeLessThan(3.6);
    expect(volts.pinmin).toBeGreaterThan(-0.3);
  });

  test.each([
    ["unpowered", 0.3],
    ["listening", 3.6],
  ])("an adapter that is %s does not load the bus", (adapter, rating) => {
    const volts = simulateBus({ devices: 4, pullUps: 1, adapter });
    expect(volts.resting).toBeCloseTo(5, 2);
    expect(volts.pinmax).toBeLessThan(rating);
  });

  test("the DeviceScript latch is cleared by a pulse that is over before the next nibble", () => {
    const parts = LATCH.parts.filter(
      ({ pins }) =>
        Object.keys(pins).length === 2 && Object.values(pins).some((net) => /RELEASE|KICK/.test(net)),
    );
    const bench = `VB nnot_BAV 0 3.3\nVA nnot_ACK 0 PULSE(3.3 0 1u 10n 10n 1 2)\nCI nnot_RELEASE 0 10p\n.tran 5n 10u
.meas tran low MIN v(nnot_RELEASE)\n.meas tran over TRIG AT=1u TARG v(nnot_RELEASE) VAL=2.3 RISE=1`;
    const { low, over } = simulate([{ parts }], bench);
    expect([low < 0.9, over < 3e-6]).toEqual([true, true]);
  });
});
