// IO_MUX and the GPIO matrix.
import { insist } from "../silicon-error";
import type { Register, Registers } from "./registers";

const PINS = 22;
/** Flash, its supply, and USB. */
const TAKEN = [11, 12, 13, 14, 15, 16, 17, 18, 19];
const [GPIO_FUNCTION, GPIO_OUT] = [1, 128];
const ROM_CONSOLE = 21;

export class GpioModel {
  /** Pins that are being driven low, and high. */
  low: number = 0;
  high: number = 0;
  onOutputs: (() => void) | undefined;
  private inputs = 0;
  private inputsEnabled = 0;
  private out = 0;
  private enable = 0;
  private status = 0;
  private plain = 0;
  private openDrain = 0;
  private edgeSensing = 0;
  private interrupting = 0;
  private readonly pins: Record<"pad" | "pin" | "source", Register>[];
  private readonly inputSelects: Map<number, Register>;

  constructor(registers: Registers) {
    const action = (at: number, change: (bits: number) => void): Register =>
      registers.add(0x60004000 + at, { onWrite: (bits) => (change(bits), this.drive()) });
    action(0x08, (bits) => (this.out |= bits));
    action(0x0c, (bits) => (this.out &= ~bits));
    action(0x24, (bits) => (this.enable |= bits));
    action(0x28, (bits) => (this.enable &= ~bits));
    registers.add(0x6000403c, { read: () => this.inputs & this.inputsEnabled });
    registers.add(0x60004044, { read: () => this.status });
    registers.add(0x6000404c, { onWrite: (bits) => (this.status &= ~bits) });
    this.pins = Array.from({ length: PINS }, (_, pin) => {
      const guard = (): void => insist(!TAKEN.includes(pin), `GPIO${pin} belongs to the flash or to USB`);
      const add = (first: number, value: number): Register =>
        registers.add(first + 4 * pin, { value, guard, onWrite: () => this.reconfigure() });
      return { pad: add(0x60009004, 0x800), pin: add(0x60004074, 0), source: add(0x60004554, GPIO_OUT) };
    });
    this.inputSelects = new Map([6, 9].map((signal) => [signal, registers.add(0x60004154 + 4 * signal)]));
  }

  get isInterrupting(): boolean {
    return (this.status & this.interrupting) !== 0;
  }

  /** Until its pad is given to the matrix, the console's pin is an output. */
  feeds(pin: number, signal: number): boolean {
    const isConsole = pin === ROM_CONSOLE && !(this.plain & (1 << pin));
    return (
      this.inputSelects.get(signal)?.value === (0x40 | pin) &&
      (this.inputsEnabled & ~this.enable & (1 << pin)) !== 0 &&
      !isConsole
    );
  }

  carries(pin: number, signal: number): boolean {
    const { pad, source } = this.pins[pin];
    return (
      ((pad.value >> 12) & 7) === GPIO_FUNCTION &&
      (source.value & 0x5ff) === signal &&
      (this.enable & (1 << pin)) !== 0
    );
  }

  setInputs(mask: number, levels: number): void {
    const changed = (this.inputs ^ levels) & mask;
    this.inputs ^= changed;
    this.status |= changed & this.edgeSensing & this.inputsEnabled;
  }

  private reconfigure(): void {
    const where = (holds: (registers: GpioModel["pins"][number]) => unknown): number =>
      this.pins.reduce((bits, registers, pin) => (holds(registers) ? bits | (1 << pin) : bits), 0);
    insist(
      where(({ pin }) => ((pin.value >> 7) % 8) % 3) === 0,
      "only interrupts on both edges are modelled",
    );
    this.plain = where(
      ({ pad, source }) => ((pad.value >> 12) & 7) === GPIO_FUNCTION && (source.value & 0x5ff) === GPIO_OUT,
    );
    this.inputsEnabled = where(({ pad }) => pad.value & (1 << 9));
    this.openDrain = where(({ pin }) => pin.value & 4);
    this.edgeSensing = where(({ pin }) => ((pin.value >> 7) & 7) === 3);
    this.interrupting = where(({ pin }) => pin.value & (1 << 13));
    this.drive();
  }

  private drive(): void {
    const driven = this.enable & this.plain;
    this.low = driven & ~this.out;
    this.high = driven & this.out & ~this.openDrain;
    this.onOutputs?.();
  }
}
