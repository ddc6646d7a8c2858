import { poke } from "../native/cpu";

const NVIC_ISER: i32 = 0xe000e100;
const NVIC_ICPR: i32 = 0xe000e280;

/** All keep the reset priority, so none interrupts another. Each handler is well under a microsecond. */
export const enum Irq {
  TIMER_IRQ_0 = 0,
  IO_IRQ_BANK0 = 13,
}

export function enableIrq(irq: Irq): void {
  poke(NVIC_ICPR, 1 << irq);
  poke(NVIC_ISER, 1 << irq);
}
