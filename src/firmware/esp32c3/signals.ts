import { Signals } from "../../core/ports";
import { poke } from "../native/cpu";
import { GPIO_PIN0, PAD_DRIVER_OPEN_DRAIN, Signal, makeOutput, readPin, writePin } from "./gpio";
import { Pin } from "./pins";

/** An RS-232 transceiver inverts, so ON is a low pin. So it is for the lamp. */
export class C3Signals implements Signals {
  constructor() {
    poke(GPIO_PIN0 + (Pin.Led << 2), PAD_DRIVER_OPEN_DRAIN);
    makeOutput(Pin.Led, true, Signal.GPIO_OUT);
    makeOutput(Pin.Pout, true, Signal.GPIO_OUT);
  }

  setLed(on: boolean): void {
    writePin(Pin.Led, !on);
  }

  setPout(on: boolean): void {
    writePin(Pin.Pout, !on);
  }

  pin(): boolean {
    return !readPin(Pin.Pin);
  }
}
