// Stands in for the RP2040's boot ROM, which rp2040js does not ship: takes a UF2, and starts its second stage.
import type { RP2040 } from "rp2040js";
import { boot2Checksum } from "../../firmware/pico";
import { insist } from "../silicon-error";

const FLASH_START = 0x10000000;
const RAM_START = 0x20000000;
const BOOT2_IN_RAM = 0x20041f00;
const PAGE = 256;

export function flashFromUf2(uf2: Buffer): Buffer {
  const count = uf2.length / 512;
  const flash = Buffer.alloc(count * PAGE);
  for (let index = 0; index < count; index++) {
    const block = uf2.subarray(index * 512, (index + 1) * 512);
    const word = (at: number): number => block.readUInt32LE(4 * at);
    insist(word(0) === 0x0a324655 && word(1) === 0x9e5d5157 && word(127) === 0x0ab16f30, "not a UF2 block");
    insist(word(2) === 0x2000 && word(7) === 0xe48bff56, "the UF2 is not for an RP2040");
    insist(word(4) === PAGE && word(5) === index && word(6) === count, "the UF2's blocks are miscounted");
    block.copy(flash, word(3) - FLASH_START, 32, 32 + PAGE);
  }
  return flash;
}

/** The ROM's table of functions, with reset_usb_boot alone in it. Each function is a breakpoint and a return. */
export function provideRomFunctions(mcu: RP2040, onUsbBoot: () => void): void {
  const [TABLE, LOOK_UP, USB_BOOT] = [0x80, 0x100, 0x104];
  mcu.bootrom[0x14 / 4] = TABLE;
  mcu.bootrom[0x18 / 4] = LOOK_UP + 1;
  // "bkpt 0; bx lr", and "bkpt 1; b ."
  mcu.bootrom.set([0x4770be00, 0xe7febe01], LOOK_UP / 4);
  mcu.onBreak = (code) => {
    const { registers } = mcu.core;
    if (code === 1) return onUsbBoot();
    insist(registers[0] === TABLE && registers[1] === 0x4255, "a ROM function other than UB was asked for");
    registers[0] = USB_BOOT + 1;
  };
}

export function enterSecondStage(mcu: RP2040, flash: Buffer): void {
  insist(
    boot2Checksum(flash.subarray(0, PAGE - 4)) === flash.readUInt32LE(PAGE - 4),
    "bad second-stage checksum",
  );
  mcu.flash.set(flash);
  // RAM does not start out as zeros.
  mcu.sram.fill(0xa7);
  mcu.sram.set(flash.subarray(0, PAGE), BOOT2_IN_RAM - RAM_START);
  mcu.core.SP = BOOT2_IN_RAM;
  mcu.core.LR = 0;
  mcu.core.PC = BOOT2_IN_RAM;
}
