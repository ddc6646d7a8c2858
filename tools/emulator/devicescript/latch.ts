// The three 74HC74 flip-flops, and the helper UART's pins, on the simulated Hex-Bus.
import { ALL, BAV, HSK, type HexbusWires, type Plug } from "../../../src/sim/hexbus/wires";
import { insist } from "../silicon-error";
import type { HelperPins } from "./sc16is750";

const GATE_MICROS = 0.1;

export class LatchModel implements HelperPins {
  armsAtFrameStart: boolean = false;
  readonly plug: Plug;
  private armed = false;
  private holding = false;
  private parity = false;
  private forced: boolean | undefined;
  private helperPulls = 0;

  constructor(private readonly wires: HexbusWires) {
    this.plug = wires.plugIn("adapter");
    wires.onLevels((changed) => {
      const [fell, rose] = [changed & ~wires.levels, changed & wires.levels];
      if (fell & BAV) [this.parity, this.armed] = [!this.parity, this.forced ?? this.armsAtFrameStart];
      if (rose & BAV) this.hold(false);
      if (fell & HSK && !(wires.levels & BAV)) this.hold(this.armed);
    });
  }

  /** The arming flip-flop's preset (true) or clear (false), while one is asserted. */
  force(armed: boolean | undefined): void {
    this.forced = armed;
    this.armed = armed ?? this.armed;
  }

  acknowledge(): void {
    this.hold(false);
  }

  read(): number {
    return this.wires.levels | (this.holding ? 0x40 : 0) | (this.parity ? 0x80 : 0);
  }

  pull(pins: number): void {
    insist(pins <= ALL, "a pin of the helper fights a flip-flop's output");
    this.helperPulls = pins;
    this.drive();
  }

  private hold(on: boolean): void {
    this.holding = on;
    this.wires.clock.after(GATE_MICROS, () => this.drive());
  }

  private drive(): void {
    const pulled = this.helperPulls | (this.holding ? HSK : 0);
    this.plug.letGo(ALL & ~pulled);
    this.plug.pull(pulled);
  }
}
