import { existsSync, readFileSync, rmSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { realTime } from "../../src/host/adapter/scheduler";
import { EmulatedDeviceScript } from "../../tools/emulator/emulated-devicescript";
import { EmulatedEsp32c3 } from "../../tools/emulator/emulated-esp32c3";
import { EmulatedPico } from "../../tools/emulator/emulated-pico";
import { RomLoader } from "../../tools/emulator/esp32c3/rom-loader";
import { fails, json, scratch, succeeds } from "../support/cli";
import { onPty } from "../support/pty";

const plugged = (path, id) => ({ path, vendorId: id.slice(0, 4), productId: id.slice(5) });
const NOTHING = { ports: async () => [], volumes: () => [] };

test("ports lists adapters, other ports and a waiting Pico, and flash says when there is none", async () => {
  const at = scratch();
  at("INFO_UF2.TXT", "Board-ID: RPI-RP2\n");
  const system = {
    ports: async () => [plugged("COM3", "1209:0001"), plugged("COM4", "303A:1001"), { path: "COM1" }],
    volumes: () => [at(), at("no")],
  };
  expect((await succeeds(["ports"], { system })).out).toMatch(
    /COM3 .*oldwire adapter.*\nCOM4 .*ESP32.*\nCOM1 .*serial port\n.*Pico, waiting/,
  );
  await fails(["flash"], /No board was found.*BOOTSEL/, { system: NOTHING });
});

test("a Pico that runs oldwire is updated with no button, and the file that it was given greets us", async () => {
  const at = scratch();
  let pico = await EmulatedPico.plugIn();
  pico.onUsbBoot = () => (at("INFO_UF2.TXT", "Board-ID: RPI-RP2\n"), (pico = undefined));
  const release = pico.clock.hold();
  const system = {
    volumes: () => [at()],
    async ports() {
      if (!pico && existsSync(at("oldwire-pico.uf2"))) {
        release();
        rmSync(at("INFO_UF2.TXT"));
        pico = await EmulatedPico.plugIn(undefined, readFileSync(at("oldwire-pico.uf2")));
      }
      return pico ? [plugged("COM3", "1209:0001")] : [];
    },
    open: async () => pico.connect(),
  };
  expect(await json(["flash"], { system })).toMatchObject({ board: "rp2040", startCause: "power-on" });
  expect(existsSync(at("oldwire-pico.uf2"))).toBe(true);
});

function blankEsp32() {
  let listener, board;
  const loader = new RomLoader((bytes) => setImmediate(() => listener.data(bytes)));
  loader.onBoot = () => (board = EmulatedEsp32c3.plugIn(loader.flash));
  const port = {
    name: "COM4",
    scheduler: realTime,
    listen: (next) => (listener = next),
    write: (bytes) => loader.running !== "program" && loader.write(bytes),
    setLines: async (dtr, rts) => loader.setLines(dtr, rts),
    close: async () => undefined,
  };
  return {
    loader,
    system: {
      ...NOTHING,
      ports: async () => [plugged("COM4", "303a:1001")],
      open: async () => (await board)?.connect() ?? port,
    },
  };
}

test("an ESP32-C3 is flashed through esptool-js, after asking, and starts what was written", async () => {
  const { system } = blankEsp32();
  const printed = vi.spyOn(console, "log");
  await fails(["flash", "esp32c3"], /--yes/, { system });
  expect(await json(["flash", "esp32c3", "-y"], { system })).toMatchObject({ board: "esp32c3" });
  expect(printed).not.toHaveBeenCalled();
});

test("another ESP32, or too old a one, is left as it is", async () => {
  const { system, loader } = blankEsp32();
  loader.revision = 2;
  await fails(["flash", "esp32c3", "-y"], /revision v0.2.*unchanged/, { system });
  loader.chipId = 9;
  await fails(["flash", "esp32c3", "-y"], /is an ESP32-S3, and is unchanged/, { system });
  expect(loader.flash[0]).toBe(0xff);
});

test("the program is stored on a bare DeviceScript runtime, over a pseudo-terminal", async () => {
  const [path, board] = [scratch()("port"), await EmulatedDeviceScript.plugIn(true)];
  await onPty(board.connectUsb(), path);
  expect(await json(["flash", "devicescript", "--port", path, "-y"])).toMatchObject({
    board: "devicescript",
  });
});
