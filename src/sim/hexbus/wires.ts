// Six wired-AND lines. A line falls at once, and rises some time after the last party has let it go.
import type { Timer } from "../../host/adapter/scheduler";
import type { VirtualClock } from "../virtual-clock";

export const DATA = 0x0f;
export const HSK = 0x10;
export const BAV = 0x20;
export const ALL = 0x3f;

/** 8.2 kilohms into about 100 pF, up to a logic high. */
const RISE_MICROS = 1;

/** One party's open-collector outputs. */
export interface Plug {
  readonly name: string;
  readonly pulled: number;
  /** Whether this party has its pull-up resistors switched on. */
  pullUps: boolean;
  pull(lines: number): void;
  letGo(lines: number): void;
}

export class HexbusWires {
  /** A bit is 1 while its line is high. */
  levels: number = ALL;
  riseMicros: number = RISE_MICROS;
  /** Sets of lines that are shorted together. */
  readonly shorts: number[] = [];
  readonly plugs: Plug[] = [];
  private readonly rising = new Map<number, Timer>();
  private readonly levelListeners = new Set<(changed: number) => void>();
  private readonly plugListeners = new Set<(plug: Plug, before: number) => void>();

  constructor(readonly clock: VirtualClock) {}

  plugIn(name: string): Plug {
    const set = (pulled: number): void => {
      const before = plug.pulled;
      if (pulled === before) return;
      plug.pulled = pulled;
      for (const listener of this.plugListeners) listener(plug, before);
      this.settle();
    };
    const plug = {
      name,
      pulled: 0,
      pullUps: false,
      pull: (lines: number): void => set(plug.pulled | lines),
      letGo: (lines: number): void => set(plug.pulled & ~lines),
    };
    this.plugs.push(plug);
    return plug;
  }

  onLevels(listener: (changed: number) => void): void {
    this.levelListeners.add(listener);
  }

  /** Told when a party pulls or lets go, whether or not the line follows. */
  onPlug(listener: (plug: Plug, before: number) => void): void {
    this.plugListeners.add(listener);
  }

  private settle(): void {
    let low = 0;
    for (const plug of this.plugs) low |= plug.pulled;
    for (const short of this.shorts) if (low & short) low |= short;
    for (let line = 1; line <= BAV; line <<= 1) {
      if (low & line) {
        this.rising.get(line)?.cancel();
        this.rising.delete(line);
      } else if (!(this.levels & line) && !this.rising.has(line)) {
        this.rising.set(
          line,
          this.clock.after(this.riseMicros, () => this.rise(line)),
        );
      }
    }
    this.show(this.levels & ~low);
  }

  private rise(line: number): void {
    this.rising.delete(line);
    this.show(this.levels | line);
  }

  private show(levels: number): void {
    const changed = levels ^ this.levels;
    this.levels = levels;
    if (changed !== 0) for (const listener of this.levelListeners) listener(changed);
  }
}
