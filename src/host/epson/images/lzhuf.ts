// Teledisk's "advanced compression": LZSS in a 4 KiB window, whose symbols go through an adaptive Huffman tree.

const WINDOW = 4096;
const SHORTEST_MATCH = 3;
/** 256 literals, and matches of 3 to 60 bytes. */
const SYMBOLS = 256 + 58;
const NODES = 2 * SYMBOLS - 1;
const ROOT = NODES - 1;
const RESCALE_AT = 0x8000;

/** A distance's top six bits have a fixed prefix code. This is how many codes have 3, 4, ... 8 bits. */
const DISTANCE_CODE_COUNTS = [1, 3, 8, 12, 24, 16];

interface Node {
  weight: number;
  /** The place of the first of two adjacent children, or NODES plus the symbol for a leaf. */
  below: number;
}

/** Nodes are kept in order of weight. The coder's tree changes in step with ours. */
export class AdaptiveTree {
  private nodes: Node[] = [];
  /** Indexed like `below`. */
  private readonly parents = new Int32Array(NODES + SYMBOLS);

  constructor() {
    this.build(Array.from({ length: SYMBOLS }, (_, symbol) => ({ weight: 1, below: NODES + symbol })));
  }

  decode(nextBit: () => number): number {
    let below = this.nodes[ROOT].below;
    while (below < NODES) below = this.nodes[below + nextBit()].below;
    this.count(below - NODES);
    return below - NODES;
  }

  private build(leaves: Node[]): void {
    this.nodes = leaves;
    for (let child = 0; this.nodes.length < NODES; child += 2) {
      const weight = this.nodes[child].weight + this.nodes[child + 1].weight;
      this.nodes.splice(this.nodes.findLastIndex((node) => node.weight <= weight) + 1, 0, {
        weight,
        below: child,
      });
    }
    for (let place = 0; place < NODES; place++) this.adopt(place);
  }

  private adopt(place: number): void {
    const { below } = this.nodes[place];
    this.parents[below] = place;
    if (below < NODES) this.parents[below + 1] = place;
  }

  private count(symbol: number): void {
    if (this.nodes[ROOT].weight === RESCALE_AT) {
      const leaves = this.nodes.filter((node) => node.below >= NODES);
      this.build(leaves.map(({ weight, below }) => ({ weight: (weight + 1) >> 1, below })));
    }
    const { nodes } = this;
    for (let place = this.parents[NODES + symbol]; ; place = this.parents[place]) {
      const weight = ++nodes[place].weight;
      if (place === ROOT) return;
      let higher = place;
      while (higher + 1 < ROOT && nodes[higher + 1].weight < weight) higher++;
      [nodes[place], nodes[higher]] = [nodes[higher], nodes[place]];
      this.adopt(place);
      this.adopt(higher);
      place = higher;
    }
  }
}

function readDistance(nextBit: () => number): number {
  let code = (nextBit() << 1) | nextBit();
  let top = 0;
  for (const count of DISTANCE_CODE_COUNTS) {
    code = (code << 1) | nextBit();
    if (code < count) break;
    code -= count;
    top += count;
  }
  let distance = top + code;
  for (let bit = 0; bit < 6; bit++) distance = (distance << 1) | nextBit();
  return distance + 1;
}

/** The stream has no end mark, so a few bytes of junk may follow the data. Stops at `limit` bytes. */
export function expandLzhuf(packed: Uint8Array, limit: number): Uint8Array {
  // The window starts out full of blanks.
  const output = new Uint8Array(WINDOW + limit).fill(0x20, 0, WINDOW);
  const tree = new AdaptiveTree();
  let length = WINDOW;
  let bit = 0;
  const nextBit = (): number => ((packed[bit >> 3] ?? 0) >> (7 - (bit++ & 7))) & 1;
  while (bit < 8 * packed.length && length < output.length) {
    const symbol = tree.decode(nextBit);
    if (symbol < 256) {
      output[length++] = symbol;
      continue;
    }
    const distance = readDistance(nextBit);
    for (let left = symbol - 256 + SHORTEST_MATCH; left > 0; left--, length++) {
      output[length] = output[length - distance];
    }
  }
  return output.subarray(WINDOW, length);
}
