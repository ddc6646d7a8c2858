// SVG pictures. Pins that carry the same label are joined.
import type { Cable } from "./cables";
import type { Block, Circuit, Part } from "./circuit";

const [WIDTH, MARGIN, ROW, COLUMNS] = [1320, 20, 20, 4];
const COLUMN = (WIDTH - 2 * MARGIN) / COLUMNS;
const RED = "#b00020";

const escape = (words: string): string => words.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const text = (x: number, y: number, words: string, anchor: string = "start", more: string = ""): string =>
  `<text x="${x}" y="${y + 4}" text-anchor="${anchor}" ${more}>${escape(words)}</text>`;
const path = (steps: string): string => `<path d="${steps}" stroke="#222" fill="none"/>`;
const box = (x: number, y: number, width: number, height: number, fill: string): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" rx="4" fill="${fill}" stroke="#555"/>`;
const heading = (x: number, y: number, words: string, size: number = 16): string =>
  text(x, y, words, "start", `font-size="${size}" font-weight="bold"`);

function net(x: number, y: number, name: string, anchor: string): string {
  const colour =
    name === "GND"
      ? "#222"
      : /^(3V3|5V)/.test(name)
        ? RED
        : /^BUS_|_232$|^DATA_/.test(name)
          ? "#9a5b00"
          : "#0645ad";
  return text(x, y, name, anchor, `fill="${colour}" font-weight="bold"`);
}

interface Drawing {
  height: number;
  /** Around the middle of its column. */
  shapes: string[];
}

const SYMBOLS: Partial<Record<string, string>> = {
  R: "M-45 26h27m36 0h27M-18 20h36v12h-36z",
  C: "M-45 26h41m8 0h41M-4 16v20M4 16v20",
  CR: "M-45 26h37m16 0h37M-8 18v16M-8 26l16 -8v16z",
};

function drawPart({ reference, value, pins }: Part): Drawing {
  const label = text(0, 6, `${reference}  ${value}`, "middle");
  const entries = Object.entries(pins);
  const symbol = SYMBOLS[reference.replace(/\d+/, "")];
  if (symbol)
    return {
      height: 50,
      shapes: [label, path(symbol), net(-49, 26, entries[0][1], "end"), net(49, 26, entries[1][1], "start")],
    };
  const rows = Math.ceil(entries.length / 2);
  const inOneColumn = entries.some(([pin]) => pin.length > 10);
  const half = reference.startsWith("Q") ? 30 : 66;
  const shapes = entries.flatMap(([pin, name], at) => {
    const side = inOneColumn || at >= rows ? 1 : -1;
    const y = 28 + ROW * (inOneColumn ? at : at % rows);
    const [inward, outward] = side > 0 ? ["end", "start"] : ["start", "end"];
    return [
      text(side * (half - 4), y, pin, inward),
      path(`M${side * half} ${y}h${side * 8}`),
      net(side * (half + 11), y, name, outward),
    ];
  });
  const height = ROW * (inOneColumn ? entries.length : rows) + 4;
  return { height: height + 30, shapes: [label, box(-half, 16, 2 * half, height, "#fff"), ...shapes] };
}

/** Each part goes in the shortest column, unless the parts repeat in groups. */
function drawBlock({ title, notes, parts }: Block, top: number): Drawing {
  const bottoms = Array<number>(COLUMNS).fill(top + 44 + ROW * notes.length);
  const period = parts.findIndex(({ value }, at) => at > 0 && value === parts[0].value);
  const inRows = period > 1 && parts.every(({ value }, at) => value === parts[at % period].value);
  const shapes = parts.map((part, at) => {
    if (inRows && at % period === 0) bottoms.fill(Math.max(...bottoms));
    const column = inRows ? (at % period) % COLUMNS : bottoms.indexOf(Math.min(...bottoms));
    const drawing = drawPart(part);
    const place = `translate(${MARGIN + COLUMN * (column + 0.5)} ${bottoms[column]})`;
    bottoms[column] += drawing.height;
    return `<g transform="${place}">${drawing.shapes.join("")}</g>`;
  });
  const height = Math.max(...bottoms) - top;
  const words = notes.map((note, at) => text(MARGIN, top + 40 + ROW * at, note, "start", `fill="${RED}"`));
  return {
    height: height + 12,
    shapes: [
      box(8, top, WIDTH - 16, height, "#f5f5f0"),
      heading(MARGIN, top + 18, title),
      ...words,
      ...shapes,
    ],
  };
}

function page(title: string, subtitle: string, height: number, shapes: string[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="12">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    heading(MARGIN, 22, title, 20),
    text(MARGIN, 48, `${subtitle} None of this has been tried on a physical board.`),
    ...shapes,
    "</svg>\n",
  ].join("\n");
}

export function drawCircuit({ title, blocks }: Circuit): string {
  let top = 66;
  const shapes = blocks.flatMap((block) => {
    const drawing = drawBlock(block, top);
    top += drawing.height;
    return drawing.shapes;
  });
  return page(
    title,
    "Join all pins that carry the same label. Pins that are not shown stay open.",
    top,
    shapes,
  );
}

export function drawCables(cables: readonly Cable[]): string {
  const [width, height] = [WIDTH / 2, 270];
  const shapes = cables.flatMap(({ title, ends, wires, warnings }, at) => {
    const [x, y] = [width * (at % 2), 66 + height * (at >> 1)];
    const bold = 'font-weight="bold"';
    return [
      box(x + 8, y, width - 16, height - 12, "#f5f5f0"),
      heading(x + MARGIN, y + 18, title),
      text(x + 170, y + 46, ends[0], "end", bold),
      text(x + 430, y + 46, ends[1], "start", bold),
      ...wires.flatMap(([near, signal, far], row) => {
        const level = y + 70 + ROW * row;
        return [
          text(x + 170, level, near, "end"),
          path(`M${x + 178} ${level}h244`),
          text(x + 300, level - 8, signal, "middle", 'fill="#0645ad"'),
          text(x + 430, level, far),
        ];
      }),
      ...warnings.map((warning, row) =>
        text(x + MARGIN, y + 220 + ROW * row, warning, "start", `fill="${RED}"`),
      ),
    ];
  });
  return page(
    "oldwire's cables",
    "The adapter's end is on the left.",
    66 + height * Math.ceil(cables.length / 2),
    shapes,
  );
}
