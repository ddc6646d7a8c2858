// Watches every edge of a simulated Hex-Bus, and holds each party to tables 3.1, 4.1 and 4-2 of TI's specification.
// It is written from those tables, and shares no code with the engine that it checks.
import type { HexbusWires, Plug } from "../../src/sim/hexbus/wires";

const [DATA, HSK, BAV] = [0x0f, 0x10, 0x20];

/** In microseconds. */
const TABLES = {
  dataValidAfterHsk: 0.5,
  hskToReceiverHolding: 5,
  hskLow: 8,
  hskHigh: 8,
  hskHighAtMost: 20000,
  bavToHsk: 5,
  hskToBav: 1,
  commandToResponse: 10,
  bavHigh: 8,
  betweenServiceRequests: 2000,
};
/** For rounding. */
const SLACK = 1e-3;

export interface Violation {
  party: string;
  rule: string;
  micros: number;
}

export class TimingChecker {
  readonly violations: Violation[] = [];
  /** The longest that each party took to hold an HSK pulse of another's. */
  readonly worstLatch: Map<string, number> = new Map();
  /** From BAV's fall to its rise, for the last frame. */
  frameMicros: number = 0;
  pulses: number = 0;
  private hskFellAt = -Infinity;
  private hskRoseAt = -Infinity;
  private bavFellAt = -Infinity;
  private bavRoseAt = -Infinity;
  private sender: Plug | undefined;
  private opener: { plug: Plug; afterIdle: number } | undefined;
  /** The frame's nibbles so far. */
  private nibbles: number[] = [];
  private nibble = 0;

  constructor(private readonly wires: HexbusWires) {
    wires.onPlug((plug, before) => this.onPlug(plug, plug.pulled & ~before, before & ~plug.pulled));
    wires.onLevels((changed) => this.onLevels(changed));
  }

  private get now(): number {
    return this.wires.clock.now();
  }

  private isHigh(line: number): boolean {
    return (this.wires.levels & line) !== 0;
  }

  /** True from the moment when the last party lets BAV go, even before the line has risen. */
  private get frameIsOver(): boolean {
    return !this.wires.plugs.some((plug) => plug.pulled & BAV);
  }

  private demand(holds: boolean, { name }: Plug, rule: string, micros: number): void {
    if (!holds) this.violations.push({ party: name, rule, micros });
  }

  private atLeast(least: number, since: number, plug: Plug, rule: string): void {
    this.demand(this.now - since >= least - SLACK, plug, rule, this.now - since);
  }

  private atMost(most: number, since: number, plug: Plug, rule: string): void {
    this.demand(this.now - since <= most + SLACK, plug, rule, this.now - since);
  }

  /** Four nibbles from `at`, as a number. */
  private word(at: number): number {
    return this.nibbles.slice(at, at + 4).reduceRight((value, nibble) => value * 16 + nibble, 0);
  }

  private get commandNibbles(): number {
    return 18 + 2 * this.word(14);
  }

  /** Called before the lines follow. */
  private onPlug(plug: Plug, pulled: number, freed: number): void {
    if (pulled & BAV && this.isHigh(BAV)) {
      this.atLeast(TABLES.bavHigh, this.bavRoseAt, plug, "BAV high to BAV low");
      this.opener = { plug, afterIdle: this.now - this.bavRoseAt };
    }
    if (pulled & HSK) {
      if (this.isHigh(HSK)) this.onPulse(plug);
      else this.onLatch(plug);
    }
    if (freed & BAV) this.onBavFreed(plug);
    if (this.frameIsOver) return;
    if (plug !== this.sender) {
      this.demand(!(pulled & DATA) || this.isHigh(HSK), plug, "data from a party that is not sending", 0);
      return;
    }
    if (freed & HSK) this.atLeast(TABLES.hskLow, this.hskFellAt, plug, "HSK low to HSK high");
    if ((pulled | freed) & DATA && !this.isHigh(HSK)) {
      this.atMost(TABLES.dataValidAfterHsk, this.hskFellAt, plug, "data steady while HSK is low");
    }
  }

  private onPulse(plug: Plug): void {
    this.sender = plug;
    this.hskFellAt = this.now;
    this.pulses++;
    // A sender cannot see an abort until the line has risen.
    if (this.isHigh(BAV)) return this.atMost(1, this.bavRoseAt, plug, "HSK outside a frame");
    this.atLeast(TABLES.hskHigh, this.hskRoseAt, plug, "HSK high to HSK low");
    if (this.nibbles.length > 0)
      this.atMost(TABLES.hskHighAtMost, this.hskRoseAt, plug, "HSK high for 20 ms");
    if (this.nibbles.length === this.commandNibbles) {
      this.atLeast(TABLES.commandToResponse, this.hskRoseAt, plug, "end of command to start of response");
    }
    if (this.nibbles.length > 0 || !this.opener) return;
    this.atLeast(TABLES.bavToHsk, this.bavFellAt, plug, "BAV low to HSK low");
    const { plug: opener, afterIdle } = this.opener;
    if (opener === plug) this.atMost(TABLES.hskHighAtMost, this.bavFellAt, plug, "BAV low for 20 ms");
    else this.demand(afterIdle >= TABLES.betweenServiceRequests - SLACK, opener, "t-wait", afterIdle);
  }

  private onLatch(plug: Plug): void {
    this.atMost(
      TABLES.hskToReceiverHolding,
      this.hskFellAt,
      plug,
      "HSK low on the bus to HSK low at the receiver",
    );
    this.worstLatch.set(plug.name, Math.max(this.worstLatch.get(plug.name) ?? 0, this.now - this.hskFellAt));
  }

  /** Only a frame that ran to its end is held to this. An abort may come at any time. */
  private onBavFreed(plug: Plug): void {
    const begun = this.nibbles.length + (this.isHigh(HSK) ? 0 : 1);
    if (begun !== this.commandNibbles + 6 + 2 * this.word(this.commandNibbles)) return;
    this.atLeast(TABLES.hskToBav, this.isHigh(HSK) ? this.hskRoseAt : this.now, plug, "HSK high to BAV high");
  }

  private onLevels(changed: number): void {
    if (changed & HSK && this.isHigh(HSK)) {
      this.hskRoseAt = this.now;
      // A pulse that an abort cut short belongs to no frame.
      if (this.hskFellAt >= this.bavFellAt) this.nibbles.push(this.nibble);
    }
    if (!this.isHigh(HSK)) this.nibble = this.wires.levels & DATA;
    if (!(changed & BAV)) return;
    this.nibbles = [];
    this.sender = undefined;
    if (this.isHigh(BAV)) [this.bavRoseAt, this.frameMicros] = [this.now, this.now - this.bavFellAt];
    else this.bavFellAt = this.now;
  }
}
