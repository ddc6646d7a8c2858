import { peek, poke } from "../native/cpu";
import { SYS_MHZ } from "./clocks";
import { Block, restart } from "./resets";

const TIMER_TIMERAWL: i32 = 0x40054028;
const SYST_CSR: i32 = 0xe000e010;
const SYST_RVR: i32 = 0xe000e014;
const SYST_CVR: i32 = 0xe000e018;
const CSR_ENABLE_TICKINT_CLKSOURCE: i32 = 7;

/** The longest sleep of an idle main loop. The UART's own interrupt would come three bytes late. */
const WAKE_MICROS: i32 = 50;

export function startTimers(): void {
  restart(Block.TIMER);
  poke(SYST_RVR, WAKE_MICROS * SYS_MHZ - 1);
  poke(SYST_CVR, 0);
  poke(SYST_CSR, CSR_ENABLE_TICKINT_CLKSOURCE);
}

export function micros(): i32 {
  return peek(TIMER_TIMERAWL);
}
