// The simulated drives must be as awkward as the real ones, or the other tests prove little.
import { expect, test } from "vitest";
import { sleep } from "../../src/host/adapter/scheduler";
import { SerialCable } from "../../src/sim/serial-line";
import { VirtualClock } from "../../src/sim/virtual-clock";
import { bytes, noise, toHex } from "../support/bytes";
import { attachDrive, driveRig } from "../support/rigs";

async function isSelected(model, opening, gapMicros, rest = "31 31 20 05") {
  const clock = new VirtualClock();
  const cable = new SerialCable(clock);
  attachDrive({ clock, cable }, { model });
  const heard = [];
  cable.toAdapter.onByte((byte) => heard.push(byte));
  cable.fromAdapter.send(bytes(opening));
  clock.after(260 * (bytes(opening).length - 1) + gapMicros, () => cable.fromAdapter.send(bytes(rest)));
  await sleep(clock, 50000);
  return toHex(heard);
}

test.each([
  ["tf20", "04", 150, ""],
  ["tf20", "04", 400, "06"],
  ["tf20", "04 04", 2500, "06"],
  ["tf20", "04", 2900, ""],
  ["tf20", "04 04 04", 1260, ""],
  ["pf10", "04 04 04", 0, "06"],
  ["pf10", "04", 20000, "06"],
])("a %s given %s, then P1 %d us later, answers %j", async (model, opening, gap, answer) => {
  expect(await isSelected(model, opening, gap)).toBe(answer);
});

test("00 as P1 and another unit's id are ignored, and a missing ENQ gets NAK", async () => {
  const answers = ["00 31 20 05", "31 32 20 05", "31 31 20 55"].map((rest) =>
    isSelected("tf20", "04", 1260, rest),
  );
  expect(await Promise.all(answers)).toEqual(["", "", "15"]);
});

async function commandRig(model) {
  const rig = await driveRig({ model });
  const request = (code, text, options) =>
    rig.adapter.epsp.request({ destination: 0x31, source: 0x20, code, text: Uint8Array.from(text) }, options);
  return { ...rig, request, reply: async (code, text) => (await request(code, text))[0].text };
}

test("writes are cached: a reset loses them, a flush keeps them, and type 2 ruins their neighbours", async () => {
  const { reply, image } = await commandRig("tf20");
  await reply(0x78, [1, 0, 1, 0, ...noise(128)]);
  await reply(0x0d, [0]);
  await reply(0x79, [0]);
  expect(image.sector(0)[0]).toBe(0xe5);
  await reply(0x78, [1, 0, 1, 0, ...noise(128)]);
  await reply(0x79, [0]);
  expect(image.readSector(0)).toEqual(noise(128));
  await reply(0x78, [1, 1, 2, 2, ...noise(128, 2)]);
  await reply(0x79, [0]);
  expect(image.readSector(64)).toEqual(noise(128));
});

test("an empty drive gets a one-byte reply from a TF-20, and a full one from a PF-10", async () => {
  expect(toHex(await (await commandRig("tf20")).reply(0x77, [2, 0, 1]))).toBe("FC");
  expect(await (await commandRig("pf10")).reply(0x77, [2, 0, 1])).toHaveLength(129);
});

test.each([
  ["tf20", 40, [0x20, 0x31, 0x20]],
  ["pf10", 41, [0x20, 0x20, 0x20]],
])("a %s formats in %d replies", async (model, count, destinations) => {
  const replies = await (await commandRig(model)).request(0x7c, [1], { expect: "series" });
  expect([replies.length, toHex(replies.at(-1).text)]).toEqual([count, "FF FF 00"]);
  expect(replies.slice(0, 3).map(({ destination }) => destination)).toEqual(destinations);
});

test("a PF-10 rejects the file level, and cannot read after a reset with a byte other than zero", async () => {
  const { request, reply } = await commandRig("pf10");
  await expect(request(0x0f, noise(15))).rejects.toMatchObject({ failure: "header-rejected" });
  await reply(0x0d, [1]);
  expect((await reply(0x77, [1, 0, 1])).at(-1)).toBe(0xfa);
});
