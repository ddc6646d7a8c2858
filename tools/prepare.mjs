// npm runs this for an install from git. It builds what the machine's compilers allow, and installs nothing.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

const succeeds = (script, ...args) =>
  spawnSync(process.execPath, [`node_modules/${script}`, ...args], { stdio: ["ignore", 2, 2] }).status === 0;

// "npm pack" has built everything already, and must not go on without an image.
if (process.env.npm_command !== "pack") {
  if (!succeeds("typescript/bin/tsc", "-p", "tsconfig.build.json")) process.exit(1);
  for (const { name } of JSON.parse(readFileSync("devs.json", "utf8")).targets) {
    if (!succeeds("tsx/dist/cli.mjs", "tools/firmware/build.ts", name))
      console.error(`Going on without the ${name} firmware.`);
  }
}
