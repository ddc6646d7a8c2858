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

/** Set beside a received byte that had a framing error, or that follows lost bytes. */
export const SERIAL_DAMAGED: i32 = 0x100;
export const SERIAL_PARITY_ERROR: i32 = 0x200;

export const EPSP_RATE: i32 = 38400;

export const enum Parity {
  None = 0,
  Odd = 1,
  Even = 2,
}

export interface SerialReceiver {
  /** The next byte, perhaps with error bits, or NO_BYTE. */
  read(): i32;
}

/** The serial port. It starts at EPSP_RATE, 8N1. */
export interface SerialPort extends SerialReceiver {
  /** 300 to 115,200 bit/s, 5 to 8 data bits, 1 or 2 stop bits. Drops what is still to be sent or read. */
  configure(rate: i32, dataBits: i32, parity: Parity, stopBits: i32): void;
  /** An RS-485 transceiver's enable line. */
  setDriver(on: boolean): void;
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
