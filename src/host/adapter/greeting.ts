import {
  Ability,
  BoardKind,
  FIRMWARE_MAJOR,
  FIRMWARE_MINOR,
  FIRMWARE_PATCH,
  GreetingField,
  StartCause,
} from "../../core/link/messages";
import { fromLittleEndian } from "../bytes";

/** Of the firmware that comes with this library, and of the library. */
export const FIRMWARE_VERSION: string = [FIRMWARE_MAJOR, FIRMWARE_MINOR, FIRMWARE_PATCH].join(".");

const ABILITIES = {
  "epsp-master": Ability.EpspMaster,
  "epsp-slave": Ability.EpspSlave,
  "pin-pout": Ability.PinPout,
  "serial-tap": Ability.SerialTap,
  "hexbus-master": Ability.HexbusMaster,
  "hexbus-peripheral": Ability.HexbusPeripheral,
  "hexbus-listener": Ability.HexbusListener,
  "ascii-frames": Ability.AsciiFrames,
  "boot-loader": Ability.BootLoader,
} as const;

export type AbilityName = keyof typeof ABILITIES;

const BOARDS: Partial<Record<number, string>> = {
  [BoardKind.Simulator]: "simulator",
  [BoardKind.Cable]: "cable",
  [BoardKind.Rp2040]: "rp2040",
  [BoardKind.Esp32c3]: "esp32c3",
  [BoardKind.DeviceScript]: "devicescript",
};

const START_CAUSES: Partial<Record<number, Greeting["startCause"]>> = {
  [StartCause.Watchdog]: "watchdog",
  [StartCause.Fault]: "fault",
  [StartCause.NoHelper]: "no-helper",
};

export interface Greeting {
  linkVersion: number;
  firmwareVersion: string;
  board: string;
  /** Why the firmware last started. */
  startCause: "power-on" | "watchdog" | "fault" | "no-helper";
  abilities: AbilityName[];
  /** The longest message payload that the adapter takes. */
  maxMessage: number;
}

/** Ignores abilities and trailing fields that it does not know, so that newer firmware works too. */
export function parseGreeting(bytes: Uint8Array): Greeting {
  const abilities = fromLittleEndian(bytes, GreetingField.Abilities, 4);
  return {
    linkVersion: bytes[GreetingField.LinkVersion],
    firmwareVersion: bytes.subarray(GreetingField.Firmware, GreetingField.Firmware + 3).join("."),
    board: BOARDS[bytes[GreetingField.Board]] ?? `board ${bytes[GreetingField.Board]}`,
    startCause: START_CAUSES[bytes[GreetingField.StartCause]] ?? "power-on",
    abilities: (Object.keys(ABILITIES) as AbilityName[]).filter((name) => abilities & ABILITIES[name]),
    maxMessage: fromLittleEndian(bytes, GreetingField.MaxMessage, 3),
  };
}
