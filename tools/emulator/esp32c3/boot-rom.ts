// The checks that the boot ROM makes of an image, by ESP-IDF's esp_app_format.h. The ROM itself is not run.
import { createHash } from "node:crypto";
import { insist } from "../silicon-error";

const IRAM_TO_DRAM = 0x700000;
const [RAM_START, ROM_DATA] = [0x3fc80000, 0x3fccae00];

export function loadImage(flash: Buffer): { segments: { address: number; data: Buffer }[]; entry: number } {
  insist(flash[0] === 0xe9 && flash.readUInt16LE(12) === 5, "the image is not for an ESP32-C3");
  const segments = [];
  let [at, checksum] = [24, 0xef];
  while (segments.length < flash[1]) {
    const [address, length] = [flash.readUInt32LE(at), flash.readUInt32LE(at + 4)];
    const start = address >= 0x40000000 ? address - IRAM_TO_DRAM : address;
    insist(
      start >= RAM_START && start + length <= ROM_DATA && length % 4 === 0,
      "a segment is outside free RAM, or not whole words",
    );
    const data = flash.subarray(at + 8, (at += 8 + length));
    checksum = data.reduce((sum, byte) => sum ^ byte, checksum);
    segments.push({ address, data });
  }
  const end = (at | 15) + 1;
  insist(flash[end - 1] === checksum, "the image's checksum is wrong");
  insist(
    createHash("sha256")
      .update(flash.subarray(0, end))
      .digest()
      .equals(flash.subarray(end, end + 32)),
    "the image's digest is wrong",
  );
  return { segments, entry: flash.readUInt32LE(4) };
}
