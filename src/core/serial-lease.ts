import { SerialPort } from "./ports";

/** The serial port is EPSP's, unless another service has taken it. */
export class SerialLease {
  taken: boolean = false;
  /** Kept up to date by the EPSP service. */
  neededForEpsp: boolean = false;

  constructor(readonly port: SerialPort) {}

  take(): boolean {
    if (this.taken || this.neededForEpsp) return false;
    this.taken = true;
    return true;
  }

  giveBack(): void {
    this.taken = false;
  }
}
