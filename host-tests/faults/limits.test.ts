// The size limits that the manual states.
import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { fails, scratch, tree } from "../support/cli";

const MIB = 1 << 20;

// The files are sparse. The larger is more than Node can read at once, so its refusal has come before any read.
test.each([16 * MIB + 1, 3000 * MIB])("an image, or a file to send, of %i bytes is refused", async (size) => {
  const [at, disk] = [scratch(), scratch()];
  truncateSync(at("big.img", ""), size);
  const refusal = new RegExp(`big.img has ${size.toLocaleString("en-US")} bytes`);
  await fails(["epson", "ls", "--image", at("big.img")], refusal);
  await fails(["epson", "put", at("big.img"), "--sim"], refusal);
  await fails(["hexbus", "put", at("big.img"), "--sim", disk()], refusal);
  expect(tree(disk())).toEqual({});
});

test.each(["epson", "hexbus"])("%s decode refuses a line of over 1 MiB", async (bus) => {
  await fails([bus, "decode", scratch()("capture.txt", "0".repeat(MIB + 1))], /line of over a million/);
});
