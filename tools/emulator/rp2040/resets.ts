// RESETS, with teeth: a block that is in reset, or has no clock, may not be touched.
import { BasePeripheral, type RP2040 } from "rp2040js";
import { insist } from "../silicon-error";
import { PacedUart } from "./uart";

const RESET = 0x0;
const RESET_DONE = 0x8;
const ALL = 0x1ffffff;
/** The boot ROM has taken the flash pins out of reset. */
const QSPI = (1 << 6) | (1 << 9);

const CLK_PERI_CTRL = 0x48;
const CLK_USB_CTRL = 0x54;
const CLOCK_ENABLE = 1 << 11;

/** By rp2040js's key for a block: its bit in RESETS, and the clock that it needs beside clk_sys. */
const BLOCKS: Record<number, { bit: number; clock?: number }> = {
  0x40014: { bit: 5 },
  0x4001c: { bit: 8 },
  0x40028: { bit: 12 },
  0x4002c: { bit: 13 },
  0x40054: { bit: 21 },
  0x40034: { bit: 22, clock: CLK_PERI_CTRL },
  0x40038: { bit: 23, clock: CLK_PERI_CTRL },
  0x50110: { bit: 24, clock: CLK_USB_CTRL },
};

export class StrictResets extends BasePeripheral {
  private held = ALL & ~QSPI;
  private done = QSPI;
  private readonly uarts = new Map<number, PacedUart>();

  /** Call once all other blocks are in place. */
  constructor(mcu: RP2040) {
    super(mcu, "RESETS");
    mcu.peripherals[0x4000c] = this;
    for (const [key, { bit }] of Object.entries(BLOCKS)) {
      const block = mcu.peripherals[Number(key)];
      if (block instanceof PacedUart) this.uarts.set(bit, block);
      const check = (): void => {
        if (!(this.done & (1 << bit)))
          insist(false, `block ${Number(key).toString(16)}000 used before RESET_DONE`);
      };
      mcu.peripherals[Number(key)] = {
        readUint32: (offset) => (check(), block.readUint32(offset)),
        writeUint32: (offset, value) => (check(), block.writeUint32(offset, value)),
        writeUint32Atomic: (offset, value, type) => (check(), block.writeUint32Atomic(offset, value, type)),
      };
    }
  }

  override readUint32(offset: number): number {
    if (offset === RESET) return this.held;
    if (offset !== RESET_DONE) return super.readUint32(offset);
    // A block counts as ready only once the firmware has seen it so.
    this.done = ALL & ~this.held;
    for (const { bit, clock } of Object.values(BLOCKS)) {
      if (clock === undefined || !(this.done & (1 << bit))) continue;
      insist(
        this.rp2040.clocks.readUint32(clock) & CLOCK_ENABLE,
        `reset ${bit} cannot finish without its clock`,
      );
    }
    return this.done;
  }

  override writeUint32(offset: number, value: number): void {
    if (offset !== RESET) return super.writeUint32(offset, value);
    this.held = value & ALL;
    for (const [bit, uart] of this.uarts) if (this.held & this.done & (1 << bit)) uart.reset();
    this.done &= ~this.held;
  }
}
