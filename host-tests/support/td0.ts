// Compresses a Teledisk file, for want of a public program that does. libdsk checks the result.
const SYMBOLS = 314;
const NODES = 2 * SYMBOLS - 1;

export function teledisksCrc(data) {
  let crc = 0;
  for (const byte of data) {
    for (let bit = 7; bit >= 0; bit--)
      crc = ((crc << 1) & 0xffff) ^ (((crc >> 15) ^ (byte >> bit)) & 1 ? 0xa097 : 0);
  }
  return crc;
}

/** A tree of linked nodes, kept in a list by weight. */
function huffmanCoder() {
  const leaves = Array.from({ length: SYMBOLS }, () => ({ weight: 1 }));
  let list;
  const build = (sorted) => {
    list = sorted;
    for (let at = 0; list.length < NODES; at += 2) {
      const node = { weight: list[at].weight + list[at + 1].weight, inner: true };
      list[at].parent = list[at + 1].parent = node;
      list.splice(list.findLastIndex((other) => other.weight <= node.weight) + 1, 0, node);
    }
    list.forEach((node, at) => (node.at = at));
  };
  build([...leaves]);
  return (symbol) => {
    let code = "";
    for (let node = leaves[symbol]; node.parent; node = node.parent) code = (node.at & 1) + code;
    if (list.at(-1).weight === 0x8000) {
      for (const leaf of leaves) leaf.weight = (leaf.weight + 1) >> 1;
      build(list.filter((node) => !node.inner));
    }
    for (let node = leaves[symbol]; node; node = node.parent) {
      let other = node;
      while (list[other.at + 1]?.weight <= node.weight) other = list[other.at + 1];
      node.weight++;
      [list[node.at], list[other.at]] = [other, node];
      [node.at, other.at, node.parent, other.parent] = [other.at, node.at, other.parent, node.parent];
    }
    return code;
  };
}

function distanceCode(distance) {
  const top = (distance - 1) >> 6;
  const [first, length, code] = [
    [48, 8, 240],
    [24, 7, 96],
    [12, 6, 36],
    [4, 5, 10],
    [1, 4, 2],
    [0, 3, 0],
  ].find(([start]) => top >= start);
  return (
    (code + top - first).toString(2).padStart(length, "0") +
    ((distance - 1) & 63).toString(2).padStart(6, "0")
  );
}

export function compressTd0(file) {
  const body = Buffer.from(file.subarray(12));
  const encode = huffmanCoder();
  const seen = new Map();
  let bits = "";
  for (let at = 0, length; at < body.length; at += length) {
    const key = body.toString("hex", at, at + 3);
    const from = seen.get(key) ?? -Infinity;
    seen.set(key, at);
    length = 0;
    while (
      at - from <= 4000 &&
      length < 60 &&
      at + length < body.length &&
      body[from + length] === body[at + length]
    )
      length++;
    if (length < 3) length = 1;
    bits += length === 1 ? encode(body[at]) : encode(253 + length) + distanceCode(at - from);
  }
  const header = Buffer.from(file.subarray(0, 12));
  header.write("td");
  header[4] = 21;
  header.writeUInt16LE(teledisksCrc(header.subarray(0, 10)), 10);
  const packed = bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, "0"), 2));
  return Buffer.concat([header, Buffer.from(packed), Buffer.alloc(4)]);
}
