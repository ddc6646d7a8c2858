// An Arm PL011, polled. Its 32-byte FIFOs cover 8 ms at 38,400 bit/s.
import { NO_BYTE } from "../../core/bytes";
import { SERIAL_DAMAGED, SerialPort } from "../../core/ports";
import { peek, poke } from "../native/cpu";
import { SYS_MHZ } from "./clocks";
import { Block, restart } from "./resets";

export const UART0: i32 = 0x40034000;
export const UART1: i32 = 0x40038000;

const UARTDR: i32 = 0x00;
const UARTFR: i32 = 0x18;
const UARTIBRD: i32 = 0x24;
const UARTFBRD: i32 = 0x28;
const UARTLCR_H: i32 = 0x2c;
const UARTCR: i32 = 0x30;
const DR_ERRORS: i32 = 0xf00;
const FR_BUSY: i32 = 1 << 3;
const FR_RXFE: i32 = 1 << 4;
const FR_TXFF: i32 = 1 << 5;
const FR_TXFE: i32 = 1 << 7;
const LCR_H_FEN: i32 = 1 << 4;
const LCR_H_WLEN_8: i32 = 3 << 5;
const CR_UARTEN_TXE_RXE: i32 = 0x301;

const BIT_RATE: i32 = 38400;

export class Uart implements SerialPort {
  constructor(
    private readonly base: i32,
    block: Block,
  ) {
    restart(block);
    // The divisor is clk_peri / (16 x rate), in sixty-fourths, rounded.
    const divisor: i32 = ((((8 * SYS_MHZ * 1000000) / BIT_RATE) | 0) + 1) >> 1;
    poke(base + UARTIBRD, divisor >> 6);
    poke(base + UARTFBRD, divisor & 63);
    // This write also latches the divisor.
    poke(base + UARTLCR_H, LCR_H_WLEN_8 | LCR_H_FEN);
    poke(base + UARTCR, CR_UARTEN_TXE_RXE);
  }

  read(): i32 {
    if ((peek(this.base + UARTFR) & FR_RXFE) !== 0) return NO_BYTE;
    const word: i32 = peek(this.base + UARTDR);
    return (word & 0xff) | ((word & DR_ERRORS) !== 0 ? SERIAL_DAMAGED : 0);
  }

  canWrite(): boolean {
    return (peek(this.base + UARTFR) & FR_TXFF) === 0;
  }

  write(value: i32): void {
    poke(this.base + UARTDR, value);
  }

  drained(): boolean {
    return (peek(this.base + UARTFR) & (FR_BUSY | FR_TXFE)) === FR_TXFE;
  }
}
