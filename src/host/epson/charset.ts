// The HX-20's characters, in its US set: ASCII, and 32 graphic characters from 80.

/** The pictograms have no twins of one cell's width, so they get near ones. */
const GRAPHICS = [..."┼┴┬┤├─│┌┐└┘▒█▄▌●○♠♥♦♣♪☏✈⌂⚱☺↑↓×÷±"];
const FIRST_GRAPHIC = 0x80;

/** Never a control character. */
export function toUnicode(code: number): string {
  if (code >= 0x20 && code < 0x7f) return String.fromCharCode(code);
  return GRAPHICS[code - FIRST_GRAPHIC] ?? (code < 0x20 ? " " : "·");
}

/** What word processors put in place of plain characters. */
const PLAIN: Partial<Record<string, string>> = {
  "‘": "'",
  "’": "'",
  "“": '"',
  "”": '"',
  "–": "-",
  "\u00a0": " ",
};

export function fromUnicode(character: string): number | undefined {
  const code = (PLAIN[character] ?? character).charCodeAt(0);
  if (code < 0x80) return code;
  return GRAPHICS.includes(character) ? FIRST_GRAPHIC + GRAPHICS.indexOf(character) : undefined;
}
