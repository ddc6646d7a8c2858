import { Adapter } from "../../src/host/adapter/adapter";
import { EpsonDrive } from "../../src/host/epson/drive";
import { demoDisk } from "../../src/sim/epson/demo-disk";
import { SimulatedDiskUnit } from "../../src/sim/epson/disk-unit";
import { SimulatedAdapter } from "../../src/sim/simulated-adapter";
import { EmulatedDeviceScript } from "../../tools/emulator/emulated-devicescript";
import { EmulatedEsp32c3 } from "../../tools/emulator/emulated-esp32c3";
import { EmulatedPico } from "../../tools/emulator/emulated-pico";

export const BOARDS = {
  node: async () => new SimulatedAdapter(),
  pico: () => EmulatedPico.plugIn(),
  esp32c3: () => EmulatedEsp32c3.plugIn(),
};

/** With the slow one, which keeps none of the others' pace. */
export const EVERY_BOARD = { ...BOARDS, devicescript: () => EmulatedDeviceScript.plugIn() };

export async function openRig(board = new SimulatedAdapter()) {
  const pipe = board.connect();
  return { board, pipe, clock: board.clock, cable: board.cable, adapter: await Adapter.open(pipe) };
}

/** Puts a drive on a board's cable. `requests` lists what the drive has carried out. */
export function attachDrive(board, { image = demoDisk(), ...options } = {}) {
  const unit = new SimulatedDiskUnit(board.clock, board.cable, { disks: [image], instant: true, ...options });
  const requests = [];
  unit.onRequest = (request) => requests.push(request);
  return { board, unit, image, requests };
}

export async function driveRig(options) {
  const rig = await openRig();
  return { ...rig, ...attachDrive(rig.board, options), drive: new EpsonDrive(rig.adapter.epsp, "A") };
}

export async function readAll(disk, indexes) {
  const sectors = [];
  for await (const { data } of disk.read(indexes)) sectors.push(data);
  return sectors;
}
