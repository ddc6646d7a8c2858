import { awaitBits, clearBits, setBits } from "./registers";

const RESETS_RESET: i32 = 0x4000c000;
const RESETS_RESET_DONE: i32 = 0x4000c008;

export const enum Block {
  IO_BANK0 = 1 << 5,
  PADS_BANK0 = 1 << 8,
  PLL_SYS = 1 << 12,
  PLL_USB = 1 << 13,
  TIMER = 1 << 21,
  UART0 = 1 << 22,
  UART1 = 1 << 23,
  USBCTRL = 1 << 24,
}

/** Puts blocks through reset. Their clocks must be running, or this never returns. */
export function restart(blocks: i32): void {
  setBits(RESETS_RESET, blocks);
  clearBits(RESETS_RESET, blocks);
  awaitBits(RESETS_RESET_DONE, blocks);
}
