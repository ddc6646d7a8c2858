import { HEXBUS_PINS } from "./front-end";

export interface Cable {
  title: string;
  ends: [adapter: string, far: string];
  wires: [adapter: string, signal: string, far: string][];
  warnings: string[];
}

const SERIAL = "DE-9 socket";
const HEXBUS = "2 x 4 socket";
const DOCK_BUS_PINS: Record<string, number> = { D0: 3, D1: 4, D2: 5, D3: 6, HSK: 7, BAV: 8, GND: 10 };

const toComputer = (pout: number, pin: number): Cable["wires"] => [
  ["5", "ground", "1"],
  ["2", "to the adapter", "2 PTX"],
  ["3", "to the computer", "3 PRX"],
  ["6", "optional", `${pout} POUT`],
  ["4", "optional", `${pin} PIN`],
];
const toBus = (far: Record<string, number>): Cable["wires"] =>
  Object.entries(HEXBUS_PINS).map(([line, pin]) => [String(pin), line, String(far[line])]);
const SERIAL_SOCKET = "Use the socket marked SERIAL, not the one marked RS-232C.";

export const CABLES: Cable[] = [
  { title: "HX-20", ends: [SERIAL, "5-pin DIN"], wires: toComputer(4, 5), warnings: [SERIAL_SOCKET] },
  {
    title: "PX-4 and PX-8",
    ends: [SERIAL, "8-pin mini-DIN"],
    wires: toComputer(7, 6),
    warnings: [SERIAL_SOCKET],
  },
  {
    title: "TF-20, through Epson's cable #707",
    ends: [SERIAL, "5-pin DIN socket"],
    wires: [
      ["5", "ground", "1"],
      ["3", "to the drive", "2"],
      ["2", "to the adapter", "3"],
    ],
    warnings: [
      "The drive's own pin numbers are UNVERIFIED, and the PF-10's too.",
      "Without Epson's cable, find its output with a meter: it rests negative.",
    ],
  },
  {
    title: "Listening tap",
    ends: [SERIAL, "the cable to be heard"],
    wires: [
      ["5", "ground", "ground"],
      ["2", "first receiver", "computer's output"],
      ["6", "second receiver", "drive's output"],
    ],
    warnings: ["Leave pins 3 and 4 open. Never join two outputs."],
  },
  {
    title: "Hex-Bus: CC-40 and its peripherals",
    ends: [HEXBUS, "2 x 4 plug"],
    wires: toBus(HEXBUS_PINS),
    warnings: [
      "Sources disagree on which way round the socket is numbered.",
      "Find ground with a meter first. Pin 6 stays open.",
    ],
  },
  {
    title: "Dock-Bus: TI-74 and TI-95",
    ends: [HEXBUS, "1 x 10 plug"],
    wires: toBus(DOCK_BUS_PINS),
    warnings: [
      "Pins 1 and 2 carry 6 V and pin 9 is reset: NEVER connect them.",
      "A plug fitted backwards puts 6 V on ground. Key it, and use a meter.",
    ],
  },
  {
    title: "Omron PLC",
    ends: [SERIAL, "DE-9 plug"],
    wires: [
      ["5", "ground", "9"],
      ["2", "to the adapter", "2 SD"],
      ["3", "to the PLC", "3 RD"],
    ],
    warnings: [
      "Join the PLC's 4 to its 5. Its pin 6 carries 5 V: leave it open.",
      "UNVERIFIED for PLCs: these are the pins of an Omron terminal.",
    ],
  },
  {
    title: "Test plugs, for oldwire doctor",
    ends: ["join", "to"],
    wires: [
      ["DE-9 3", "loop-back plug", "DE-9 2"],
      ["DE-9 4", "loop-back plug", "DE-9 6"],
      ["2 x 4: 1", "bus plug", "2, 3, 5, 7, 8"],
    ],
    warnings: ["The bus plug leaves out ground (4) and pin 6."],
  },
];
