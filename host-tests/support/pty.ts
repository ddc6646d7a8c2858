import { onTestFinished } from "vitest";
import { cablePort } from "../../src/sim/cable-port";
import { SerialCable } from "../../src/sim/serial-line";
import { VirtualClock } from "../../src/sim/virtual-clock";
import { exposeOnPty } from "../../tools/emulator/pty";

export async function onPty(transport, path, clock = transport.scheduler) {
  const remove = await exposeOnPty(clock, transport, path);
  onTestFinished(remove);
  return remove;
}

/** A bare serial cable whose adapter end is the pseudo-terminal at `path`. */
export async function cableOnPty(path) {
  const clock = new VirtualClock();
  const cable = new SerialCable(clock);
  return { clock, cable, remove: await onPty(cablePort(clock, cable, 0), path, clock) };
}
