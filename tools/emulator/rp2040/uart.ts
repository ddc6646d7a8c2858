// A PL011 that takes time. The one in rp2040js sends at once and never fills.
import { BasePeripheral, type RP2040 } from "rp2040js";
import { SERIAL_DAMAGED, SERIAL_PARITY_ERROR } from "../../../src/core/ports";
import type { SerialFormat } from "../../../src/host/adapter/serial-format";
import type { SerialLine } from "../../../src/sim/serial-line";
import { receiveAs } from "../../../src/sim/serial-waveform";
import { nominalRate } from "../nominal-rate";
import { insist } from "../silicon-error";

const UARTDR = 0x00;
const UARTFR = 0x18;
const UARTIBRD = 0x24;
const UARTFBRD = 0x28;
const UARTLCR_H = 0x2c;
const UARTCR = 0x30;
const FIFO_DEPTH = 32;
const OVERRUN = 1 << 11;
const [FRAMING_ERROR, PARITY_ERROR] = [1 << 8, 1 << 9];
const FUNCSEL_UART = 2;

export interface UartWiring {
  rxPin: number;
  txPin?: number;
  output?: SerialLine;
}

export class PacedUart extends BasePeripheral {
  private readonly received: number[] = [];
  private overrun = false;
  private ibrd = 0;
  private fbrd = 0;
  private divisor = 0;
  private lineControl = 0;
  private control = 0x300;

  constructor(
    mcu: RP2040,
    name: string,
    private readonly wiring: UartWiring,
  ) {
    super(mcu, name);
  }

  receive(byte: number, sent: SerialFormat): void {
    const pin = this.rp2040.gpio[this.wiring.rxPin];
    if ((this.control & 0x201) !== 0x201 || pin.functionSelect !== FUNCSEL_UART || !pin.inputEnable) return;
    for (const value of receiveAs(byte, sent, this.format())) {
      const errors =
        (value & SERIAL_DAMAGED ? FRAMING_ERROR : 0) | (value & SERIAL_PARITY_ERROR ? PARITY_ERROR : 0);
      const full = this.received.length === FIFO_DEPTH;
      if (!full) this.received.push((value & 0xff) | errors | (this.overrun ? OVERRUN : 0));
      this.overrun = full;
    }
  }

  /** By the RESETS block. */
  reset(): void {
    this.received.length = this.ibrd = this.fbrd = this.divisor = this.lineControl = 0;
    this.control = 0x300;
    this.wiring.output?.dropBacklog();
  }

  override readUint32(offset: number): number {
    if (offset === UARTDR) return this.received.shift() ?? 0;
    if (offset !== UARTFR) return super.readUint32(offset);
    // One byte of the backlog is in the shift register, the rest in the FIFO.
    const backlog = this.wiring.output?.backlog ?? 0;
    const busy = backlog > 0 ? 1 << 3 : 0;
    const rxEmpty = this.received.length === 0 ? 1 << 4 : 0;
    return busy | rxEmpty | (backlog > FIFO_DEPTH ? 1 << 5 : 0) | (backlog <= 1 ? 1 << 7 : 0);
  }

  override writeUint32(offset: number, value: number): void {
    if (offset === UARTDR) this.send(value & 0xff);
    else if (offset === UARTIBRD) this.ibrd = value;
    else if (offset === UARTFBRD) this.fbrd = value;
    else if (offset === UARTCR) this.control = value;
    else if (offset === UARTLCR_H) {
      insist(!(this.control & 1), "UARTLCR_H written while the UART is enabled");
      this.lineControl = value;
      this.divisor = this.ibrd + this.fbrd / 64;
    } else super.writeUint32(offset, value);
  }

  private send(byte: number): void {
    const { output, txPin } = this.wiring;
    insist(output && txPin !== undefined && (this.control & 0x101) === 0x101, `${this.name} may not send`);
    insist(this.rp2040.gpio[txPin].functionSelect === FUNCSEL_UART, "the TX pin is not the UART's");
    insist(output.backlog <= FIFO_DEPTH, "a byte was written to a full transmit FIFO");
    output.format = this.format();
    output.send([byte]);
  }

  private format(): SerialFormat {
    const bits = this.lineControl;
    insist((bits & 0x91) === 0x10, "the UART is set to send a break or stick parity, or its FIFOs are off");
    return {
      rate: nominalRate(this.rp2040.clkPeri / (16 * this.divisor)),
      dataBits: 5 + ((bits >> 5) & 3),
      parity: bits & 2 ? (bits & 4 ? "even" : "odd") : "none",
      stopBits: bits & 8 ? 2 : 1,
    };
  }
}
