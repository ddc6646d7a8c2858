// Jacdac's frames on a serial port. The port class of `jacdac-ts` cannot be told which port to take, prints on
// standard output and keeps the process alive, so the byte stuffing is done here.
import { concatBytes } from "../bytes";
import type { Transport } from "./transport";

/** FE is followed by one of the others. */
const [ESCAPE, LITERAL, START, END] = [0xfe, 0xf8, 0xfc, 0xfd];
const MAX_FRAME = 256;
const USB_PACKET = 64;

/** "Enable packets", broadcast to the USB bridge service. Until then the board sends only its log. */
// prettier-ignore
export const ENABLE_PACKETS = Uint8Array.of(0xb1, 0x6e, 0x04, 0x45, 0x4a, 0x1a, 0xf6, 0x18, 0xaa, 0xaa, 0xaa, 0xaa, 0x00, 0x3d, 0x81, 0x00);

/** Makes a byte pipe into a transport that carries one frame in each piece. Both ends of a cable can use it. */
export function jacdacFrames(port: Transport): Transport {
  let frame: number[] | undefined;
  let escaped = false;
  const take = (byte: number): Uint8Array | undefined => {
    const code = escaped ? byte : undefined;
    escaped = byte === ESCAPE;
    const whole = code === END && frame ? Uint8Array.from(frame) : undefined;
    if (code === START) frame = [];
    else if (code === END || frame?.length === MAX_FRAME) frame = undefined;
    else if (code === LITERAL) frame?.push(ESCAPE);
    else if (code === undefined && !escaped) frame?.push(byte);
    return whole;
  };
  return {
    name: port.name,
    scheduler: port.scheduler,
    close: () => port.close(),
    write(bytes) {
      const stuffed = [
        ESCAPE,
        START,
        ...[...bytes].flatMap((byte) => (byte === ESCAPE ? [ESCAPE, LITERAL] : byte)),
        ESCAPE,
        END,
      ];
      // Padded to whole packets, as jacdac-ts does.
      port.write(concatBytes(stuffed, new Uint8Array(-stuffed.length & (USB_PACKET - 1))));
    },
    listen: (listener) =>
      port.listen({
        lost: (error) => listener.lost(error),
        data(bytes) {
          for (const byte of bytes) {
            const whole = take(byte);
            if (whole && whole.length >= 12 + whole[2]) listener.data(whole);
          }
        },
      }),
  };
}
