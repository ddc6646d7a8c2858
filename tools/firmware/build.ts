// npm run firmware [-- TARGET...]
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { buildPico } from "./pico";
import { imagePath, readTargets } from "./targets";

try {
  const wanted = process.argv.slice(2);
  wanted.forEach(imagePath);
  for (const target of readTargets()) {
    if (wanted.length > 0 && !wanted.includes(target.name)) continue;
    const image = buildPico(target);
    const path = imagePath(target.name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, image);
    console.log(`${relative(".", path)}: ${image.length} bytes`);
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
