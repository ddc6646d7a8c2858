// What every board has between its pins and the connectors.
import { LINE_NAMES } from "../../src/host/adapter/hexbus";
import { type Block, capacitor, fet, part, resistor } from "./circuit";

export const HEXBUS_PINS = { D0: 1, D1: 2, BAV: 3, GND: 4, HSK: 5, D2: 7, D3: 8 };

const RS232: Block = {
  title: "RS-232, with PIN and POUT",
  notes: [
    "Never wire a GPIO straight to a vintage port: it carries up to 15 V.",
    "The plug is wired as a PC's.",
  ],
  parts: [
    part("U", "MAX3232", {
      "11 T1IN": "TX",
      "10 T2IN": "POUT",
      "12 R1OUT": "RX232",
      "9 R2OUT": "PIN",
      "1 C1+": "C1+",
      "3 C1-": "C1-",
      "4 C2+": "C2+",
      "5 C2-": "C2-",
      "14 T1OUT": "DATA_OUT",
      "7 T2OUT": "POUT_232",
      "13 R1IN": "DATA_IN",
      "8 R2IN": "PIN_232",
      "2 V+": "V+",
      "6 V-": "V-",
      "16 VCC": "3V3",
      "15 GND": "GND",
    }),
    part("J", "DE-9 plug", { 2: "DATA_IN", 3: "DATA_OUT", 4: "POUT_232", 5: "GND", 6: "PIN_232" }),
    ...[
      ["C1+", "C1-"],
      ["C2+", "C2-"],
      ["V+", "GND"],
      ["V-", "GND"],
      ["3V3", "GND"],
    ].map(([a, b]) => capacitor("100n", a, b)),
    resistor("10k", "TX", "3V3"),
    resistor("10k", "POUT", "3V3"),
  ],
};

const RS485: Block = {
  title: "RS-485",
  notes: [
    "The first jumper chooses what is heard. Without RS-485, join RX232 to RX_CHOSEN.",
    "Fit the second only at an end of a long bus. Nothing is isolated: on a live machine, use a USB isolator.",
  ],
  parts: [
    part("U", "MAX3485", {
      "1 RO": "RX485",
      "2 /RE": "GND",
      "3 DE": "DRIVER",
      "4 DI": "TX",
      "5 GND": "GND",
      "6 A": "A",
      "7 B": "B",
      "8 VCC": "3V3",
    }),
    part("J", "3-way terminal", { "+": "A", "-": "B", SG: "GND" }),
    part("JP", "3-pin jumper", { 1: "RX232", 2: "RX_CHOSEN", 3: "RX485" }),
    resistor("2.2k", "RX_CHOSEN", "RX"),
    resistor("10k", "DRIVER", "GND"),
    resistor("390", "A", "3V3"),
    resistor("390", "B", "GND"),
    resistor("120", "A", "END"),
    part("JP", "2-pin jumper", { 1: "END", 2: "B" }),
    capacitor("100n", "3V3", "GND"),
  ],
};

export const SHIFTERS: Block = {
  title: "Hex-Bus: 5 V open-drain level shifters",
  notes: [
    "Each FET's source goes to the 3.3 V side. A diode's bar is its cathode.",
    "The first diode and the 47 ohms stop the cable's ringing from reaching the pin. The second keeps an unpowered adapter off the bus.",
  ],
  parts: LINE_NAMES.flatMap((line) => [
    resistor("10k", line, "3V3"),
    part("CR", "BAT54", { K: line, A: "GND" }),
    fet("BSS138", "3V3", `FET_${line}`, line),
    resistor("47", `FET_${line}`, `BUS_${line}`),
    resistor("8.2k", `BUS_${line}`, `UP_${line}`),
    part("CR", "BAT54", { K: `UP_${line}`, A: "5V_SWITCHED" }),
  ]),
};

export const PULL_UP_SWITCH: Block = {
  title: "Hex-Bus: pull-up switch and connector",
  notes: [
    "Sources disagree on which way round the computer's socket is numbered. Find ground with a meter first.",
    "Pin 6 stays open.",
  ],
  parts: [
    fet("BSS138", "PULL_UPS", "PULL_GATE", "GND"),
    fet("BSS84", "PULL_GATE", "5V_SWITCHED", "5V"),
    part(
      "J",
      "2 x 4 header at 2.54 mm",
      Object.fromEntries(
        Object.entries(HEXBUS_PINS).map(([line, pin]) => [pin, line === "GND" ? line : `BUS_${line}`]),
      ),
    ),
    resistor("100k", "PULL_UPS", "GND"),
    resistor("100k", "PULL_GATE", "5V"),
  ],
};

export const FRONT_END = [RS232, RS485, SHIFTERS, PULL_UP_SWITCH];
