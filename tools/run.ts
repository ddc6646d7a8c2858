import { spawnSync } from "node:child_process";
import { join } from "node:path";

export const ROOT = join(__dirname, "..");

/** Runs a program in the project's root and returns what it printed. Throws with that text if it fails. */
export function run(program: string, args: readonly string[], cwd: string = ROOT): string {
  const result = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
  if (result.error) {
    throw new Error(`${program} did not start (${result.error.message}). "npm run setup" installs it.`);
  }
  if (result.status !== 0) throw new Error(`${program} failed:\n${result.stdout}${result.stderr}`);
  return result.stdout;
}

/** Runs a script of an npm package without a shell, which Windows would need for its `.cmd` wrapper. */
export function runPackageScript(script: string, args: readonly string[], cwd: string = ROOT): string {
  return run(process.execPath, [join(ROOT, "node_modules", script), ...args], cwd);
}
