import { insist } from "./silicon-error";

const RATES = [300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 38400, 57600, 115200];

/** The usual bit rate that a UART's divider comes within 0.5% of. */
export function nominalRate(actual: number): number {
  const rate = RATES.find((usual) => Math.abs(actual / usual - 1) < 0.005);
  insist(rate !== undefined, `the UART runs at ${Math.round(actual)} bit/s, which is no usual rate`);
  return rate;
}
