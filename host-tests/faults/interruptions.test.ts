// Things that fail at a random moment. Nothing acknowledged may be lost, and the next command must work.
import * as fs from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { afterEach, describe, expect, test, vi } from "vitest";
import { range } from "../../src/host/bytes";
import { SimulatedComputer } from "../../src/sim/epson/computer";
import { demoDisk } from "../../src/sim/epson/demo-disk";
import { SimulatedBusMaster } from "../../src/sim/hexbus/master";
import { SimulatedAdapter } from "../../src/sim/simulated-adapter";
import { noise, same } from "../support/bytes";
import { expectFsckPasses, oldwire, scratch, startOldwire, succeeds } from "../support/cli";
import { hx20 } from "../support/epson-computers";
import { busCommand, latin1 } from "../support/hexbus";
import { onPty } from "../support/pty";
import { attachDrive } from "../support/rigs";
import { rounds } from "../support/rounds";
import { eventually, running } from "../support/running";

const disk = vi.hoisted(() => ({ writesLeft: Infinity }));
vi.mock("node:fs", async (original) => {
  const real = await original();
  const writeFileSync = (path, data, options) => {
    if (!String(path).endsWith("oldwire-draft") || disk.writesLeft-- > 0)
      return real.writeFileSync(path, data, options);
    real.writeFileSync(path, data.slice(0, data.length >> 1), options);
    throw Object.assign(new Error("no space"), { code: "ENOSPC" });
  };
  return { ...real, writeFileSync };
});
afterEach(() => void (disk.writesLeft = Infinity));

/** Each strikes within `micros` of now. A PC that restarts falls silent, with no goodbye and no hang-up. */
const STRIKES = {
  "USB is pulled": (rig) => rig.pipe.unplug(),
  "the adapter restarts": (rig) => rig.board.restart(),
  "the PC restarts": (rig) => (rig.pipe.fault = () => new Uint8Array()),
  "the PC's disk is full": () => (disk.writesLeft = 0),
};

function bench() {
  const rig = { board: new SimulatedAdapter() };
  rig.port = { board: { connect: () => (rig.pipe = rig.board.connect()) } };
  rig.strike = (name, micros) => rig.board.clock.after(micros, () => STRIKES[name](rig));
  return rig;
}

/** Each saves a file, and says whether its close was acknowledged. */
const COMPUTERS = {
  epson(board) {
    const computer = hx20(new SimulatedComputer(board.clock, board.cable));
    return (name, data) =>
      computer.save(name, data).then(
        (status) => status === 0,
        () => false,
      );
  },
  hexbus(board) {
    const calculator = new SimulatedBusMaster(board.bus);
    return async (name, data) => {
      for (const [command, bytes] of [
        [0, [0, 1, 0x80, ...latin1(name)]],
        [4, data],
        [1, []],
      ]) {
        const response = await calculator.call(busCommand(100, bytes, { command, lun: 0, buffer: 256 }), {
          patienceMicros: 20e6,
        });
        if (response?.at(-1) !== 0) return false;
      }
      return true;
    };
  },
};

/** Returns how many files were acknowledged. */
async function saveUntilFailure(save, most) {
  let saved = 0;
  while (saved < most && (await save(`F${saved}`, noise(256, saved)))) saved++;
  return saved;
}

function expectSaved(folder, count) {
  for (const index of range(0, count))
    expect(same(fs.readFileSync(`${folder}/F${index}`), noise(256, index)), `F${index}`).toBe(true);
}

describe.each(Object.keys(STRIKES))("%s", (strike) => {
  test("in a backup", async () => {
    for (const random of rounds(1)) {
      const [at, rig] = [scratch(), bench()];
      const { image } = attachDrive(rig.board);
      rig.strike(strike, 1e5 + random(20e6));
      const first = await oldwire(["epson", "backup", at("d.img")], rig.port);
      expect([first.status, first.err]).toEqual([1, expect.not.stringContaining("bug")]);
      disk.writesLeft = Infinity;
      await succeeds(["epson", "backup", at("d.img")], rig.port);
      expect(same(fs.readFileSync(at("d.img")), image.bytes)).toBe(true);
    }
  });

  test("in a put, which leaves the old file or the new", async () => {
    for (const random of rounds(5)) {
      const [at, rig] = [scratch(), bench()];
      // The PC's disk comes into it only when it holds the image.
      const { image } = attachDrive(rig.board);
      const target = strike.includes("full") ? ["--image", at("d.img", demoDisk().bytes)] : [];
      const put = (data) => oldwire(["epson", "put", at("A.BIN", data), "-y", ...target], rig.port);
      await put(noise(1024, 1));
      const timer = rig.strike(strike, 1e4 + random(3e6));
      if (target.length > 0) disk.writesLeft = random(2);
      const { status, err } = await put(noise(1024, 2));
      timer.cancel();
      disk.writesLeft = Infinity;
      await succeeds(["epson", "get", "A.BIN", "-o", at("out"), ...target], rig.port);
      expect(
        [1, 2].filter(
          (seed) => same(fs.readFileSync(at("out/A.BIN")), noise(1024, seed)) && (status !== 0 || seed === 2),
        ),
        err,
      ).toHaveLength(1);
      expectFsckPasses(at, target[1] ?? at("d.img", image.bytes));
    }
  });

  test.each(Object.keys(COMPUTERS))("while serving %s", async (bus) => {
    for (const random of rounds(2)) {
      const [at, rig] = [scratch(), bench()];
      const server = await running([bus, "serve", at()], rig.port);
      const save = COMPUTERS[bus](rig.board);
      rig.strike(strike, random(400000));
      const saved = await saveUntilFailure(save, 30);
      expect(saved).toBeLessThan(30);
      expectSaved(at(), saved);
      disk.writesLeft = Infinity;
      await eventually(() => save("NEXT", noise(256)));
      expect([same(fs.readFileSync(at("NEXT")), noise(256)), (await server.stop()).status]).toEqual([
        true,
        0,
      ]);
    }
  });
});

test.each(Object.keys(COMPUTERS))("the %s server is killed", async (bus) => {
  for (const random of rounds(1)) {
    const [at, folder, board] = [scratch(), scratch()(), new SimulatedAdapter()];
    const remove = await onPty(board.connect(), at("port"));
    const { child, result, ended } = startOldwire([bus, "serve", folder, "--port", at("port")]);
    await eventually(() => result.err.includes("Ready"));
    const save = COMPUTERS[bus](board);
    expect(await save("FIRST", noise(256))).toBe(true);
    const saving = saveUntilFailure(save, 30);
    await delay(random(600));
    child.kill("SIGKILL");
    await ended;
    await remove();
    expectSaved(folder, await saving);
    await running([bus, "serve", folder], { board });
    expect(await save("NEXT", noise(256))).toBe(true);
  }
});
