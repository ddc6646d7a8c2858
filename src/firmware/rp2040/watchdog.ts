import { StartCause } from "../../core/link/messages";
import { peek, poke } from "../native/cpu";
import { XOSC_MHZ } from "./clocks";
import { setBits } from "./registers";

const WATCHDOG_CTRL: i32 = 0x40058000;
const WATCHDOG_LOAD: i32 = 0x40058004;
const WATCHDOG_REASON: i32 = 0x40058008;
const WATCHDOG_SCRATCH0: i32 = 0x4005800c;
const WATCHDOG_SCRATCH4: i32 = 0x4005801c;
const WATCHDOG_TICK: i32 = 0x4005802c;
const CTRL_TRIGGER: i32 = 1 << 31;
const CTRL_ENABLE: i32 = 1 << 30;
const TICK_ENABLE: i32 = 1 << 9;
const PSM_WDSEL: i32 = 0x40010008;
const WDSEL_ALL_BUT_OSCILLATORS: i32 = 0x1fffc;

/** Half a second: the counter falls by two each microsecond (erratum RP2040-E1). */
const TIMEOUT: i32 = 2 * 500000;

// SCRATCH0 survives a watchdog reset. REASON alone would mislead: the boot ROM also ends a UF2 upload so.
const RUNNING: i32 = 0x6f6c6477;
const FAULTED: i32 = 0x6f6c6421;

/** Starts the watchdog and the 1 MHz tick that it shares with the timer. Returns why we are starting. */
export function startWatchdog(): StartCause {
  const mark: i32 = peek(WATCHDOG_REASON) === 0 ? 0 : peek(WATCHDOG_SCRATCH0);
  poke(WATCHDOG_SCRATCH0, RUNNING);
  // The boot ROM takes a magic number here as an order to jump somewhere else.
  poke(WATCHDOG_SCRATCH4, 0);
  poke(WATCHDOG_TICK, TICK_ENABLE | XOSC_MHZ);
  poke(WATCHDOG_CTRL, 0);
  setBits(PSM_WDSEL, WDSEL_ALL_BUT_OSCILLATORS);
  feedWatchdog();
  poke(WATCHDOG_CTRL, CTRL_ENABLE);
  if (mark === FAULTED) return StartCause.Fault;
  return mark === RUNNING ? StartCause.Watchdog : StartCause.PowerOn;
}

export function feedWatchdog(): void {
  poke(WATCHDOG_LOAD, TIMEOUT);
}

/** Resets the chip, which lets go of every pin. */
export function restartAfterFault(): void {
  poke(WATCHDOG_SCRATCH0, FAULTED);
  setBits(PSM_WDSEL, WDSEL_ALL_BUT_OSCILLATORS);
  poke(WATCHDOG_CTRL, CTRL_TRIGGER);
}

/** Before a restart that is nobody's fault. */
export function forgetRunning(): void {
  poke(WATCHDOG_SCRATCH0, 0);
}
