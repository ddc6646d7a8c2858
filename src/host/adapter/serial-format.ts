export interface SerialFormat {
  /** Bits a second. */
  rate: number;
  dataBits: number;
  parity: "none" | "even" | "odd" | "mark" | "space";
  stopBits: number;
}
