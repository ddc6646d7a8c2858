// Scripts of an exchange on the serial line, one turn a line: "> hex" is what the adapter must send,
// "< hex" what its peer sends, and "wait N" a pause of the peer's in milliseconds.
import { expect } from "vitest";
import { sleep } from "../../src/host/adapter/scheduler";
import { Station } from "../../src/sim/station";
import { bytes, toHex } from "./bytes";

export function parseScript(script) {
  return script
    .split(/[\n|]/)
    .map((line) => line.trim())
    .filter(Boolean)
    .map((line) =>
      line.startsWith("wait")
        ? { wait: Number(line.slice(4)) }
        : { mark: line[0], data: bytes(line.slice(1)) },
    );
}

/** The same exchange with the adapter in the other role. */
export const otherSide = (script) => script.replace(/[<>]/g, (mark) => (mark === "<" ? ">" : "<"));

export function turns(events) {
  const merged = [];
  for (const { mark, data } of events.filter((event) => event.mark)) {
    if (merged.at(-1)?.mark === mark) merged.at(-1).data.push(...data);
    else merged.push({ mark, data: [...data] });
  }
  return merged.map(({ mark, data }) => `${mark} ${toHex(data)}`);
}

/** Plays the peer. `finish` waits for quiet, and checks every byte of both directions, in order. */
export function playPeer({ clock, cable }, script) {
  const steps = parseScript(script);
  const log = [];
  cable.fromAdapter.onByte((byte) => log.push({ mark: ">", data: [byte], at: clock.now() }));
  cable.toAdapter.onByte((byte) => log.push({ mark: "<", data: [byte], at: clock.now() }));
  const station = new Station(clock, cable.fromAdapter, cable.toAdapter, 1000);
  const played = new Promise((resolve) => {
    station.start(
      (function* () {
        for (const { wait, mark, data } of steps) {
          if (mark === "<") yield* station.write([...data]);
          else if (!mark) yield* station.pause(wait * 1000);
          else if (!(yield* station.readBlock(data.length, 100e6))) break;
        }
        clock.yieldToPromises();
        resolve();
      })(),
    );
  });
  return {
    log,
    /** Milliseconds between the adapter's sendings of one byte value. */
    gaps(value) {
      const times = log.filter(({ mark, data }) => mark === ">" && data[0] === value).map(({ at }) => at);
      return times.slice(1).map((at, index) => Math.round((at - times[index]) / 1000));
    },
    async finish(quietMs = 300) {
      await clock.until(played);
      await sleep(clock, quietMs * 1000);
      expect(turns(log)).toEqual(turns(steps));
    },
  };
}

/** The requests and replies in a faultless script, whichever side sends them. */
export function messagesOf(script) {
  const blocks = parseScript(script).filter(({ data }) => data?.length > 3 && data[0] <= 2);
  const messages = blocks.flatMap(({ data: [opening, format, destination, source, code] }, at) =>
    opening === 1 ? [{ format, destination, source, code, text: blocks[at + 1].data.slice(1, -2) }] : [],
  );
  return {
    requests: messages.filter((m) => m.format === 0),
    replies: messages.filter((m) => m.format === 1),
  };
}

/** Replays a script whose master is marked ">", with the adapter as master. */
export async function replayAsMaster(rig, script) {
  const { requests, replies } = messagesOf(script);
  const peer = playPeer(rig, script);
  const received = await Promise.all(requests.map((request) => rig.adapter.epsp.request(request)));
  await peer.finish();
  expect(received.flat().map(({ text }) => toHex(text))).toEqual(replies.map(({ text }) => toHex(text)));
}

export async function replayAsSlave(rig, script) {
  const { requests, replies } = messagesOf(script);
  const received = [];
  await rig.adapter.epsp.serve(requests[0].destination, (request) => {
    void request.reply(replies[received.push(request) - 1].text);
  });
  await playPeer(rig, otherSide(script)).finish();
  const summary = ({ source, code, text }) => [source, code, toHex(text)];
  expect(received.map(summary)).toEqual(requests.map(summary));
}

/** An HX-20 selects drive A, reads its free space and flushes. The checksums are worked out by hand. */
export const OWN_EXCHANGES = `
  > 04 31 31 20 05 | < 06 | > 01 00 31 20 7E 00 30 | < 06 | > 02 01 03 FA | < 06 | > 04
  < 01 01 20 31 7E 01 2E | > 06 | < 02 8B 00 03 70 | > 06 | < 04 | > 04
  > 04 31 31 20 05 | < 06 | > 01 00 31 20 79 00 35 | < 06 | > 02 C0 03 3B | < 06 | > 04
  < 01 01 20 31 79 00 34 | > 06 | < 02 DB 03 20 | > 06 | < 04 | > 04`;
