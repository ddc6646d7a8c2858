// Each byte of an exchange in turn is dropped, corrupted or doubled, in front of each model of drive.
import { describe, expect, test } from "vitest";
import { sleep } from "../../src/host/adapter/scheduler";
import { DiskImage } from "../../src/host/epson/images/disk-image";
import { OldwireError } from "../../src/host/errors";
import { noise, same } from "../support/bytes";
import { driveRig, readAll } from "../support/rigs";

const CONTROLS = [0x01, 0x02, 0x04, 0x05, 0x06, 0x10, 0x15];
const FAULTS = {
  dropped: () => [undefined],
  doubled: (byte) => [byte, byte],
  "with a bit flipped": (byte, at) => [byte ^ (1 << (at % 8))],
  ...Object.fromEntries(CONTROLS.map((control) => [`turned into ${control.toString(16)}`, () => [control]])),
};

// Track 4, sector 6 of drive 1, holding every control character: the worst case for a receiver out of step.
const SECTOR = 4 * 64 + 5;
const DATA = noise(128, 7);
DATA.set([0x04, ...CONTROLS, 0x04, 0x31, 0x31, 0x23, 0x05]);
const BEFORE = noise(327680, 8);

async function faultyRig(model, fault, position) {
  const image = new DiskImage();
  image.bytes.set(BEFORE);
  const rig = await driveRig({ model, image });
  rig.count = 0;
  rig.cable.fromAdapter.fault = rig.cable.toAdapter.fault = (byte) =>
    rig.count++ === position ? fault(byte, position) : [byte];
  return rig;
}

const reported = (error) => {
  expect(error).toBeInstanceOf(OldwireError);
  return undefined;
};

describe.each(["tf20", "pf10"])("%s", (model) => {
  test.each(Object.keys(FAULTS))("a read with each byte %s", async (name) => {
    let right = 0;
    for (let position = 0; position < 165; position++) {
      const rig = await faultyRig(model, FAULTS[name], position);
      rig.image.writeSector(SECTOR, DATA);
      const request = { destination: 0x31, source: 0x23, code: 0x77, text: Uint8Array.of(1, 4, 6) };
      const replies = await rig.adapter.epsp.request(request, { replyTimeoutMs: 15000 }).catch(reported);
      expect(rig.count).toBeGreaterThan(position);
      expect(rig.clock.now()).toBeLessThan(25e6);
      if (replies)
        expect(
          replies.map(({ text }) => [...text]),
          `byte ${position}`,
        ).toEqual([[...DATA, 0]]);
      right += Number(!!replies);
      await sleep(rig.clock, 5000);
      expect(rig.requests.length, `byte ${position}`).toBeLessThanOrEqual(1);
      // Straight afterwards, other sectors come back as themselves.
      const next = await readAll(rig.drive, [SECTOR + 1, SECTOR + 9]);
      expect(next).toEqual([rig.image.readSector(SECTOR + 1), rig.image.readSector(SECTOR + 9)]);
    }
    expect(right).toBeGreaterThanOrEqual(155);
  });

  test.each(Object.keys(FAULTS))(
    "a write, with its reset, flush and read-back, with each byte %s",
    async (name) => {
      const after = BEFORE.slice();
      after.set(DATA, SECTOR * 128);
      const length = 2 * 34 + 166 + 3 * 34 + 165;
      let right = 0;
      for (let position = 0; position < length; position++) {
        const rig = await faultyRig(model, FAULTS[name], position);
        const written = await rig.drive.write(new Map([[SECTOR, DATA]])).then(() => true, reported);
        expect(rig.count).toBeGreaterThan(position);
        expect(rig.clock.now()).toBeLessThan(30e6);
        await sleep(rig.clock, 5e6);
        expect(
          rig.requests.filter(({ code }) => code === 0x78).length,
          `byte ${position}`,
        ).toBeLessThanOrEqual(1);
        expect(
          same(rig.image.bytes, after) || (!written && same(rig.image.bytes, BEFORE)),
          `byte ${position}`,
        ).toBe(true);
        right += Number(!!written);
      }
      expect(right).toBe(length);
    },
  );
});
