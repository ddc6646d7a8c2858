import { existsSync, mkdirSync, readFileSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { DiskImage } from "../../src/host/epson/images/disk-image";
import { SimulatedComputer } from "../../src/sim/epson/computer";
import { demoDisk } from "../../src/sim/epson/demo-disk";
import { SimulatedAdapter } from "../../src/sim/simulated-adapter";
import { noise, same } from "../support/bytes";
import { fails, scratch, startOldwire, succeeds } from "../support/cli";
import { hx20, px } from "../support/epson-computers";
import { cableOnPty } from "../support/pty";
import { eventually, running } from "../support/running";

async function serve(...args) {
  const board = new SimulatedAdapter();
  const pipes = [];
  const command = await running(["epson", "serve", ...args], {
    board: { connect: () => pipes[pipes.push(board.connect()) - 1] },
  });
  return Object.assign(command, { pipes, computer: new SimulatedComputer(board.clock, board.cable) });
}

test("disks go into drives in order, and can be protected, swapped and ejected while serving", async () => {
  const at = scratch();
  mkdirSync(at("work"));
  const { computer, input, says, stop } = await serve(at("work"), "-", `${at("c.img", demoDisk().bytes)}:ro`);
  const [a, b, c] = [hx20(computer), hx20(computer, 2), hx20(computer, 1, 0x32)];
  expect([await a.save("X", noise(9)), await b.save("X", noise(9)), await c.save("X", noise(9))]).toEqual([
    0, 0xfc, 0xfd,
  ]);
  input.write(
    `protect a\ninsert B: "${at("b b.img", demoDisk().bytes)}"\ninsert a ${at("absent")}\nprotect q\neject c\n`,
  );
  await says(/C: empty/);
  expect([await a.kill("X"), (await b.files()).length, await c.open("X")]).toEqual([0xfd, 3, 0xfc]);
  await fails(["epson", "serve", at("b b.img")], /being written/, { board: new SimulatedAdapter() });
  const { status, out, err } = await stop();
  expect([status, readdirSync(at())]).toEqual([0, ["b b.img", "c.img", "work"]]);
  expect(out).toMatch(/\d\d:\d\d:\d\d {2}HX-20 creates C:X: write-protected/);
  expect(err).toMatch(/There is no image or folder.*\nGive A, B, C or D/);
});

test("an open file survives the adapter being unplugged and plugged in again", async () => {
  const at = scratch();
  const { computer, pipes, says } = await serve(at());
  const hx = hx20(computer);
  await hx.create("LOG");
  await hx.write(0, noise(128, 1));
  pipes[0].unplug();
  await says(/adapter is back/);
  await hx.write(1, noise(128, 2));
  await hx.close();
  expect(same(readFileSync(at("LOG")), [...noise(128, 1), ...noise(128, 2)])).toBe(true);
});

test("the display is shown, and saved as text and PNG; system files come from --system", async () => {
  const at = scratch();
  at("boot80.sys", noise(255));
  const saves = ["--save-screen", at("s.txt"), "--save-screen", at("s.png")];
  const { computer, input, ended } = await serve(
    at("a.img", new DiskImage().bytes),
    "--system",
    at(),
    ...saves,
  );
  for (const key of Buffer.from("OK")) await computer.request(0x30, 0x92, [key]);
  expect(await hx20(computer).call(0x80, 0x80)).toEqual(Uint8Array.of(0, ...noise(255)));
  input.write("quit\n");
  expect((await ended).out).toMatch(/│OK {30}│/);
  expect([readFileSync(at("s.txt"), "utf8"), readFileSync(at("s.png"), "latin1").slice(1, 4)]).toEqual([
    "OK\n",
    "PNG",
  ]);
});

test.each(["image", "folder"])("what was acknowledged on a served %s survives kill -9", async (kind) => {
  const at = scratch();
  const disk = kind === "image" ? at("d.img", new DiskImage().bytes) : (mkdirSync(at("d")), at("d"));
  const { clock, cable } = await cableOnPty(at("tty"));
  const computer = new SimulatedComputer(clock, cable);
  const steps = [
    () => hx20(computer).save("CLOSED", noise(256)),
    () => px(computer).write(1, noise(128, 1), 1),
    async () => (await px(computer).write(2, noise(128, 2))) || px(computer).flush(),
  ];
  for (const step of steps) {
    const { child, result, ended } = startOldwire(["epson", "serve", disk, "--cable", at("tty")]);
    await eventually(() => result.err.includes("Ready"));
    expect(await step()).toBe(0);
    child.kill("SIGKILL");
    await ended;
  }
  await succeeds(["epson", "get", "-o", at("out"), "--sim", disk]);
  await succeeds(["epson", "backup", at("after.img"), "--sim", disk]);
  expect(same(readFileSync(at("out/CLOSED")), noise(256))).toBe(true);
  expect(same(readFileSync(at("after.img")).subarray(128, 384), [...noise(128, 1), ...noise(128, 2)])).toBe(
    true,
  );
  expect(existsSync(at("d/CLOSED"))).toBe(kind === "folder");
});
