const RATES = [300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 38400, 57600, 115200];

/** The usual bit rate that a UART's divider comes within 0.5% of, if there is one. */
export function nominalRate(actual: number): number {
  return RATES.find((usual) => Math.abs(actual / usual - 1) < 0.005) ?? actual;
}
