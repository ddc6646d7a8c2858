// The order in which three systems are known to enumerate a serial device and open it. These are written from
// descriptions of their behaviour, not from captures.
import { fromLittleEndian, sameBytes } from "../../src/host/bytes";
import { insist } from "./silicon-error";
import type { Enumeration, Script, UsbHost } from "./usb-host";

const GET_DESCRIPTOR = 0x0680;
const DEVICE = 0x0100;
const CONFIGURATION = 0x0200;
const STRING = 0x0300;
const DEVICE_QUALIFIER = 0x0600;
const MICROSOFT_OS_STRING = 0x03ee;
const LINE_CODING = Uint8Array.of(0x00, 0xc2, 0x01, 0x00, 0, 0, 8);

export function* descriptor(
  host: UsbHost,
  which: number,
  length: number,
  firstPacketOnly = false,
): Script<Uint8Array> {
  const bytes = yield* host.controlIn(
    GET_DESCRIPTOR,
    which,
    which > STRING ? 0x0409 : 0,
    length,
    firstPacketOnly,
  );
  insist(bytes && bytes[1] === which >> 8, `descriptor ${which.toString(16)} is missing`);
  return bytes;
}

function* expectStall(host: UsbHost, which: number): Script {
  insist(
    !(yield* host.controlIn(GET_DESCRIPTOR, which, 0, 10)),
    `descriptor ${which.toString(16)} must stall`,
  );
}

function* readConfiguration(host: UsbHost, firstLength: number): Script<Uint8Array> {
  const total = fromLittleEndian(yield* descriptor(host, CONFIGURATION, firstLength), 2, 2);
  const whole = yield* descriptor(host, CONFIGURATION, total);
  insist(whole.length === total, "wTotalLength is wrong");
  return whole;
}

function* readStrings(host: UsbHost, lengthFirst: boolean): Script {
  const device = yield* descriptor(host, DEVICE, 18);
  for (const index of [0, ...device.subarray(14, 17).filter((named) => named !== 0)]) {
    const length = lengthFirst ? (yield* descriptor(host, STRING + index, 2))[0] : 255;
    const text = yield* descriptor(host, STRING + index, length);
    insist(text.length === text[0], "a string's length is wrong");
  }
}

function* setLineCoding(host: UsbHost): Script {
  insist(yield* host.controlOut(0x2021, 0, 0, LINE_CODING), "SET_LINE_CODING stalled");
  const stored = yield* host.controlIn(0x21a1, 0, 0, LINE_CODING.length);
  insist(stored && sameBytes(stored, LINE_CODING), "GET_LINE_CODING differs from what was set");
}

export const ENUMERATIONS = {
  *linux(this: void, host) {
    yield* host.resetBus();
    yield* descriptor(host, DEVICE, 64);
    yield* host.resetBus();
    yield* host.setAddress(7);
    for (let attempt = 0; attempt < 3; attempt++) yield* expectStall(host, DEVICE_QUALIFIER);
    const configuration = yield* readConfiguration(host, 9);
    yield* readStrings(host, false);
    yield* host.configure(configuration);
    yield* setLineCoding(host);
  },
  *windows(this: void, host) {
    yield* host.resetBus();
    yield* descriptor(host, DEVICE, 64, true);
    yield* host.resetBus();
    yield* host.setAddress(23);
    yield* descriptor(host, CONFIGURATION, 255, true);
    yield* expectStall(host, MICROSOFT_OS_STRING);
    yield* readStrings(host, false);
    yield* expectStall(host, DEVICE_QUALIFIER);
    yield* host.configure(yield* readConfiguration(host, 265));
    insist(yield* host.controlIn(0x21a1, 0, 0, 7), "GET_LINE_CODING stalled");
    yield* host.setDtr(false);
    yield* setLineCoding(host);
    yield* host.clearHalt(host.bulkIn);
    yield* host.clearHalt(host.bulkOut);
  },
  *macos(this: void, host) {
    yield* host.resetBus();
    yield* host.setAddress(2);
    yield* descriptor(host, DEVICE, 8);
    yield* readStrings(host, true);
    const configuration = yield* readConfiguration(host, 4);
    insist(yield* host.controlIn(0x0080, 0, 0, 2), "GET_STATUS stalled");
    yield* host.configure(configuration);
    yield* host.configure(configuration);
    yield* host.setDtr(false);
    yield* setLineCoding(host);
  },
} satisfies Record<string, Enumeration>;
