// Clocks and resets. Names are those of ESP-IDF's system_reg.h.
import { peek, poke } from "../native/cpu";

const SYSTEM_CPU_PER_CONF: i32 = 0x600c0008;
const SYSTEM_PERIP_CLK_EN0: i32 = 0x600c0010;
const SYSTEM_PERIP_RST_EN0: i32 = 0x600c0018;
const SYSTEM_SYSCLK_CONF: i32 = 0x600c0058;
const CPUPERIOD_SEL: i32 = 3;
const CPUPERIOD_160_MHZ: i32 = 1;
const PLL_FREQ_SEL_480_MHZ: i32 = 1 << 2;
const PRE_DIV_CNT: i32 = 0x3ff;
const SOC_CLK_SEL: i32 = 3 << 10;
const SOC_CLK_SEL_PLL: i32 = 1 << 10;

export const CPU_MHZ: i32 = 160;
export const XTAL_HZ: i32 = 40000000;

export const enum Block {
  UART0 = 1 << 2,
  UART1 = 1 << 5,
  TIMERGROUP0 = 1 << 13,
  USB_DEVICE = 1 << 23,
  UART_MEM = 1 << 24,
  SYSTIMER = 1 << 29,
}

export function setField(register: i32, mask: i32, value: i32): void {
  poke(register, (peek(register) & ~mask) | value);
}

/** The boot ROM has the PLL running at 480 MHz, because USB needs it. Tuning it again would upset USB. */
export function startClocks(): void {
  setField(SYSTEM_CPU_PER_CONF, CPUPERIOD_SEL, CPUPERIOD_160_MHZ | PLL_FREQ_SEL_480_MHZ);
  setField(SYSTEM_SYSCLK_CONF, PRE_DIV_CNT, 0);
  setField(SYSTEM_SYSCLK_CONF, SOC_CLK_SEL, SOC_CLK_SEL_PLL);
  const blocks: i32 =
    Block.UART0 | Block.UART1 | Block.UART_MEM | Block.TIMERGROUP0 | Block.USB_DEVICE | Block.SYSTIMER;
  setField(SYSTEM_PERIP_CLK_EN0, 0, blocks);
}

export function pulseReset(block: Block): void {
  setField(SYSTEM_PERIP_RST_EN0, 0, block);
  setField(SYSTEM_PERIP_RST_EN0, block, 0);
}
