import { EPSP_RATE } from "../../core/ports";

export interface SerialFormat {
  /** Bits a second. */
  rate: number;
  dataBits: number;
  parity: "none" | "even" | "odd" | "mark" | "space";
  stopBits: number;
}

/** What the port is set to unless something has asked for another. */
export const EPSP_FORMAT: SerialFormat = { rate: EPSP_RATE, dataBits: 8, parity: "none", stopBits: 1 };

/** By the core's numbers. */
export const PARITIES: readonly SerialFormat["parity"][] = ["none", "odd", "even"];

export function formatOf(rate: number, dataBits: number, parity: number, stopBits: number): SerialFormat {
  return { rate, dataBits, parity: PARITIES[parity], stopBits };
}

export function characterMicros({ rate, dataBits, parity, stopBits }: SerialFormat): number {
  return ((1 + dataBits + (parity === "none" ? 0 : 1) + stopBits) * 1e6) / rate;
}

/** Such as "9600 7E2". */
export function describeFormat({ rate, dataBits, parity, stopBits }: SerialFormat): string {
  return `${rate} ${dataBits}${parity[0].toUpperCase()}${stopBits}`;
}
