// The boot ROM leaves three watchdogs running. We quieten the two in the RTC, and use timer group 0's.
import { StartCause } from "../../core/link/messages";
import { peek, poke } from "../native/cpu";
import { setField } from "./system";

const RTC_CNTL_OPTIONS0: i32 = 0x60008000;
const RTC_CNTL_RESET_STATE: i32 = 0x60008038;
const RTC_CNTL_STORE0: i32 = 0x60008050;
const RTC_CNTL_WDTCONFIG0: i32 = 0x60008090;
const RTC_CNTL_WDTWPROTECT: i32 = 0x600080a8;
const RTC_CNTL_SWD_CONF: i32 = 0x600080ac;
const RTC_CNTL_SWD_WPROTECT: i32 = 0x600080b0;
const SW_SYS_RST: i32 = 1 << 31;
const SWD_AUTO_FEED_EN: i32 = 1 << 31;
const RTC_WDT_EN_AND_FLASHBOOT: i32 = (1 << 31) | (1 << 12);
const WDT_KEY: i32 = 0x50d83aa1;
const SWD_KEY: i32 = (0x8f1d << 16) | 0x312a;
const RESET_CAUSE: i32 = 0x3f;
const CAUSE_CORE_SW: i32 = 0x03;
const CAUSE_CORE_MWDT0: i32 = 0x07;

const TIMG_WDTCONFIG0: i32 = 0x6001f048;
const TIMG_WDTCONFIG1: i32 = 0x6001f04c;
const TIMG_WDTCONFIG2: i32 = 0x6001f050;
const TIMG_WDTFEED: i32 = 0x6001f060;
const TIMG_WDTWPROTECT: i32 = 0x6001f064;
const WDT_EN: i32 = 1 << 31;
/** A reset of the processor alone would leave the pins as they are. */
const STG0_RESET_SYSTEM: i32 = 3 << 29;
const CONF_UPDATE_EN: i32 = 1 << 22;
const USE_XTAL: i32 = 1 << 21;
const LONGEST_RESETS: i32 = 0x3f << 15;
const PRESCALE_TO_1_MS: i32 = 40000 << 16;
const TIMEOUT_MS: i32 = 500;

/** STORE0 outlives a reset. */
const FAULTED: i32 = 0x6f6c6421;

/** Returns why we are starting. */
export function startWatchdog(): StartCause {
  poke(RTC_CNTL_SWD_WPROTECT, SWD_KEY);
  setField(RTC_CNTL_SWD_CONF, 0, SWD_AUTO_FEED_EN);
  poke(RTC_CNTL_SWD_WPROTECT, 0);
  poke(RTC_CNTL_WDTWPROTECT, WDT_KEY);
  setField(RTC_CNTL_WDTCONFIG0, RTC_WDT_EN_AND_FLASHBOOT, 0);
  poke(RTC_CNTL_WDTWPROTECT, 0);

  // It stays unlocked, so that feeding it is one write.
  poke(TIMG_WDTWPROTECT, WDT_KEY);
  poke(TIMG_WDTCONFIG1, PRESCALE_TO_1_MS);
  poke(TIMG_WDTCONFIG2, TIMEOUT_MS);
  feedWatchdog();
  poke(TIMG_WDTCONFIG0, WDT_EN | STG0_RESET_SYSTEM | USE_XTAL | LONGEST_RESETS);
  setField(TIMG_WDTCONFIG0, 0, CONF_UPDATE_EN);

  const cause: i32 = peek(RTC_CNTL_RESET_STATE) & RESET_CAUSE;
  const faulted: boolean = cause === CAUSE_CORE_SW && peek(RTC_CNTL_STORE0) === FAULTED;
  poke(RTC_CNTL_STORE0, 0);
  if (faulted) return StartCause.Fault;
  return cause === CAUSE_CORE_MWDT0 ? StartCause.Watchdog : StartCause.PowerOn;
}

export function feedWatchdog(): void {
  poke(TIMG_WDTFEED, 1);
}

/** Resets all but the RTC, which lets go of every pin. */
export function restartAfterFault(): void {
  poke(RTC_CNTL_STORE0, FAULTED);
  setField(RTC_CNTL_OPTIONS0, 0, SW_SYS_RST);
}
