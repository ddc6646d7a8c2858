import { type BusPins, Saw, SoftLatch } from "../../core/hexbus/soft-latch";
import { ALL, BAV, HSK, type HexbusWires, type Plug } from "./wires";

/** The simulated interrupt comes late enough for a listener to find the data settled, since nothing here can spin. */
const INTERRUPT_MICROS = 2;

/** The pins of the simulated adapter. */
export class SimulatedBusPins implements BusPins {
  private readonly plug: Plug;
  private latch: SoftLatch | undefined;

  constructor(
    private readonly wires: HexbusWires,
    wake: () => void,
  ) {
    this.plug = wires.plugIn("adapter");
    wires.onLevels((changed) => {
      const hsk = changed & HSK ? (wires.levels & HSK ? Saw.HskRise : Saw.HskFall) : 0;
      const bav = changed & BAV ? (wires.levels & BAV ? Saw.BavRise : Saw.BavFall) : 0;
      if ((hsk | bav) === 0) return;
      wires.clock.after(hsk === Saw.HskFall ? INTERRUPT_MICROS : 0, () => {
        this.latch?.onEdges(hsk | bav, this.ticks());
        wake();
      });
    });
  }

  /** As at a restart. */
  newLatch(): SoftLatch {
    this.plug.letGo(ALL);
    this.plug.pullUps = false;
    return (this.latch = new SoftLatch(this));
  }

  levels(): number {
    return this.wires.levels;
  }

  pull(lines: number): void {
    this.plug.pull(lines);
  }

  letGo(lines: number): void {
    this.plug.letGo(lines);
  }

  setPullUps(on: boolean): void {
    this.plug.pullUps = on;
  }

  /** Nanoseconds. */
  ticks(): number {
    return Math.round(this.wires.clock.now() * 1000) | 0;
  }

  micros(): number {
    return this.wires.clock.now() | 0;
  }

  timeLeft(since: number, micros: number): number {
    const elapsed = (this.ticks() - since) | 0;
    return elapsed < 0 ? 0 : Math.max(0, Math.ceil(micros - elapsed / 1000));
  }
}
