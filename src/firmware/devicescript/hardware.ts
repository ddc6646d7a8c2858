/** What the drivers need of the DeviceScript runtime. Only main.ts imports that. */
export interface OutputPin {
  setMode(mode: i32): void;
}

/** GPIOMode.OutputLow and OutputHigh. Setting the mode is the quickest way to write a pin. */
export const LOW: i32 = 0x22;
export const HIGH: i32 = 0x12;

export interface Spi {
  setRate(hertz: i32): void;
  /** With the chip selected. Both buffers have the same length. */
  exchange(sent: Buffer, received: Buffer): Promise<void>;
}

/** The runtime's own block copy, which is far quicker than a loop. */
export interface Blittable extends Buffer {
  blitAt(at: i32, from: Buffer, fromAt: i32, count: i32): void;
}

export function blit(from: Buffer, fromAt: i32, to: Buffer, toAt: i32, count: i32): void {
  (to as Blittable).blitAt(toAt, from, fromAt, count);
}
