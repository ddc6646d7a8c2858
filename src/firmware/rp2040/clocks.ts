// 12 MHz crystal; 125 MHz for the processor and the UARTs; 48 MHz for USB.
// The order is that of pico-sdk's runtime_init_clocks, xosc_init and pll_init.
import { poke, settle } from "../native/cpu";
import { awaitBits, clearBits, setBits } from "./registers";
import { Block, restart } from "./resets";

export const XOSC_MHZ: i32 = 12;
export const SYS_MHZ: i32 = 125;

const XOSC_CTRL: i32 = 0x40024000;
const XOSC_STATUS: i32 = 0x40024004;
const XOSC_STARTUP: i32 = 0x4002400c;
const XOSC_RANGE_1_15MHZ: i32 = 0xaa0;
const XOSC_ENABLE: i32 = 0xfab << 12;
const XOSC_STABLE: i32 = 1 << 31;
/** 64 ms, in units of 256 cycles: the crystals of some Pico-like boards start slowly. */
const XOSC_DELAY: i32 = 47 * 64;

const PLL_SYS: i32 = 0x40028000;
const PLL_USB: i32 = 0x4002c000;
const PLL_CS: i32 = 0x0;
const PLL_PWR: i32 = 0x4;
const PLL_FBDIV_INT: i32 = 0x8;
const PLL_PRIM: i32 = 0xc;
const PLL_CS_LOCK: i32 = 1 << 31;
const PLL_PWR_PD: i32 = 1 << 0;
const PLL_PWR_POSTDIVPD: i32 = 1 << 3;
const PLL_PWR_VCOPD: i32 = 1 << 5;

const CLK_REF_CTRL: i32 = 0x40008030;
const CLK_REF_DIV: i32 = 0x40008034;
const CLK_REF_SELECTED: i32 = 0x40008038;
const CLK_SYS_CTRL: i32 = 0x4000803c;
const CLK_SYS_DIV: i32 = 0x40008040;
const CLK_SYS_SELECTED: i32 = 0x40008044;
const CLK_PERI_CTRL: i32 = 0x40008048;
const CLK_USB_CTRL: i32 = 0x40008054;
const CLK_USB_DIV: i32 = 0x40008058;
const CLK_SYS_RESUS_CTRL: i32 = 0x40008078;
const CLK_ENABLE: i32 = 1 << 11;
const CLK_REF_SRC: i32 = 3;
const CLK_REF_SRC_XOSC: i32 = 2;
const CLK_SYS_SRC_AUX: i32 = 1;
const DIVIDE_BY_ONE: i32 = 1 << 8;

function startPll(base: i32, block: Block, feedback: i32, postDiv1: i32, postDiv2: i32): void {
  restart(block);
  poke(base + PLL_CS, 1);
  poke(base + PLL_FBDIV_INT, feedback);
  clearBits(base + PLL_PWR, PLL_PWR_PD | PLL_PWR_VCOPD);
  awaitBits(base + PLL_CS, PLL_CS_LOCK);
  poke(base + PLL_PRIM, (postDiv1 << 16) | (postDiv2 << 12));
  clearBits(base + PLL_PWR, PLL_PWR_POSTDIVPD);
}

/** Selects auxiliary source 0, whose mux may glitch unless the clock is stopped first. */
function startAuxClock(control: i32): void {
  clearBits(control, CLK_ENABLE);
  settle();
  poke(control, 0);
  setBits(control, CLK_ENABLE);
}

export function startClocks(): void {
  poke(CLK_SYS_RESUS_CTRL, 0);
  poke(XOSC_CTRL, XOSC_RANGE_1_15MHZ);
  poke(XOSC_STARTUP, XOSC_DELAY);
  setBits(XOSC_CTRL, XOSC_ENABLE);
  awaitBits(XOSC_STATUS, XOSC_STABLE);

  // The boot ROM may have left us running from a PLL that we are about to reset.
  clearBits(CLK_SYS_CTRL, CLK_SYS_SRC_AUX);
  awaitBits(CLK_SYS_SELECTED, 1);
  clearBits(CLK_REF_CTRL, CLK_REF_SRC);
  awaitBits(CLK_REF_SELECTED, 1);

  startPll(PLL_SYS, Block.PLL_SYS, 125, 6, 2);
  startPll(PLL_USB, Block.PLL_USB, 100, 5, 5);

  setBits(CLK_REF_CTRL, CLK_REF_SRC_XOSC);
  awaitBits(CLK_REF_SELECTED, 1 << CLK_REF_SRC_XOSC);
  poke(CLK_REF_DIV, DIVIDE_BY_ONE);

  // Auxiliary source 0 is PLL_SYS for clk_sys, PLL_USB for clk_usb and clk_sys for clk_peri.
  poke(CLK_SYS_CTRL, 0);
  setBits(CLK_SYS_CTRL, CLK_SYS_SRC_AUX);
  awaitBits(CLK_SYS_SELECTED, 1 << CLK_SYS_SRC_AUX);
  poke(CLK_SYS_DIV, DIVIDE_BY_ONE);
  startAuxClock(CLK_USB_CTRL);
  poke(CLK_USB_DIV, DIVIDE_BY_ONE);
  startAuxClock(CLK_PERI_CTRL);
}
