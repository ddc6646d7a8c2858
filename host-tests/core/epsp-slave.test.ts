import { expect, test } from "vitest";
import { sleep } from "../../src/host/adapter/scheduler";
import { bytes, toHex } from "../support/bytes";
import { openRig } from "../support/rigs";
import { playPeer } from "../support/wire-script";

const SELECT = "< 04 31 31 20 05 | > 06";
const HEADER = "< 01 00 31 20 7E 00 30";
const TEXT = "< 02 01 03 FA";
const TAKEN = `${HEADER} | > 06 | ${TEXT} | > 06`;
const REPLY_HEADER = "> 01 01 20 31 7E 01 2E";
const REPLY_TEXT = "> 02 8B 00 03 70";
const REPLY = `${REPLY_HEADER} | < 06 | ${REPLY_TEXT} | < 06 | > 04`;
const WHOLE = `${SELECT} | ${TAKEN} | < 04 | ${REPLY}`;

async function serve(script, { answer = (request) => request.reply(bytes("8B 00")), ...options } = {}) {
  const rig = await openRig();
  const [heard, answers] = [[], []];
  const handler = (request) => {
    heard.push(toHex(request.text));
    if (request.wantsReply) answers.push(answer(request, rig));
  };
  await rig.adapter.epsp.serve(0x31, handler, options);
  const peer = playPeer(rig, script);
  await peer.finish(5000);
  return { ...peer, heard, taken: await Promise.all(answers) };
}

test.each([
  ["a plain exchange", WHOLE],
  ["start-up noise and any number of EOTs", `< 00 FF 01 04 04 04 | ${WHOLE}`],
  ["00 as P1", WHOLE.replace("04 31 31", "04 00 31")],
  ["a bad header", `${SELECT} | < 01 00 31 20 7E 00 31 | > 15 | ${TAKEN} | < 04 | ${REPLY}`],
  ["a header lost whole", `${SELECT} | wait 1000 | < 05 | > 15 | ${TAKEN} | < 04 | ${REPLY}`],
  ["a stalled text", `${SELECT} | ${HEADER} | > 06 | < 02 01 | > 15 | ${TEXT} | > 06 | < 04 | ${REPLY}`],
  [
    "ENQ for each lost ACK",
    `${SELECT} | ${HEADER} | > 06 | < 05 | > 06 | ${TEXT} | > 06 | < 05 | > 06 | < 04 | ${REPLY}`,
  ],
  ["a repeated text", `${SELECT} | ${TAKEN} | ${TEXT} | > 06 | < 04 | ${REPLY}`],
  [
    "NAK for each reply block",
    `${SELECT} | ${TAKEN} | < 04 | ${REPLY_HEADER} | < 15 | ${REPLY_HEADER} | < 06 | ${REPLY_TEXT} | < 15 | ${REPLY_TEXT} | < 06 | > 04`,
  ],
  [
    "a lost ACK for the reply",
    `${SELECT} | ${TAKEN} | < 04 | ${REPLY_HEADER} | > 05 | < 06 | ${REPLY_TEXT} | < 06 | > 04`,
  ],
  [
    "EOT in place of the text",
    `${SELECT} | ${HEADER} | > 06 | < 04 | wait 200 | ${TEXT} | wait 200 | ${WHOLE}`,
  ],
  [
    "a computer switched off mid-block",
    `${SELECT} | ${HEADER} | > 06 | < 02 01 | > 15 | wait 3000 | < 00 | ${WHOLE}`,
  ],
  ["a request that is never turned around", `${SELECT} | ${TAKEN} | wait 33000 | < 04 | wait 100 | ${WHOLE}`],
  [
    "another unit's text that looks like our selection",
    `< 04 31 32 20 05 | < 01 00 32 20 78 04 31 | < 02 04 31 31 20 05 03 70 | < 04 06 06 04 | ${WHOLE}`,
  ],
])("the request runs once after %s", async (_, script) => {
  expect(await serve(script)).toMatchObject({ heard: ["01"], taken: [true] });
});

test("the selection may be omitted", async () => {
  expect((await serve(`${WHOLE} | < 04 | ${TAKEN} | < 04 | ${REPLY}`)).heard).toEqual(["01", "01"]);
});

test("a function with no reply ends at the text's ACK, and the next EOT opens a selection", async () => {
  const { heard } = await serve(`${SELECT} | ${TAKEN} | ${SELECT} | ${TAKEN} | ${TAKEN}`, {
    hasNoReply: () => true,
  });
  expect(heard).toEqual(["01", "01", "01"]);
});

test("a text without a header is a new message only where that is allowed", async () => {
  const script = `${SELECT} | ${TAKEN} | < 02 02 03 F9 | > 06`;
  expect((await serve(script, { hasNoReply: () => true, omittedHeaders: true })).heard).toEqual(["01", "02"]);
  expect((await serve(script, { hasNoReply: () => true })).heard).toEqual(["01"]);
});

test("an empty reply answers EOT with EOT", async () => {
  const { taken } = await serve(`${SELECT} | ${TAKEN} | < 04 | > 04`, {
    answer: (request) => request.reply([]),
  });
  expect(taken).toEqual([true]);
});

test("a progress series leaves 120 ms between replies", async () => {
  const answer = (request) =>
    Promise.all([true, false].map((more) => request.reply(bytes("8B 00"), { more })));
  const { taken, log } = await serve(`${WHOLE} | < 04 04 | ${REPLY}`, { answer });
  expect(taken).toEqual([[true, true]]);
  const second = log.findLastIndex(({ mark, data }) => mark === "<" && data[0] === 0x04) + 1;
  expect(log[second].at - log[second - 3].at).toBeGreaterThanOrEqual(120000);
});

test("a reply that comes after the computer has moved on is not sent", async () => {
  let first = true;
  const answer = async (request, rig) => {
    const late = first;
    first = false;
    await sleep(rig.clock, late ? 150000 : 100000);
    return request.reply(bytes(late ? "EE" : "8B 00"));
  };
  expect((await serve(`${SELECT} | ${TAKEN} | < 04 | wait 100 | ${WHOLE}`, { answer })).taken).toEqual([
    false,
    true,
  ]);
});

test("a reply that nobody acknowledges is given up with EOT", async () => {
  expect((await serve(`${SELECT} | ${TAKEN} | < 04 | ${REPLY_HEADER} | > 05 05 05 04`)).taken).toEqual([
    false,
  ]);
});

test("while the PC is not taking messages, the computer is held with WAK and nothing is lost", async () => {
  const rig = await openRig();
  const heard = [];
  await rig.adapter.epsp.serve(0x31, ({ text }) => heard.push(text[0]), { hasNoReply: () => true });
  // An echo that fills the link, and whose confirmations are lost.
  let jammed = false;
  rig.pipe.fault = (data, toHost) => (toHost && (jammed ||= data.length > 1000) ? new Uint8Array() : data);
  const echo = rig.adapter.echo(new Uint8Array(20000));
  await sleep(rig.clock, 100000);
  const script = `${SELECT} | ${TAKEN} | ${HEADER} | > 06 | < 02 02 03 F9 | > 10 3B | wait 1000 | < 05 | > 06`;
  const peer = playPeer(rig, script);
  rig.clock.after(200000, () => (rig.pipe.fault = undefined));
  await Promise.all([echo, peer.finish()]);
  expect(heard).toEqual([1, 2]);
});

test("a device that is no longer served, or whose PC has gone, is silent", async () => {
  const rig = await openRig();
  for (const device of [0x31, 0x32]) await rig.adapter.epsp.serve(device, () => undefined);
  await rig.adapter.epsp.stopServing(0x31);
  const peer = playPeer(rig, "< 04 31 31 20 05 | < 04 31 32 20 05 | > 06 | wait 100 | < 04 31 32 20 05");
  await sleep(rig.clock, 50000);
  await rig.adapter.close();
  await peer.finish();
});
