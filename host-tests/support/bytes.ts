export const bytes = (hex) => Uint8Array.from(Buffer.from(hex.replace(/\s/g, ""), "hex"));
export const toHex = (data) =>
  Array.from(data, (byte) => byte.toString(16).padStart(2, "0"))
    .join(" ")
    .toUpperCase();
export const same = (a, b) => Buffer.from(a).equals(Buffer.from(b));

/** A seeded generator of whole numbers below a limit (mulberry32). */
export function seeded(seed) {
  return (limit) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let t = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return ((t ^ (t >>> 14)) >>> 0) % limit;
  };
}

export function noise(length, seed = 1) {
  const random = seeded(seed);
  return Uint8Array.from({ length }, () => random(256));
}
