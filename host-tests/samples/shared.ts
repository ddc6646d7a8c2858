import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tools/run";

export const shared = (path) => join(process.env.OLDWIRE_SHARED ?? join(ROOT, "..", "shared"), path);
export const epsonSample = (name) => shared(`samples/epson/${name}`);

/** The real PX-4 capture in the EPSP primer, as a wire script with the PX-4 as ">". */
export function primerScript() {
  const lines = readFileSync(shared("specs/epsp-primer.txt"), "utf8").matchAll(/^([12])>([0-9A-F ]+)/gm);
  return [...lines].map(([, side, hex]) => `${side === "1" ? ">" : "<"} ${hex}`).join("\n");
}

/** A D88 sample's sectors, taken out with none of our code: they lie in order, behind headers of 16 bytes. */
export function rawBytesOf(name) {
  const file = readFileSync(epsonSample(name));
  if (!name.endsWith(".d88")) return file;
  return Buffer.concat(
    Array.from({ length: 1280 }, (_, n) => file.subarray(0x2c0 + n * 272, 0x2c0 + n * 272 + 256)),
  );
}

/** Epson's HX-20 ROM talking to Epson's TF-20 software, as a wire script with the HX-20 as ">". */
export function hx20TraceScript() {
  const trace = readFileSync(epsonSample("hx20-tf20-emulated.trace.txt"), "utf8");
  return trace.replace(/^#.*|^[\d.]+ /gm, "").replace(/^> 04 04 /gm, "> 04\n> 04 ");
}
