import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { imagePath } from "../firmware/targets";
import { run } from "../run";
import type { Figure } from "./figure";

/** On Linux, maxRSS starts at the size of the parent that forked, which is the benchmark's own. */
const PEAK_KIB =
  process.platform === "linux"
    ? `/VmHWM:\\s*(\\d+)/.exec(require("fs").readFileSync("/proc/self/status", "utf8"))[1]`
    : "process.resourceUsage().maxRSS";

/** Runs the built command line, and returns its peak resident memory in MB and its time in seconds. */
export function measureCommand(args: (folder: string) => string[]): { megabytes: number; seconds: number } {
  const folder = mkdtempSync(join(tmpdir(), "oldwire-bench-"));
  try {
    const [probe, result] = [join(folder, "probe.js"), join(folder, "peak")];
    const record = `require("fs").writeFileSync(${JSON.stringify(result)}, String(${PEAK_KIB}))`;
    writeFileSync(probe, `process.on("exit", () => ${record});`);
    const command = ["--require", probe, "dist/cli/oldwire.js", ...args(folder)];
    const start = performance.now();
    run(process.execPath, command);
    return {
      megabytes: (Number(readFileSync(result, "utf8")) * 1024) / 1e6,
      seconds: (performance.now() - start) / 1000,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function sizeFigures(): Figure[] {
  return [
    {
      key: "picoUf2KiB",
      label: "Pico image, as a UF2 file",
      value: statSync(imagePath("pico")).size / 1024,
      unit: "KiB",
      atMost: 128,
    },
    {
      key: "cliPeakMB",
      label: "Command line, peak memory in a whole backup",
      value: measureCommand((folder) => ["epson", "backup", join(folder, "disk.imd"), "--sim"]).megabytes,
      unit: "MB",
      atMost: 150,
    },
  ];
}
