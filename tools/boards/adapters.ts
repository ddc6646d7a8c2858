// The three adapters. Every GPIO number comes from the pin map that the firmware is built with.
import * as deviceScript from "../../src/firmware/devicescript/pins";
import { Pin as C3 } from "../../src/firmware/esp32c3/pins";
import { Pin as Pico } from "../../src/firmware/rp2040/pins";
import { LINE_NAMES } from "../../src/host/adapter/hexbus";
import { type Block, type Circuit, type Part, capacitor, fet, numbered, part, resistor } from "./circuit";
import { FRONT_END } from "./front-end";

function module(
  name: string,
  gpios: Record<string, number>,
  label: (gpio: number) => string = (gpio) => `GPIO${gpio}`,
): Part {
  const pins = Object.entries(gpios)
    .sort(([, a], [, b]) => a - b)
    .map(([net, gpio]): [string, string] => [label(gpio), net]);
  return part("M", name, {
    ...Object.fromEntries(pins),
    "3V3": "3V3",
    [name.includes("Pico") ? "VBUS" : "5V"]: "5V",
    GND: "GND",
  });
}

const from = (first: number, count: number): Record<string, number> =>
  Object.fromEntries(LINE_NAMES.slice(0, count).map((line, at) => [line, first + at]));

const PICO: Block = {
  title: "Raspberry Pi Pico",
  notes: ["A Pico or Pico H, with the RP2040. A Pico 2 has another chip."],
  parts: [
    module(
      "Raspberry Pi Pico",
      {
        TX: Pico.SerialOut,
        RX: Pico.SerialIn,
        POUT: Pico.Pout,
        PIN: Pico.Pin,
        DRIVER: Pico.Rs485Driver,
        ...from(Pico.Bus, 6),
        PULL_UPS: Pico.BusPullUps,
      },
      (gpio) => `GPIO${gpio} (pin ${gpio + 1 + Math.floor((gpio + 2) / 4)})`,
    ),
  ],
};

const ESP32_C3: Block = {
  title: "ESP32-C3",
  notes: [
    "Use a board whose USB socket goes to the chip itself, with no USB-serial chip on GPIO20 and GPIO21.",
    "The boot ROM prints on GPIO21, so the 2.2k in RX must be fitted. GPIO2, 8 and 9 must be high at reset.",
    "The chip must be of revision v0.3 or later.",
  ],
  parts: [
    module("ESP32-C3 board, such as a SuperMini", {
      TX: C3.SerialOut,
      RX: C3.SerialIn,
      POUT: C3.Pout,
      PIN: C3.Pin,
      "/DRIVER": C3.Rs485Driver,
      ...from(C3.Data, 4),
      HSK: C3.Hsk,
      BAV: C3.Bav,
      PULL_UPS: C3.BusPullUps,
      "/LAMP": C3.Led,
    }),
    fet("BSS84", "/DRIVER", "DRIVER", "3V3"),
    resistor("10k", "/DRIVER", "3V3"),
    resistor("10k", "PULL_UPS", "3V3"),
    part("CR", "LED", { K: "/LAMP", A: "LAMP" }),
    resistor("680", "LAMP", "3V3"),
  ],
};

const withStockRuntime = (name: string, map: deviceScript.PinMap): Part =>
  module(`${name} (one of these four)`, {
    SCK: map.sck,
    MOSI: map.mosi,
    MISO: map.miso,
    "/SELECT": map.select,
    POUT: map.pout,
    PIN: map.pin,
    PULL_UPS: map.busPullUps,
    "/ACK": map.acknowledge,
    AUTO_ARM: map.armAtFrameStart,
    "/ARM": map.arm,
    "/DISARM": map.disarm,
  });

const DEVICESCRIPT: Block = {
  title: "The board",
  notes: ["Take the one that you have. Its runtime must leave these pins free, as the bare ones do."],
  parts: [
    withStockRuntime("Raspberry Pi Pico", deviceScript.RP2040_PINS),
    withStockRuntime("ESP32", deviceScript.ESP32_PINS),
    withStockRuntime("ESP32-S2 or -S3", deviceScript.ESP32_S2_S3_PINS),
    withStockRuntime("ESP32-C3", deviceScript.ESP32_C3_PINS),
  ],
};

const HELPER: Block = {
  title: "Helper UART",
  notes: [
    "A module with a crystal of 14.7456 MHz, run at 3.3 V. Its pins sink 4 mA: four devices on the bus at most.",
  ],
  parts: [
    part("U", "SC16IS750 module", {
      SCK: "SCK",
      SI: "MOSI",
      SO: "MISO",
      "/CS": "/SELECT",
      "I2C/SPI": "GND",
      "/RESET": "3V3",
      VDD: "3V3",
      VSS: "GND",
      TX: "TX",
      RX: "RX",
      RTS: "/DRIVER",
      ...Object.fromEntries([...LINE_NAMES, "HOLDING", "FRAME"].map((net, pin) => [`IO${pin}`, net])),
    }),
    resistor("10k", "/SELECT", "3V3"),
  ],
};

const POWERED = { "7 GND": "GND", "14 VCC": "3V3" };

export const LATCH: Block = {
  title: "Latch for HSK and BAV",
  notes: ["One flip-flop catches and holds HSK, one arms it, and one turns over at the start of each frame."],
  parts: [
    part("U", "74HC14", {
      "1 1A": "HSK",
      "2 1Y": "/HSK",
      "3 2A": "BAV",
      "4 2Y": "/BAV",
      "5 3A": "/DRIVER",
      "6 3Y": "DRIVER",
      "9 4A": "GND",
      "11 5A": "GND",
      "13 6A": "GND",
      ...POWERED,
    }),
    part("U", "74HC74", {
      "1 /CLR1": "/RELEASE",
      "2 D1": "ARMED",
      "3 CLK1": "/HSK",
      "4 /PRE1": "3V3",
      "5 Q1": "HOLDING",
      "9 Q2": "ARMED",
      "10 /PRE2": "/ARM",
      "11 CLK2": "/BAV",
      "12 D2": "AUTO_ARM",
      "13 /CLR2": "/DISARM",
      ...POWERED,
    }),
    part("U", "74HC74", {
      "1 /CLR1": "3V3",
      "2 D1": "/FRAME",
      "3 CLK1": "/BAV",
      "4 /PRE1": "3V3",
      "5 Q1": "FRAME",
      "6 /Q1": "/FRAME",
      "10 /PRE2": "3V3",
      "11 CLK2": "GND",
      "12 D2": "GND",
      "13 /CLR2": "3V3",
      ...POWERED,
    }),
    fet("BSS138", "HOLDING", "HSK", "GND"),
    resistor("10k", "/BAV", "/RELEASE"),
    resistor("680", "/ACK", "KICK"),
    capacitor("100p", "KICK", "/RELEASE"),
    resistor("10k", "/ARM", "3V3"),
    resistor("10k", "/DISARM", "GND"),
    resistor("10k", "AUTO_ARM", "GND"),
    ...[1, 2, 3].map(() => capacitor("100n", "3V3", "GND")),
  ],
};

/** By the board's folder. */
export const ADAPTERS: Record<string, Circuit> = {
  pico: numbered("oldwire on a Raspberry Pi Pico", [PICO, ...FRONT_END]),
  esp32c3: numbered("oldwire on an ESP32-C3", [ESP32_C3, ...FRONT_END]),
  devicescript: numbered("oldwire on a DeviceScript board", [DEVICESCRIPT, HELPER, LATCH, ...FRONT_END]),
};
