// npm run firmware [-- TARGET...]
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { buildDeviceScript } from "./devicescript";
import { buildEsp32c3 } from "./esp32c3";
import { buildPico } from "./pico";
import { type NativeTarget, imagePath, readTargets } from "./targets";

const NATIVE: Record<string, (target: NativeTarget) => Buffer> = { pico: buildPico, esp32c3: buildEsp32c3 };

try {
  const wanted = process.argv.slice(2);
  wanted.forEach(imagePath);
  for (const target of readTargets()) {
    if (wanted.length > 0 && !wanted.includes(target.name)) continue;
    const image =
      target.route === "native" ? NATIVE[target.name](target as NativeTarget) : buildDeviceScript(target);
    const path = imagePath(target.name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, image);
    console.log(`${relative(".", path)}: ${image.length} bytes`);
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
