// A UART, polled. It runs from the crystal, and has FIFOs of 128 bytes.
import { NO_BYTE } from "../../core/bytes";
import { EPSP_RATE, Parity, SERIAL_DAMAGED, SERIAL_PARITY_ERROR, SerialPort } from "../../core/ports";
import { peek, poke } from "../native/cpu";
import { writePin } from "./gpio";
import { Pin } from "./pins";
import { Block, XTAL_HZ, pulseReset, setField } from "./system";

export const UART0: i32 = 0x60000000;
export const UART1: i32 = 0x60010000;

const FIFO: i32 = 0x00;
const INT_RAW: i32 = 0x04;
const INT_CLR: i32 = 0x10;
const CLKDIV: i32 = 0x14;
const STATUS: i32 = 0x1c;
const CONF0: i32 = 0x20;
const IDLE_CONF: i32 = 0x48;
const FSM_STATUS: i32 = 0x6c;
const CLK_CONF: i32 = 0x78;
const PARITY_ERR: i32 = 1 << 2;
const FRM_ERR_OVF_BRK: i32 = (1 << 3) | (1 << 4) | (1 << 7);
const COUNT: i32 = 0x3ff;
const FIFO_SIZE: i32 = 128;
const PARITY_ODD: i32 = 1;
const PARITY_EN: i32 = 2;
const FIFO_RST: i32 = 3 << 17;
const MEM_CLK_EN: i32 = 1 << 28;
/** By default the UART rests for 256 bit times after each burst. */
const TX_IDLE_NUM: i32 = 0x3ff << 10;
const ST_UTX_OUT: i32 = 0xf0;
const SCLK_DIV_NUM: i32 = 0xff << 12;
const RST_CORE: i32 = 1 << 23;
const MAX_DIVISOR: i32 = 4095;

export class Uart implements SerialPort {
  constructor(
    private readonly base: i32,
    block: Block,
  ) {
    // Without RST_CORE, the reset sends a stray character.
    setField(base + CLK_CONF, 0, RST_CORE);
    pulseReset(block);
    setField(base + CLK_CONF, RST_CORE, 0);
    setField(base + IDLE_CONF, TX_IDLE_NUM, 0);
    this.configure(EPSP_RATE, 8, Parity.None, 1);
  }

  configure(rate: i32, dataBits: i32, parity: Parity, stopBits: i32): void {
    const prescale: i32 = ((XTAL_HZ + MAX_DIVISOR * rate - 1) / (MAX_DIVISOR * rate)) | 0;
    const sixteenths: i32 = ((XTAL_HZ << 4) / (rate * prescale)) | 0;
    poke(this.base + CLKDIV, (sixteenths >> 4) | ((sixteenths & 15) << 20));
    setField(this.base + CLK_CONF, SCLK_DIV_NUM, (prescale - 1) << 12);
    const parityBits: i32 = parity === Parity.None ? 0 : PARITY_EN | (parity === Parity.Odd ? PARITY_ODD : 0);
    const format: i32 = MEM_CLK_EN | ((stopBits === 2 ? 3 : 1) << 4) | ((dataBits - 5) << 2) | parityBits;
    poke(this.base + CONF0, format | FIFO_RST);
    poke(this.base + CONF0, format);
    poke(this.base + INT_CLR, PARITY_ERR | FRM_ERR_OVF_BRK);
  }

  setDriver(on: boolean): void {
    writePin(Pin.Rs485Driver, !on);
  }

  /** The FIFO does not keep errors with their bytes, so each goes with the next byte that is read. */
  read(): i32 {
    if ((peek(this.base + STATUS) & COUNT) === 0) return NO_BYTE;
    const byte: i32 = peek(this.base + FIFO) & 0xff;
    const errors: i32 = peek(this.base + INT_RAW) & (PARITY_ERR | FRM_ERR_OVF_BRK);
    if (errors === 0) return byte;
    poke(this.base + INT_CLR, errors);
    return byte | (errors === PARITY_ERR ? SERIAL_PARITY_ERROR : SERIAL_DAMAGED);
  }

  write(value: i32): void {
    poke(this.base + FIFO, value);
  }

  canWrite(): boolean {
    return this.unsent() < FIFO_SIZE;
  }

  drained(): boolean {
    return this.unsent() === 0 && (peek(this.base + FSM_STATUS) & ST_UTX_OUT) === 0;
  }

  private unsent(): i32 {
    return (peek(this.base + STATUS) >> 16) & COUNT;
  }
}
