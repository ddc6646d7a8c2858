import { OldwireError } from "../errors";

const END_CODES: Partial<Record<string, string>> = {
  "01": 'not allowed in RUN mode. If it is safe, change with "oldwire hostlink mode monitor"',
  "02": "not allowed in MONITOR mode. It needs PROGRAM mode",
  "03": "the program memory is write-protected. Check its switch",
  "04": "the program address is too high",
  "0B": "not allowed in PROGRAM mode",
  "13": "it received a bad FCS. Check the cable",
  "14": "the command has the wrong form or length",
  "15": "the address, count or data is out of range. Check the size of that area on this model",
  "16": "that timer or counter instruction was not found",
  "18": "the frame is too long",
  "19": "that cannot be carried out now",
  "20": "the I/O table has not been built",
  "21": "the CPU has an error. Read it with the status",
  "23": "the program memory is protected",
  A3: "aborted, for a bad FCS in a later frame",
  A4: "aborted, for a wrong form in a later frame",
  A5: "aborted, for bad data in a later frame",
  A8: "aborted, for a later frame that was too long",
};

export function endCodeWords(code: string): string {
  return code === "00" ? "done" : (END_CODES[code] ?? "see the PLC's manual");
}

export class HostLinkError extends OldwireError {
  constructor(
    node: number,
    readonly header: string,
    readonly endCode: string,
  ) {
    super(
      "device-error",
      `Node ${node} refused ${header}, with end code ${endCode}: ${endCodeWords(endCode)}.`,
    );
  }
}

/** As SC takes them. In the reply to MS, the numbers of RUN and MONITOR are the other way round. */
export const MODE_CODES = { program: "00", monitor: "02", run: "03" };
export type PlcMode = keyof typeof MODE_CODES;
export const STATUS_MODES = ["program", "unknown", "run", "monitor"] as const;

export const CS_CJ = "30";
// prettier-ignore
export const MODELS: Partial<Record<string, string>> = {
  "01": "C250", "02": "C500", "03": "C120 or C50", "09": "C250F", "0A": "C500F", "0B": "C120F", "0E": "C2000",
  "10": "C1000H", "11": "C2000H, CQM1 or CPM1", "12": "C20H, C28H, C40H or the C200H family", "20": "CV500",
  "21": "CV1000", "22": "CV2000", [CS_CJ]: "CS or CJ", "40": "CVM1-CPU01", "41": "CVM1-CPU11", "42": "CVM1-CPU21",
};

/** By word and bit of the reply to MF, on a CS or CJ. Unconfirmed for other models. */
// prettier-ignore
export const ERROR_BITS: Record<number, string>[] = [
  { 15: "FALS", 14: "no END instruction", 10: "I/O bus", 8: "memory", 7: "FAL", 6: "special I/O unit", 5: "battery" },
  { 15: "SYSMAC BUS", 14: "I/O setting", 13: "duplicate number", 12: "cycle time", 11: "I/O verification" },
];
