// Places in a PLC's memory, as people type them.
import { OldwireError } from "../errors";

/** Each area's letter in its read and write headers. TC is timers' and counters' values, and TF their flags. */
export const AREAS = { IR: "R", LR: "L", HR: "H", AR: "J", DM: "D", EM: "E", TC: "C", CNT: "C", TF: "G" };
export type Area = keyof typeof AREAS;

export interface PlcAddress {
  area: Area;
  word: number;
  /** Of EM. Without it, the current bank. */
  bank?: number;
}

// prettier-ignore
const OTHER_NAMES: Partial<Record<string, Area>> = {
  SR: "IR", CIO: "IR", L: "LR", H: "HR", A: "AR", D: "DM", E: "EM", T: "TC", TIM: "TC", C: "CNT",
};

/** DM100, dm 0100, D100 and so on. An EM bank is one hex digit, as in E2_100. */
export function parseAddress(text: string): PlcAddress {
  const capitals = text.trim().toUpperCase();
  const [, bank, inBank] = /^EM?([0-9A-C])_(\d{1,4})$/.exec(capitals) ?? [];
  if (bank) return { area: "EM", bank: parseInt(bank, 16), word: Number(inBank) };
  const [, name = "", word] = /^([A-Z]+)\s*0*(\d{1,4})$/.exec(capitals) ?? [];
  const area = name in AREAS ? (name as Area) : OTHER_NAMES[name];
  if (area) return { area, word: Number(word) };
  throw new OldwireError(
    "usage",
    `"${text}" is not an address. Give an area (${Object.keys(AREAS).join(", ")}) and a word from 0 to 9999, such as DM100.`,
  );
}

export function describeAddress({ area, word, bank }: PlcAddress): string {
  return `${bank === undefined ? area : `E${bank.toString(16).toUpperCase()}_`}${decimal(word, 4)}`;
}

export function decimal(value: number, digits: number): string {
  return String(value).padStart(digits, "0");
}
