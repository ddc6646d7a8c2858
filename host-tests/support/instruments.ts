import { latin1 } from "./hexbus";

/** How a reply may arrive. Each gives pieces, which are sent 30 ms apart. */
export const ARRIVALS = {
  whole: (reply) => [reply],
  "a byte at a time": (reply) => [...reply],
  "after noise": (reply) => [/^[@\x02]/.test(reply) ? `\0\x7f#\r\x02@0\x7f${reply}` : reply], // eslint-disable-line no-control-regex
};

/** Answers each line that ends in CR with the next reply, where there is one. Returns all that it has heard. */
export function scriptedDevice({ clock, cable }, format, replies, arrival = ARRIVALS.whole) {
  const device = { heard: "" };
  const left = [...replies];
  cable.fromAdapter.onByte((byte) => {
    device.heard += String.fromCharCode(byte);
    const reply = byte === 0x0d ? left.shift() : undefined;
    if (!reply) return;
    cable.toAdapter.format = format;
    arrival(reply).forEach((piece, at) =>
      clock.after(12000 + at * 30000, () => cable.toAdapter.send(latin1(piece))),
    );
  });
  return device;
}
