// DeviceScript's compiler wants a project folder of its own, and writes its library there.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, runPackageScript } from "../run";
import type { Target } from "./targets";

export function buildDeviceScript(target: Target): Buffer {
  const work = join(ROOT, "build", target.name);
  rmSync(work, { recursive: true, force: true });
  mkdirSync(work, { recursive: true });
  for (const path of ["src/core", dirname(target.entry)])
    cpSync(join(ROOT, path), join(work, path), { recursive: true });
  cpSync(join(ROOT, target.board, "services"), join(work, "services"), { recursive: true });
  writeFileSync(join(work, "devsconfig.json"), "{}");
  writeFileSync(join(work, "src/main.ts"), `import "../${target.entry.replace(/\.ts$/, "")}";`);
  runPackageScript("@devicescript/cli/devicescript", ["build"], work);
  return readFileSync(join(work, ".devicescript/bin/bytecode.devs"));
}
