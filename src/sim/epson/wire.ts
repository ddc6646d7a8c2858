// EPSP for the simulated machines. It shares no code with src/core/epsp, which it is there to test.

export const SOH = 0x01;
export const STX = 0x02;
export const ETX = 0x03;
export const EOT = 0x04;
export const ENQ = 0x05;
export const ACK = 0x06;
export const NAK = 0x15;
export const SELECT = 0x31;

export function sum(bytes: readonly number[]): number {
  return bytes.reduce((total, byte) => total + byte, 0) & 0xff;
}

export function withChecksum(bytes: readonly number[]): number[] {
  return [...bytes, -sum(bytes) & 0xff];
}
