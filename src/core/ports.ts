// All that a board implements. No method may block.

/** The byte pipe to the PC. */
export interface HostPort {
  /** The next byte, or NO_BYTE. */
  read(): i32;
  /** How many bytes `write` takes right now. */
  room(): i32;
  write(value: i32): void;
  /** Sends what has been written. */
  flush(): void;
  /** True once after the PC closed the port or the cable was pulled. */
  hungUp(): boolean;
}

/** Set beside a received byte that had a framing or parity error, or that follows lost bytes. */
export const SERIAL_DAMAGED: i32 = 0x100;

export interface SerialReceiver {
  /** The next byte, perhaps with SERIAL_DAMAGED, or NO_BYTE. */
  read(): i32;
}

/** The RS-232 port, at 38,400 bit/s, 8N1. */
export interface SerialPort extends SerialReceiver {
  canWrite(): boolean;
  write(value: i32): void;
  /** True when the last stop bit has left the wire. */
  drained(): boolean;
}

/** The lamp, and the two handshake lines. `true` is ON: a positive voltage at the connector. */
export interface Signals {
  pin(): boolean;
  setPout(on: boolean): void;
  setLed(on: boolean): void;
}
