import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sleep } from "../../src/host/adapter/scheduler";
import { timeUnwrapper } from "../../src/host/adapter/tap";
import { SimulatedComputer } from "../../src/sim/epson/computer";
import { SerialCable } from "../../src/sim/serial-line";
import { bytes, noise, toHex } from "../support/bytes";
import { fails, scratch, succeeds } from "../support/cli";
import { BOARDS, attachDrive, openRig } from "../support/rigs";
import { running } from "../support/running";

const decode = async (contents) =>
  (await succeeds(["epson", "decode", scratch()("capture.txt", contents)])).out.trimEnd().split("\n");

const SELECT = "1> 04 31 31 23 05\n2> 06\n";
const HEADER = "1> 01 00 31 23 77 02 32\n";
const TEXT = "1> 02 02 27 40 03 92\n2> 06\n1> 04\n";
const REPLY = "2> 01 01 23 31 77 00 33\n1> 06\n2> 02 FC 03 FF\n1> 06\n2> 04\n1> 04\n";
const READ = `${SELECT}${HEADER}2> 06\n${TEXT}${REPLY}`;
const WORDS = "PX-4 > drives A/B: read B: track 39 sector 64: no such drive, or no disk (FC)";

test.each(Object.keys(BOARDS))("sniff on %s saves a timed capture, and sends nothing", async (name) => {
  const [at, board] = [scratch(), await BOARDS[name]()];
  const line = new SerialCable(board.clock);
  attachDrive({ clock: board.clock, cable: line });
  const mirrored = { fromAdapter: line.toAdapter, toAdapter: line.fromAdapter };
  line.fromAdapter.onByte((byte) => board.cable.toAdapter.send([byte]));
  line.toAdapter.onByte((byte) => board.cable.toSecondReceiver.send([byte]));
  const sent = [];
  board.cable.fromAdapter.onByte((byte) => sent.push(byte));

  const sniff = await running(["epson", "sniff", "-o", at("c.txt")], { board });
  const computer = new SimulatedComputer(board.clock, mirrored, 0x22);
  await computer.request(0x31, 0x77, [1, 4, 1]);
  await computer.request(0x31, 0x7c, [1], "series").catch(() => undefined);
  const { out, status } = await sniff.stop();
  expect([status, sent]).toEqual([0, []]);
  expect(out).toMatch(/^ +0\.001 {2}PX-8 > drives A\/B: read A: track 4 sector 1: ok\n.*format A/);
  expect(readFileSync(at("c.txt"), "utf8")).toMatch(
    /^# oldwire epsp capture, version 1\n0\.000 1> 04\n1\.[23]\d\d 1> 31 31 22 05\n/,
  );
  expect((await succeeds(["epson", "decode", at("c.txt")])).out).toBe(out);
});

test("while listening, the adapter refuses to send; while serving, to listen; and a loss is marked", async () => {
  const { adapter, cable, clock, pipe } = await openRig();
  const heard = [];
  const stop = await adapter.tapSerial((byte) => heard.push(byte));
  await expect(
    adapter.epsp.request({ destination: 0x31, source: 0x20, code: 0, text: bytes("00") }),
  ).rejects.toThrow(/in use/);
  pipe.fault = () => new Uint8Array();
  clock.after(1e6, () => (pipe.fault = undefined));
  cable.toAdapter.send(noise(8000));
  await sleep(clock, 2.5e6);
  await stop();
  expect([heard.filter(({ afterLoss }) => afterLoss).length > 0, heard.at(-1).value]).toEqual([
    true,
    noise(8000).at(-1),
  ]);
  await adapter.epsp.serve(0x31, () => undefined);
  await expect(adapter.tapSerial(() => undefined)).rejects.toThrow(/in use/);
});

test("times run on through hours of silence", () => {
  let now = 0;
  const unwrap = timeUnwrapper({ now: () => now });
  expect([0, 1e6, 3 * 3600e6].map((micros) => ((now = micros + 5000), unwrap((micros - 500) >>> 0)))).toEqual(
    [0, 1e6, 3 * 3600e6],
  );
});

test("a version 1 capture decodes", async () => {
  const capture = `# oldwire epsp capture, version 1\n1500.250 1> 04 31 32 20 05\n1502.000 2> 06!\nlost\n1503.000 1> 04`;
  expect(await decode(capture)).toEqual(["    1.500  HX-20 > drives C/D: select: abandoned  [1 gap]"]);
  await fails(
    ["epson", "decode", scratch()("c", capture.replace("version 1", "version 2"))],
    /newer oldwire/,
  );
});

test.each([
  ["comments and prose", `A dump\n\n${READ.replaceAll("\n", "   # note 01 02\n")}`],
  ["hex run together, in small letters", READ.replaceAll(" ", "").toLowerCase()],
  ["CR LF and a byte-order mark", `\ufeff${READ.replaceAll("\n", "\r\n")}`],
  ["CR alone", READ.replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\ufeff${READ}`, "utf16le")],
  ["the sides swapped", READ.replace(/([12])>/g, (_, side) => `${3 - side}>`)],
])("a dump with %s decodes", async (_, dump) => expect(await decode(dump)).toEqual([WORDS]));

test.each([
  [
    `${SELECT}1> 01 00 31 23 77 02 33\n2> 15\n${HEADER}2> 06\n${TEXT}${REPLY}`,
    `${WORDS}  [1 bad checksum, 1 NAK, 1 retry]`,
  ],
  [
    `${SELECT}${HEADER}2> 10 3B\n1> 05\n2> 06\n1> 02 02 27\n2> 15\n${TEXT}${REPLY}`,
    `${WORDS}  [1 WAK, 1 ENQ, 1 cut-off block, 1 NAK, 1 retry]`,
  ],
  [`${SELECT}${HEADER}2> 06\n${TEXT}`, WORDS.replace(/no such.*/, "no reply")],
  ["1> 04 31 30 20 05", "HX-20 > display: select: no answer"],
  [
    "1> 04 31 30 20 05\n2> 06\n1> 01 00 30 20 CD 00 E2\n2> 06\n1> 02 1B 03 E0\n2> 06",
    "HX-20 > display: write at the access pointer control 1B",
  ],
])("faults are told in words (%#)", async (dump, words) => expect(await decode(dump)).toEqual([words]));

test("after noise, or an exchange cut off at any byte, the next exchange is read", async () => {
  const whole = [...READ.matchAll(/([12])> (.*)/g)].flatMap(([, side, hex]) =>
    hex.split(" ").map((byte) => `${side}> ${byte}\n`),
  );
  const junk = (seed) => `1> ${toHex(noise(40, seed))}\n2> ${toHex(noise(40, -seed))}\n`;
  const dump = whole.map((_, cut) => whole.slice(0, cut).join("") + READ + junk(cut + 1) + READ).join("");
  expect((await decode(dump)).filter((line) => line.startsWith(WORDS)).length).toBeGreaterThanOrEqual(
    2 * whole.length,
  );
});

test("a file that is no capture, and a line that is no hex, are named", async () => {
  await fails(["epson", "decode", scratch()("c", "Dear diary")], /no captured bytes/);
  expect((await succeeds(["epson", "decode", scratch()("c", `${READ}1> 0 4`)])).err).toMatch(
    /Line 14 is left out/,
  );
});
