// The pads (IO_MUX), and the matrix that joins them to signals.
import { peek, poke } from "../native/cpu";

const GPIO_OUT_W1TS: i32 = 0x60004008;
const GPIO_OUT_W1TC: i32 = 0x6000400c;
export const GPIO_ENABLE_W1TS: i32 = 0x60004024;
export const GPIO_ENABLE_W1TC: i32 = 0x60004028;
export const GPIO_IN: i32 = 0x6000403c;
export const GPIO_PIN0: i32 = 0x60004074;
const GPIO_FUNC0_IN_SEL_CFG: i32 = 0x60004154;
const GPIO_FUNC0_OUT_SEL_CFG: i32 = 0x60004554;
const IO_MUX_GPIO0: i32 = 0x60009004;
export const PAD_DRIVER_OPEN_DRAIN: i32 = 1 << 2;
const SIG_IN_SEL_MATRIX: i32 = 1 << 6;
const OEN_SEL_BY_REGISTER: i32 = 1 << 9;
/** Function 1 (GPIO), 20 mA, input enabled, pulled up. */
const PAD: i32 = (1 << 12) | (2 << 10) | (1 << 9) | (1 << 8);

export const enum Signal {
  U0RXD = 6,
  U1RXD = 9,
  U1TXD = 9,
  GPIO_OUT = 128,
}

export function makeInput(pin: i32): void {
  poke(GPIO_ENABLE_W1TC, 1 << pin);
  connectOutput(pin, Signal.GPIO_OUT);
}

export function makeOutput(pin: i32, high: boolean, signal: Signal): void {
  writePin(pin, high);
  connectOutput(pin, signal);
  poke(GPIO_ENABLE_W1TS, 1 << pin);
}

export function connectInput(pin: i32, signal: Signal): void {
  makeInput(pin);
  poke(GPIO_FUNC0_IN_SEL_CFG + (signal << 2), SIG_IN_SEL_MATRIX | pin);
}

export function writePin(pin: i32, high: boolean): void {
  poke(high ? GPIO_OUT_W1TS : GPIO_OUT_W1TC, 1 << pin);
}

export function readPin(pin: i32): boolean {
  return (peek(GPIO_IN) & (1 << pin)) !== 0;
}

function connectOutput(pin: i32, signal: Signal): void {
  poke(GPIO_FUNC0_OUT_SEL_CFG + (pin << 2), OEN_SEL_BY_REGISTER | signal);
  poke(IO_MUX_GPIO0 + (pin << 2), PAD);
}
