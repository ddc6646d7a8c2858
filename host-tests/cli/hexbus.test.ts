import { once } from "node:events";
import { mkdirSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { Readable } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { SimulatedBusMaster } from "../../src/sim/hexbus/master";
import { SimulatedPeripheral } from "../../src/sim/hexbus/peripheral";
import { SimulatedAdapter } from "../../src/sim/simulated-adapter";
import { bytes, noise, toHex } from "../support/bytes";
import { fails, json, peer, scratch, startOldwire, succeeds } from "../support/cli";
import { busCommand, echoingDevice, latin1, peripherals } from "../support/hexbus";
import { cableOnPty, onPty } from "../support/pty";
import { BOARDS } from "../support/rigs";
import { eventually, running } from "../support/running";

const HELLO = bytes("80 03 0F 00 0A 00 08 8A C9 03 48 22 1B 00 FF 7F 03 86 00 20 00");
const input = (text) => ({ input: Readable.from([Buffer.from(text)]) });
const open = (device, attributes, name, length = 0) =>
  busCommand(device, [length, 0, attributes, ...latin1(name)], { command: 0, lun: 0, buffer: 4 });
const SAVE = [
  open(100, 0x80, "HI", HELLO.length),
  busCommand(100, HELLO, { lun: 0 }),
  busCommand(100, [], { command: 1, lun: 0 }),
];

function card() {
  const at = scratch();
  mkdirSync(at("card"));
  return { at, sim: ["--sim", at("card")] };
}

test("put, ls, get, rm and format, with every kind of file", async () => {
  const { at, sim } = card();
  const files = { "A.PGM": HELLO, "B.TXT": Buffer.from("one\r\n\r\ntwo\r\n"), "C.BIN": noise(70000) };
  await succeeds(["hexbus", "put", ...Object.entries(files).map(([name, data]) => at(name, data)), ...sim]);
  await fails(["hexbus", "put", at("A.PGM"), ...sim], /Replace A.PGM.*--yes/);
  expect((await json(["hexbus", "ls", ...sim])).files.map(({ name }) => name)).toEqual(Object.keys(files));
  await succeeds(["hexbus", "get", "-o", at("out"), ...sim]);
  for (const [name, data] of Object.entries(files))
    expect(readFileSync(at(`out/${name}`)).equals(data), name).toBe(true);
  await succeeds(["hexbus", "rm", "*.txt", "-y", ...sim]);
  await fails(["hexbus", "get", "B.TXT", "-o", at("again"), ...sim], /file not found \(I\/O error 3\)/);
  await fails(["hexbus", "format", ...sim], /Nothing was changed/);
  await succeeds(["hexbus", "format", "-y", ...sim]);
  expect(readdirSync(at("card"))).toEqual([".oldwire-removed"]);
});

test("an alias stays with its file, and long names, $ names and long lines all come off whole", async () => {
  const { at, sim } = card();
  const long = (number) => `measurement-of-monday-${number}.txt`;
  for (const number of [1, 2, 3]) at(`card/${long(number)}`, String(number));
  at("card/$DATA", "x".repeat(300) + "\r\n");
  mkdirSync(at("card/MEASUREMENTS"));
  const aliases = (await json(["hexbus", "ls", "meas*.txt", ...sim])).files.map(({ name }) => name);
  await succeeds(["hexbus", "rm", aliases[0], aliases[1], "-y", ...sim]);
  expect(readdirSync(at("card")).filter((name) => name.endsWith("txt"))).toEqual([long(3)]);
  const { err } = await succeeds(["hexbus", "get", "--type", "display", "-o", at("out"), ...sim]);
  expect(readdirSync(at("out")).map((name) => readFileSync(at(`out/${name}`)).length)).toEqual([302, 3]);
  expect(err).toMatch(/MEASUREMENTS is a folder/);
  expect((await json(["hexbus", "rm", "measurement-*", "-y", ...sim])).files).toHaveLength(1);
});

test("Ctrl-C in a put lets the file be finished", async () => {
  const [at, board, stop] = [scratch(), new SimulatedAdapter(), new AbortController()];
  const { server, at: served } = peripherals();
  new SimulatedPeripheral(board.bus, server);
  board.clock.after(50000, () => stop.abort());
  await fails(["hexbus", "put", at("A", noise(3000)), at("B", "b"), "-y"], /Interrupted/, {
    board,
    signal: stop.signal,
  });
  expect([readFileSync(served("A")).equals(noise(3000)), readdirSync(served()).includes("B")]).toEqual([
    true,
    false,
  ]);
});

test("scan, print, term and an absent device", async () => {
  expect((await json(["hexbus", "scan", "--sim"])).devices.map(({ device }) => device)).toEqual([
    10, 12, 16, 20, 50, 60, 100, 230,
  ]);
  expect((await succeeds(["hexbus", "print", "--sim"], input(`a\x1b\n${"b".repeat(81)}`))).err).toBe(
    `a\\x1B\r\n${"b".repeat(80)}\r\nb\r\n`,
  );
  expect((await succeeds(["hexbus", "term", "--sim", "--linger", "0"], input("AT\r"))).out).toBe("AT\r");
  await fails(["hexbus", "ls", "--sim", "--device", "3"], /wafertape.*I\/O error 255.*scan/);
});

test("a name from a device stays inside the output folder", async () => {
  const [at, board] = [scratch(), new SimulatedAdapter()];
  const entry = [18, 0, 0, ...latin1("../..\\x\x1b    "), 1, 0, 1, 0, 0, 0];
  let reads = 0;
  const answer = ([, command, , record]) =>
    ({ 0: [2, 0, 9, 0, 0], 3: reads++ % 2 ? [0, 0, 7] : [1, 0, 65, 0], 14: record ? [0, 0, 3] : entry })[
      command
    ] ?? [0, 0, 0];
  new SimulatedPeripheral(board.bus, { answersTo: () => true, answer });
  expect((await succeeds(["hexbus", "ls"], { board })).out).toContain("../..\\x\\x1B");
  entry[10] = 0x20;
  await succeeds(["hexbus", "get", "-o", at("a/b")], { board });
  expect([readdirSync(at()), readdirSync(at("a/b")).length]).toEqual([["a"], 1]);
});

test("io takes messages in hex, and stops at a wrong one", async () => {
  const lines = "\ufeff# a probe\r\n64 01 01 0000 0000 0000\r\n\r\n070101000000000000\n";
  expect((await succeeds(["hexbus", "io", "--sim"], input(lines))).out).toBe("00 00 04\n00 00 FF\n");
  await fails(
    ["hexbus", "io", "--sim"],
    /Line 1 has 9 bytes, but its data length makes it 10/,
    input("64 04 01 0000 0000 0100"),
  );
});

test("list shows strings as text, an unknown token as such, and the lines before any damage", async () => {
  const at = scratch();
  expect((await succeeds(["hexbus", "list", at("a", HELLO)])).out).toBe('10 PRINT "H""\\x1B"\n');
  const unknown = await succeeds(["hexbus", "list", at("b", HELLO.with(7, 0xff))]);
  expect([unknown.out, unknown.err]).toEqual([
    expect.stringContaining("{FF}"),
    expect.stringContaining("1 unknown token"),
  ]);
  expect((await fails(["hexbus", "list", at("c", HELLO.subarray(0, 15))], /cut short/)).out).toMatch(
    /^10 PRINT/,
  );
  await fails(["hexbus", "list", at("d", "10 END")], /not a saved/);
});

test.each(Object.keys(BOARDS))(
  "serve on %s: a SAVE, a printout to a file, and a changed device code",
  async (name) => {
    const [{ at }, board] = [card(), await BOARDS[name]()];
    const serving = await running(
      ["hexbus", "serve", at("card"), "--printer", "45", "--print-to", at("paper")],
      { board },
    );
    const calculator = new SimulatedBusMaster(board.bus);
    for (const message of [...SAVE, open(45, 0x80, ""), busCommand(45, latin1("hi"))])
      expect((await calculator.call(message)).at(-1)).toBe(0);
    expect(await calculator.call(open(10, 0x80, ""))).toBeUndefined();
    expect([readFileSync(at("card/HI")).equals(HELLO), readFileSync(at("paper"), "latin1")]).toEqual([
      true,
      "hi\r\n",
    ]);
    expect((await serving.stop()).out).toMatch(/disk.*open.*"HI"/i);
  },
);

test("serve joins the RS-232 unit to a TCP connection, with service requests", async () => {
  const server = createServer((socket) => socket.pipe(socket)).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const [{ at }, board] = [card(), new SimulatedAdapter()];
  await running(["hexbus", "serve", at("card"), "--rs232", `tcp:127.0.0.1:${server.address().port}`], {
    board,
  });
  const calculator = new SimulatedBusMaster(board.bus);
  for (const message of [
    open(20, 0xc0, "E=N"),
    busCommand(20, [], { command: 8 }),
    busCommand(20, latin1("hi")),
  ])
    await calculator.call(message);
  await eventually(() => calculator.awaitServiceRequest(3000));
  expect(toHex(await calculator.call(busCommand(20, [], { command: 0x0a, buffer: 80 })))).toBe(
    "02 00 68 69 00",
  );
});

test("serve joins the RS-232 unit to a serial port", async () => {
  const [{ at }, board] = [card(), new SimulatedAdapter()];
  (await cableOnPty(at("tty"))).cable.echoes = true;
  await running(["hexbus", "serve", at("card"), "--rs232", at("tty")], { board });
  const calculator = new SimulatedBusMaster(board.bus);
  for (const message of [open(20, 0xc0, "B=9600,E=N"), busCommand(20, latin1("hi"))])
    await calculator.call(message);
  expect(toHex(await calculator.call(busCommand(20, [], { command: 3, buffer: 80 })))).toBe("02 00 68 69 00");
});

test("a closed file survives kill -9, and the folder can be served again", async () => {
  const [{ at, sim }, board] = [card(), new SimulatedAdapter()];
  await onPty(board.connect(), at("port"));
  const { child, result, ended } = startOldwire(["hexbus", "serve", at("card"), "--port", at("port")]);
  await eventually(() => /Ctrl-C stops/.test(result.err));
  const calculator = new SimulatedBusMaster(board.bus);
  for (const message of [...SAVE, SAVE[0]]) await calculator.call(message);
  child.kill("SIGKILL");
  await ended;
  expect(readFileSync(at("card/HI")).equals(HELLO)).toBe(true);
  await succeeds(["hexbus", "rm", "HI", "-y", ...sim]);
});

test("sniff, decode and VCD, whose nibbles sigrok reads as they were sent", async () => {
  const [at, board] = [scratch(), await BOARDS.pico()];
  const sniffing = await running(["hexbus", "sniff", "-o", at("capture.txt")], { board });
  echoingDevice(board, 100);
  const calculator = new SimulatedBusMaster(board.bus);
  for (const message of SAVE) await calculator.call(message);
  await calculator.call(SAVE[1], { abort: { afterNibbles: 20, whileHsk: "high" } });
  const live = (await sniffing.stop()).out;
  expect(live.trim().split("\n")).toEqual(
    [/open.*"HI"/, /write/, /close/, /cut short/].map((words) => expect.stringMatching(words)),
  );
  expect((await succeeds(["hexbus", "decode", at("capture.txt"), "--vcd", at("bus.vcd")])).out).toBe(live);
  const samples = peer(at, "sigrok-cli", "-i", "bus.vcd", "-O", "csv:header=false:label=off")
    .match(/^[01](,[01]){5}/gm)
    .map((row) => row.split(",").map(Number));
  const nibbles = samples
    .filter((row, index) => row[4] === 0 && samples[index - 1]?.[4] === 1)
    .map(([a, b, c, d]) => a + 2 * b + 4 * c + 8 * d);
  expect(nibbles.slice(0, 2 * SAVE[0].length)).toEqual(
    [...SAVE[0]].flatMap((byte) => [byte & 15, byte >> 4]),
  );
});
