import { SERIAL_DAMAGED, SERIAL_PARITY_ERROR } from "../../../src/core/ports";
import type { SerialFormat } from "../../../src/host/adapter/serial-format";
import type { SerialLine } from "../../../src/sim/serial-line";
import { receiveAs } from "../../../src/sim/serial-waveform";
import { nominalRate } from "../nominal-rate";
import { insist } from "../silicon-error";
import type { Register, Registers } from "./registers";
import type { SystemModel } from "./system";

const FIFO_SIZE = 128;
const UART_MEM = 24;
const [PARITY_ERR, FRM_ERR, RXFIFO_OVF] = [1 << 2, 1 << 3, 1 << 4];
const [RXFIFO_RST, TXFIFO_RST, MEM_CLK_EN, RST_CORE] = [1 << 17, 1 << 18, 1 << 28, 1 << 23];

export interface UartWiring {
  base: number;
  /** Its bit among the clocks and the resets. */
  bit: number;
  hears(): boolean;
  /** The line, if the matrix takes the output there. */
  output(): SerialLine | undefined;
}

export class UartModel {
  private received: number[] = [];
  private errors = 0;
  private readonly settings: Record<"divider" | "format" | "idle" | "clock", Register>;

  constructor(
    registers: Registers,
    system: SystemModel,
    private readonly wiring: UartWiring,
  ) {
    const guard = system.needs(wiring.bit, UART_MEM);
    const add = (offset: number, model: Partial<Register> = {}): Register =>
      registers.add(wiring.base + offset, { guard, ...model });
    // One byte of the backlog is in the shift register.
    const backlog = (): number => wiring.output()?.backlog ?? 0;
    add(0x00, { read: () => this.take(), onWrite: (byte) => this.send(byte) });
    add(0x04, { read: () => this.errors });
    add(0x10, { onWrite: (bits) => (this.errors &= ~bits) });
    add(0x1c, { read: () => 0xe000c000 | (Math.max(0, backlog() - 1) << 16) | this.received.length });
    add(0x6c, { read: () => (backlog() > 0 ? 0x20 : 0) });
    const resetFifos = (bits: number): void => {
      if (bits & RXFIFO_RST) this.received = [];
      if (bits & TXFIFO_RST) wiring.output()?.dropBacklog();
    };
    this.settings = {
      divider: add(0x14),
      format: add(0x20, { onWrite: resetFifos }),
      idle: add(0x48),
      clock: add(0x78),
    };
    this.reset();
    system.onReset.set(wiring.bit, () => {
      insist(
        this.settings.clock.value & RST_CORE,
        "a UART that is reset without RST_CORE sends a stray character",
      );
      this.reset();
    });
  }

  receive(byte: number, sent: SerialFormat): void {
    if (!this.wiring.hears()) return;
    for (const value of receiveAs(byte, sent, this.format())) {
      this.errors |= (value & SERIAL_DAMAGED ? FRM_ERR : 0) | (value & SERIAL_PARITY_ERROR ? PARITY_ERR : 0);
      if (this.received.length < FIFO_SIZE) this.received.push(value & 0xff);
      else this.errors |= RXFIFO_OVF;
    }
  }

  private reset(): void {
    const { divider, format, idle, clock } = this.settings;
    [divider.value, format.value, idle.value, clock.value] = [0x2b6, 0x1000001c, 0x40100, 0x3701000];
    this.received = [];
  }

  private take(): number {
    insist(this.received.length > 0, "an empty receive FIFO was read");
    return this.received.shift() ?? 0;
  }

  private send(byte: number): void {
    const output = this.wiring.output();
    insist(output, "the UART's output goes to no pin");
    insist(output.backlog <= FIFO_SIZE, "a byte was written to a full transmit FIFO");
    insist(this.settings.idle.value >> 10 === 0, "TX_IDLE_NUM would put a pause after each burst");
    output.format = this.format();
    output.send([byte & 0xff]);
  }

  private format(): SerialFormat {
    const [divider, bits, clock] = [
      this.settings.divider.value,
      this.settings.format.value,
      this.settings.clock.value,
    ];
    insist((bits & ~0x3f) === MEM_CLK_EN && bits & 0x10, "the UART has a setting that is not modelled");
    insist((clock & ~0xff000) === 0x3700000, "the UART is not running from the crystal");
    return {
      rate: nominalRate(40e6 / (((clock >> 12) & 0xff) + 1) / ((divider & 0xfff) + (divider >> 20) / 16)),
      dataBits: 5 + ((bits >> 2) & 3),
      parity: bits & 2 ? (bits & 1 ? "odd" : "even") : "none",
      stopBits: bits & 0x20 ? 2 : 1,
    };
  }
}
