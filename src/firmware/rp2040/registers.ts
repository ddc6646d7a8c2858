import { peek, poke } from "../native/cpu";

// Every APB and AHB register has aliases that set or clear bits in one write (datasheet 2.1.2).
const SET_ALIAS: i32 = 0x2000;
const CLEAR_ALIAS: i32 = 0x3000;

export function setBits(register: i32, bits: i32): void {
  poke(register + SET_ALIAS, bits);
}

export function clearBits(register: i32, bits: i32): void {
  poke(register + CLEAR_ALIAS, bits);
}

export function awaitBits(register: i32, bits: i32): void {
  while ((peek(register) & bits) !== bits);
}
