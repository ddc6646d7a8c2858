import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DiskImage } from "../../src/host/epson/images/disk-image";
import { SimulatedComputer } from "../../src/sim/epson/computer";
import { toHex } from "../support/bytes";
import { scratch, startOldwire, succeeds } from "../support/cli";
import { cableOnPty } from "../support/pty";
import { BOARDS } from "../support/rigs";
import { eventually, running } from "../support/running";
import { messagesOf, otherSide, playPeer } from "../support/wire-script";
import { epsonSample, hx20TraceScript, primerScript, shared } from "./shared";

/** Each starts `oldwire epson serve`, and returns the computer's end of the cable. */
const ROUTES = {
  ...Object.fromEntries(
    Object.entries(BOARDS).map(([name, plugIn]) => [
      name,
      async (disks) => {
        const board = await plugIn();
        await running(["epson", "serve", ...disks], { board });
        return board;
      },
    ]),
  ),
  async "a pseudo-terminal"(disks) {
    const tty = scratch()("tty");
    const line = await cableOnPty(tty);
    const { result } = startOldwire(["epson", "serve", ...disks, "--cable", tty]);
    await eventually(() => result.err.includes("Ready"));
    return line;
  },
};

describe.each(Object.keys(ROUTES))("through %s", (route) => {
  test("our replies to an HX-20 equal those of Epson's software", async () => {
    const { clock, cable } = await ROUTES[route](["-", scratch()("blank.img", new DiskImage().bytes)]);
    const { requests, replies } = messagesOf(hx20TraceScript());
    const hx20 = new SimulatedComputer(clock, cable);
    // After a failed search's FF comes junk.
    const meaning = (code, text) =>
      code >= 0x11 && code <= 0x12 && text[0] === 0xff ? `FF +${text.length}` : toHex(text);
    expect(requests).toHaveLength(36);
    for (const [at, { code, text }] of requests.entries()) {
      const [reply] = await hx20.request(0x31, code, text);
      expect(meaning(code, reply), `request ${at}`).toBe(meaning(code, replies[at].text));
    }
  });

  test("the PX-4 capture replays against d.img", async () => {
    await playPeer(await ROUTES[route]([`${epsonSample("d.img")}:ro`]), otherSide(primerScript())).finish();
  });
});

test("decode reads the primer as it stands, and the HX-20 trace", async () => {
  expect((await succeeds(["epson", "decode", shared("specs/epsp-primer.txt")])).out).toBe(
    "PX-4 > drives A/B: reset: ok\nPX-4 > drives A/B: read A: track 4 sector 1: ok\n",
  );
  const path = epsonSample("hx20-tf20-emulated.trace.txt");
  const { out } = await succeeds(["epson", "decode", path]);
  expect(out.trimEnd().split("\n")).toHaveLength(readFileSync(path, "utf8").match(/> 01 00 31/g).length);
  expect(out).toMatch(/rename B:T1 to T2: ok\n.*delete B:T2: ok\n.*free space on B: 276 KiB\n/);
  expect(out).not.toContain("[");
});
