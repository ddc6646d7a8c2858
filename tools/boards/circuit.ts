// A circuit as data. The picture, the netlist, the parts list and the SPICE decks are all made from it.

export interface Part {
  /** Such as R1. Given out in order by `numbered`. */
  reference: string;
  value: string;
  /** Each pin's name or number, and its net. */
  pins: Record<string, string>;
}

export interface Block {
  title: string;
  /** What the builder must know here. */
  notes: string[];
  parts: Part[];
}

export interface Circuit {
  title: string;
  blocks: Block[];
}

export const part = (reference: string, value: string, pins: Part["pins"]): Part => ({
  reference,
  value,
  pins,
});
export const resistor = (value: string, a: string, b: string): Part => part("R", value, { 1: a, 2: b });
export const capacitor = (value: string, a: string, b: string): Part => part("C", value, { 1: a, 2: b });
export const fet = (value: string, G: string, D: string, S: string): Part => part("Q", value, { G, D, S });

export function numbered(title: string, blocks: Block[]): Circuit {
  const counts = new Map<string, number>();
  const number = (unnumbered: Part): Part => {
    const count = (counts.get(unnumbered.reference) ?? 0) + 1;
    counts.set(unnumbered.reference, count);
    return { ...unnumbered, reference: unnumbered.reference + count };
  };
  return { title, blocks: blocks.map((block) => ({ ...block, parts: block.parts.map(number) })) };
}

export const partsOf = ({ blocks }: Circuit): Part[] => blocks.flatMap(({ parts }) => parts);

function grouped(pairs: [key: string, item: string][]): [string, string[]][] {
  const groups = new Map<string, string[]>();
  for (const [key, item] of pairs) groups.set(key, [...(groups.get(key) ?? []), item]);
  return [...groups];
}

/** One net a line: its name, and then each pin on it. */
export function netlist(circuit: Circuit): string {
  const pairs = partsOf(circuit).flatMap(({ reference, pins }) =>
    Object.entries(pins).map(([pin, net]): [string, string] => [net, `${reference}.${pin.split(" ")[0]}`]),
  );
  return grouped(pairs)
    .map(([net, pins]) => `${net.padEnd(14)}${pins.join(" ")}\n`)
    .sort()
    .join("");
}

export function partsList(circuit: Circuit): string {
  const rows = grouped(partsOf(circuit).map(({ value, reference }) => [value, reference]));
  return `count,part,references\n${rows.map(([value, references]) => `${references.length},"${value}",${references.join(" ")}\n`).join("")}`;
}
