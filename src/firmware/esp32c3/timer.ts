// SYSTIMER's first unit, which counts at 16 MHz from reset on.
import { peek, poke } from "../native/cpu";

const SYSTIMER_UNIT0_OP: i32 = 0x60023004;
const SYSTIMER_UNIT0_VALUE_HI: i32 = 0x60023040;
const SYSTIMER_UNIT0_VALUE_LO: i32 = 0x60023044;
const UPDATE: i32 = 1 << 30;
const VALUE_VALID: i32 = 1 << 29;

export function micros(): i32 {
  poke(SYSTIMER_UNIT0_OP, UPDATE);
  while ((peek(SYSTIMER_UNIT0_OP) & VALUE_VALID) === 0);
  // The interrupt handler may take a new snapshot between the two halves.
  let low: i32 = peek(SYSTIMER_UNIT0_VALUE_LO);
  let high: i32;
  let before: i32;
  do {
    before = low;
    high = peek(SYSTIMER_UNIT0_VALUE_HI);
    low = peek(SYSTIMER_UNIT0_VALUE_LO);
  } while (low !== before);
  return (high << 28) | (low >>> 4);
}
