import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Pin } from "../../src/firmware/esp32c3/pins";
import { sleep } from "../../src/host/adapter/scheduler";
import { EmulatedEsp32c3 } from "../../tools/emulator/emulated-esp32c3";
import { Registers } from "../../tools/emulator/esp32c3/registers";
import { imagePath } from "../../tools/firmware/targets";
import { openRig } from "../support/rigs";

test("the buses are off the strapping pins, and no output is on the ROM's console", () => {
  const outputs = [Pin.Hsk, Pin.Bav, ...[0, 1, 2, 3].map((line) => Pin.Data + line), Pin.SerialOut, Pin.Pout];
  expect([...outputs, Pin.SerialIn, Pin.Pin].filter((pin) => [2, 8, 9].includes(pin))).toEqual([]);
  expect(outputs).not.toContain(21);
});

test("esptool-js reads the image, and finds its checksum right", async () => {
  const { loadFirmwareImage } = await import("esptool-js/lib/image/index.js");
  const { ESP32C3ROM } = await import("esptool-js/lib/targets/esp32c3.js");
  const image = await loadFirmwareImage(new ESP32C3ROM(), new Uint8Array(readFileSync(imagePath("esp32c3"))));
  expect([image.chipId, image.entrypoint, image.checksum]).toEqual([
    5,
    0x40380080,
    image.calculateChecksum(),
  ]);
});

test("the bench refuses a damaged image, and a register that it does not know", async () => {
  await expect(EmulatedEsp32c3.plugIn(readFileSync(imagePath("esp32c3")).fill(0, 200, 300))).rejects.toThrow(
    /checksum|digest/,
  );
  expect(() => new Registers().read(0x60000000)).toThrow(/nothing models/);
});

test.each([
  ["watchdog", (board) => (board.hung = true), 510000],
  ["fault", (board) => board.raiseException(), 100],
])("a restart by %s lets go of the lines, and is reported", async (cause, strike, micros) => {
  const { board, adapter, clock } = await openRig(await EmulatedEsp32c3.plugIn());
  await adapter.setPout(true);
  strike(board);
  await sleep(clock, micros);
  expect(board.pout).toBe(false);
  await sleep(clock, 60000);
  expect((await openRig(board)).adapter.greeting.startCause).toBe(cause);
});
