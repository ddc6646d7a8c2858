// Wires an emulated RP2040's pins to the simulated Hex-Bus.
import { GPIOPinState, type RP2040 } from "rp2040js";
import { Pin } from "../../../src/firmware/rp2040/pins";
import { ALL, type HexbusWires, type Plug } from "../../../src/sim/hexbus/wires";
import { insist } from "../silicon-error";

export class BusSocket {
  private readonly outputs: Plug;
  private mcu: RP2040 | undefined;
  private inputs = 0;

  constructor(private readonly wires: HexbusWires) {
    this.outputs = wires.plugIn("adapter");
    wires.onLevels((changed) => this.show(changed));
  }

  /** A chip that has just been reset takes the place of the last. */
  plug(mcu: RP2040): void {
    this.mcu = mcu;
    this.outputs.letGo(ALL);
    this.outputs.pullUps = false;
    this.show(ALL);
    // rp2040js would work out all 30 pins afresh at each read.
    const pin = mcu.gpio[Pin.Pin];
    Object.defineProperty(mcu, "gpioValues", {
      get: () => this.inputs | (Number(pin.inputValue) << Pin.Pin),
    });
    mcu.gpio[Pin.BusPullUps].addListener((state) => (this.outputs.pullUps = state === GPIOPinState.High));
    for (let line = 0; line < 6; line++) {
      mcu.gpio[Pin.Bus + line].addListener((state) => {
        insist(state !== GPIOPinState.High, "a bus line is driven high");
        if (state === GPIOPinState.Low) this.outputs.pull(1 << line);
        else this.outputs.letGo(1 << line);
      });
    }
  }

  private show(changed: number): void {
    this.inputs = this.wires.levels << Pin.Bus;
    for (let line = 0; line < 6; line++) {
      if (changed & (1 << line))
        this.mcu?.gpio[Pin.Bus + line].setInputValue((this.wires.levels & (1 << line)) !== 0);
    }
  }
}
