import { range } from "../../src/host/bytes";
import { seeded } from "./bytes";

/** A seeded generator for each round. "npm run test:long" makes twenty times as many. */
export const rounds = (count) =>
  range(1, count * (process.env.OLDWIRE_LONG ? 20 : 1)).map((seed) => seeded(seed * 7919));

export const pick = (random, items) => items[random(items.length)];

/** Mostly bytes that mean something. */
export const junk = (random, length, likely = [0, 1, 2, 0xff]) =>
  Uint8Array.from({ length }, () => (random(3) ? pick(random, likely) : random(256)));

/** Changes, repeats and cuts, mostly near the start, where the headers are. */
export function mutate(random, original) {
  let bytes = Buffer.from(original);
  for (let count = 1 + random(4); count > 0; count--) {
    const at = random(1 + Math.min(bytes.length, pick(random, [40, 1200, Infinity])));
    const kind = random(8);
    if (kind === 0) bytes = bytes.subarray(0, at);
    else if (kind === 1) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(random(at + 1))]);
    else bytes[at] = pick(random, [0, 0xff, 0x80, random(256), bytes[at] + 1]);
  }
  return bytes;
}
