// The numbered cases are those of the procedure diagrams in the HX-20 manual's protocol appendix.
import { describe, expect, test } from "vitest";
import { BYTE_MICROS } from "../../src/sim/serial-line";
import { SimulatedAdapter } from "../../src/sim/simulated-adapter";
import { VirtualClock } from "../../src/sim/virtual-clock";
import { bytes, toHex } from "../support/bytes";
import { openRig } from "../support/rigs";
import { playPeer } from "../support/wire-script";

const REQUEST = { destination: 0x31, source: 0x20, code: 0x7e, text: bytes("01") };
const SELECT = "> 04 31 31 20 05";
const HEADER = "> 01 00 31 20 7E 00 30";
const TEXT = "> 02 01 03 FA";
const SENT = `${SELECT} | < 06 | ${HEADER} | < 06 | ${TEXT} | < 06`;
const REPLY_HEADER = "< 01 01 20 31 7E 01 2E";
const REPLY_TEXT = "< 02 8B 00 03 70";
const REPLY = `${REPLY_HEADER} | > 06 | ${REPLY_TEXT} | > 06 | < 04 | > 04`;

/** Runs requests against a script. Each result is the replies' texts, or the failure. */
async function exchange(script, ...requests) {
  const rig = await openRig();
  const peer = playPeer(rig, script);
  const results = [];
  for (const options of requests.length > 0 ? requests : [{}]) {
    results.push(
      await rig.adapter.epsp.request({ ...REQUEST, ...options }, options).then(
        (replies) => replies.map(({ text }) => toHex(text)).join(", "),
        (error) => `${error.failure}${error.mayHaveRun ? ", may have run" : ""}`,
      ),
    );
  }
  await peer.finish(5000);
  return { ...peer, results, result: results[0] };
}

describe("without errors", () => {
  test("1(1) no data comes back", async () => {
    expect((await exchange(`${SENT} | > 04 | < 04 | > 04`, { expect: "eot" })).result).toBe("");
  });

  test("1(2) the header is omitted, but only where it would be the same", async () => {
    const next = { expect: "nothing", omit: "header" };
    const script = `${SENT} | > 02 02 03 F9 | < 06 | > 01 00 31 20 7E 01 2F | < 06 | > 02 01 02 03 F8 | < 06`;
    const { results } = await exchange(
      script,
      next,
      { ...next, text: bytes("02") },
      { ...next, text: bytes("0102") },
    );
    expect(results).toEqual(["", "", ""]);
  });

  test("1(3) data comes back after the turn-around", async () => {
    expect((await exchange(`${SENT} | > 04 | ${REPLY}`)).result).toBe("8B 00");
  });

  test.each(["10 3B", "10"])(
    "1(4) WAK (%s) is followed by ENQ after 130 ms, and uses up no try",
    async (wak) => {
      const waits = `< ${wak} | > 05 |`.repeat(5);
      const script = `${SELECT} | < 06 | ${HEADER} | ${waits} < 06 | ${TEXT} | ${waits} < 06 | > 04 | ${REPLY}`;
      const { result, gaps } = await exchange(script);
      expect(result).toBe("8B 00");
      expect(gaps(0x05).slice(1, 5)).toEqual([131, 131, 131, 131]);
    },
  );

  test("the selection is omitted only for the device that is still selected", async () => {
    const options = { expect: "nothing", omit: "selection" };
    const other = `> 04 31 32 20 05 | < 06 | > 01 00 32 20 7E 00 2F | < 06 | ${TEXT} | < 06`;
    const script = `${SENT} | ${HEADER} | < 06 | ${TEXT} | < 06 | ${other}`;
    expect((await exchange(script, options, options, { ...options, destination: 0x32 })).results).toEqual([
      "",
      "",
      "",
    ]);
  });

  test("a text of 256 bytes passes each way, control characters and all", async () => {
    const text = Uint8Array.from({ length: 256 }, (_, at) => at);
    const block = `02 ${toHex(text)} 03 7B`;
    const script = `${SELECT} | < 06 | > 01 00 31 20 7E FF 31 | < 06 | > ${block} | < 06 | > 04
      < 01 01 20 31 7E FF 30 | > 06 | < ${block} | > 06 | < 04 | > 04`;
    expect((await exchange(script, { text })).result).toBe(toHex(text));
  });

  test("P1 follows EOT after a pause of 1 ms", async () => {
    const { log } = await exchange(`${SENT} | > 04 | ${REPLY}`);
    expect(Math.abs(log[1].at - log[0].at - BYTE_MICROS - 1000)).toBeLessThan(2);
  });

  const progress = (ids, text) => `< 01 01 ${ids} 7E 02 2D | > 06 | < 02 ${text} | > 06 | < 04 | > 04`;

  test("a progress series runs to FF FF 00, with ids swapped and seconds between replies", async () => {
    const script = `${SENT} | > 04 | ${progress("20 31", "00 00 00 03 FB")} | wait 4000
      ${progress("31 20", "00 01 00 03 FA")} | ${progress("20 31", "FF FF 00 03 FD")}`;
    const { result } = await exchange(script, { expect: "series", replyTimeoutMs: 15000 });
    expect(result).toBe("00 00 00, 00 01 00, FF FF 00");
  });

  test("a progress series ends at a status other than 00", async () => {
    const script = `${SENT} | > 04 | ${progress("20 31", "00 00 FD 03 FE")}`;
    expect((await exchange(script, { expect: "series" })).result).toBe("00 00 FD");
  });
});

describe("with errors", () => {
  test("2(1) NAK to the selection ends the link at once", async () => {
    expect((await exchange(`${SELECT} | < 15 | > 04`)).result).toBe("selection-refused");
  });

  test("2(2) an unanswered selection is tried three times, a second apart", async () => {
    const { result, gaps } = await exchange(`${SELECT} | ${SELECT} | < 77 | ${SELECT} | > 04`);
    expect([result, gaps(0x05)]).toEqual(["no-answer", [1002, 1002]]);
  });

  test("2(2) in mode 1 the tries are three seconds apart", async () => {
    const { result, gaps } = await exchange("> 04 31 41 20 05 |".repeat(3) + "> 04", { destination: 0x41 });
    expect([result, gaps(0x05)]).toEqual(["no-answer", [3002, 3002]]);
  });

  test("2(3) an invalid response to the header is queried with ENQ", async () => {
    const script = `${SELECT} | < 06 | ${HEADER} | < 86 | > 05 | < 06 | ${TEXT} | < 06 | > 04 | ${REPLY}`;
    expect((await exchange(script)).result).toBe("8B 00");
  });

  test("2(4) no response to the header: three ENQs, a second apart, then EOT", async () => {
    const { result, gaps } = await exchange(`${SELECT} | < 06 | ${HEADER} | > 05 05 05 04`);
    expect([result, gaps(0x05).slice(1)]).toEqual(["header-unanswered", [1000, 1000]]);
  });

  test("2(5) a header is sent again on NAK, three times in all", async () => {
    const refused = `${SELECT} | < 06 | ${HEADER} | < 15 | ${HEADER} | < 15 | ${HEADER}`;
    expect((await exchange(`${refused} | < 06 | ${TEXT} | < 06 | > 04 | ${REPLY}`)).result).toBe("8B 00");
    expect((await exchange(`${refused} | < 15 | > 04`)).result).toBe("header-rejected");
  });

  const toText = `${SELECT} | < 06 | ${HEADER} | < 06 | ${TEXT}`;

  test("2(6) an invalid response to the text is queried with ENQ", async () => {
    expect((await exchange(`${toText} | < 07 | > 05 | < 06 | > 04 | ${REPLY}`)).result).toBe("8B 00");
  });

  test("2(7) no response to the text: three ENQs, then EOT", async () => {
    expect((await exchange(`${toText} | > 05 05 05 04`)).result).toBe("text-unanswered, may have run");
  });

  test("2(8) a text is sent again on NAK, three times in all", async () => {
    const refused = `${toText} | < 15 | ${TEXT} | < 15 | ${TEXT}`;
    expect((await exchange(`${refused} | < 06 | > 04 | ${REPLY}`)).result).toBe("8B 00");
    expect((await exchange(`${refused} | < 15 | > 04`)).result).toBe("text-rejected, may have run");
  });

  test("2(9a) no response to EOT: the link ends a second later", async () => {
    const { result, gaps } = await exchange(`${SENT} | > 04 04`, { expect: "eot" });
    expect([result, gaps(0x04)[1]]).toEqual(["no-reply, may have run", 1000]);
  });

  test("2(9b) another code in place of EOT: the link ends at once", async () => {
    const { result, gaps } = await exchange(`${SENT} | > 04 | < 55 | > 04`, { expect: "eot" });
    expect([result, gaps(0x04)[1]]).toEqual(["no-reply, may have run", 1]);
  });

  test("2(10a) no reply for three seconds: a repeatable request starts over", async () => {
    const { result, gaps } = await exchange(`${SENT} | > 04 04 04 04 | ${SENT} | > 04 | ${REPLY}`, {
      repeatable: true,
    });
    expect([result, gaps(0x04).slice(1, 4)]).toEqual(["8B 00", [1000, 1000, 1000]]);
  });

  test("2(10b) three EOTs unheard: it starts over once, and no more", async () => {
    const unheard = `${SENT} | > 04 04 04 04`;
    expect((await exchange(`${unheard} | ${unheard}`, { repeatable: true })).result).toBe(
      "no-reply, may have run",
    );
  });

  test("2(11) EOT is repeated to ask for the header, three times in all", async () => {
    expect((await exchange(`${SENT} | > 04 04 04 | ${REPLY}`)).result).toBe("8B 00");
    expect((await exchange(`${SENT} | > 04 04 04 04`)).result).toBe("no-reply, may have run");
  });

  test("a busy drive is left alone for the whole reply time", async () => {
    const { result } = await exchange(`${SENT} | > 04 | wait 14000 | ${REPLY}`, { replyTimeoutMs: 15000 });
    expect(result).toBe("8B 00");
  });

  test("a damaged, stalled or foreign reply block gets NAK, and ENQ gets the last answer again", async () => {
    const script = `${SENT} | > 04 | < 01 01 20 31 7E 01 2F | > 15 | < 01 01 20 31 77 01 35 | > 15
      ${REPLY_HEADER} | > 06 | < 05 | > 06 | < 02 8B 00 | > 15 | < 02 8B 00 04 6F | > 15
      ${REPLY_TEXT} | > 06 | < 05 | > 06 | < 04 | > 04`;
    expect((await exchange(script)).result).toBe("8B 00");
  });

  test("a reply that stays damaged is given up", async () => {
    const script = `${SENT} | > 04 | ${REPLY_HEADER} | > 06 | ${"< 02 8B 01 03 70 | > 15 |".repeat(3)} < 02 8B 01 03 70 | > 04`;
    expect((await exchange(script)).result).toBe("reply-damaged, may have run");
  });

  test("a repeated reply text is delivered once", async () => {
    const script = `${SENT} | > 04 | ${REPLY_HEADER} | > 06 | ${REPLY_TEXT} | > 06 | ${REPLY_TEXT} | > 06 | < 04 | > 04`;
    expect((await exchange(script)).result).toBe("8B 00");
  });

  test("endless WAKs end after the 32 s between blocks", async () => {
    const script = `${SELECT} | < 06 | ${HEADER} | ${"< 10 3B | > 05 |".repeat(246)} < 10 | > 04`;
    expect((await exchange(script)).result).toBe("header-unanswered");
  });

  test("a line that never falls quiet is given up", async () => {
    const rig = await openRig();
    playPeer(rig, `${SENT} | > 04 | < ${"55".repeat(20000)}`);
    await expect(rig.adapter.epsp.request(REQUEST)).rejects.toMatchObject({ failure: "reply-damaged" });
    expect(rig.clock.now()).toBeLessThan(1e6);
  });

  test.each([2 ** 31, 2 ** 32])("timers hold across the clock's wrap at %d", async (wrap) => {
    const rig = await openRig(new SimulatedAdapter(new VirtualClock(wrap - 1.5e6)));
    const peer = playPeer(rig, `${SELECT} | ${SELECT} | ${SENT} | > 04 | ${REPLY}`);
    await rig.adapter.epsp.request(REQUEST);
    await peer.finish();
    expect(peer.gaps(0x05)).toEqual([1002, 1002]);
  });
});
