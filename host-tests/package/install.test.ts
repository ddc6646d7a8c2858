// Installs the package outside the checkout, as a user would. It needs the registry, and a finished build.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/run";
import { scratch } from "../support/cli";

function install(at, source, env = process.env) {
  at("package.json", "{}");
  execFileSync("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", source], {
    cwd: at(),
    env,
    stdio: "pipe",
  });
  const oldwire = (...args) =>
    spawnSync(at("node_modules/.bin/oldwire"), args, { cwd: at(), encoding: "utf8" });
  expect(oldwire("demo").stdout).toContain("byte for byte");
  expect([oldwire("epson", "get", "--sim", "-o", "out").status, existsSync(at("out/README.TXT"))]).toEqual([
    0,
    true,
  ]);
  return oldwire;
}

test("the packed file has the command line, the typed library and every image", () => {
  const at = scratch();
  const [{ filename }] = JSON.parse(
    execFileSync("npm", ["pack", "--json", "--ignore-scripts", "--pack-destination", at()], {
      cwd: ROOT,
      encoding: "utf8",
      stdio: "pipe",
    }),
  );
  install(at, at(filename));
  expect(readdirSync(at("node_modules/oldwire/dist/firmware"))).toEqual([
    "oldwire-esp32c3.bin",
    "oldwire-pico.uf2",
    "oldwire.devs",
  ]);
  expect(existsSync(at("node_modules/jacdac-ts"))).toBe(false);
  at(
    "main.mts",
    `import { Adapter, HostLinkPlc, SimulatedAdapter, SimulatedCqm1h } from "oldwire";
     const board = new SimulatedAdapter();
     new SimulatedCqm1h(board);
     const words: number[] = await new HostLinkPlc((await Adapter.open(board.connect())).ascii).read("DM0");
     console.log(words[0]);`,
  );
  const node = (...args) => spawnSync(process.execPath, args, { cwd: at(), encoding: "utf8" }).stdout;
  const options = [
    "--strict",
    "--module",
    "node20",
    "--types",
    "node",
    "--typeRoots",
    join(ROOT, "node_modules/@types"),
  ];
  expect(node(join(ROOT, "node_modules/typescript/bin/tsc"), ...options, "main.mts")).toBe("");
  expect(node("main.mjs")).toBe("4660\n");
});

test.runIf(process.env.OLDWIRE_LONG)(
  "a git install with no cross-compiler succeeds, and flash says what is missing",
  () => {
    const at = scratch();
    mkdirSync(at("bin"));
    for (const folder of process.env.PATH.split(delimiter).filter(
      (path) => existsSync(path) && !path.includes("node_modules/.bin"),
    ))
      for (const name of readdirSync(folder).filter((name) => !/^(arm-none|riscv64)/.test(name)))
        if (!readdirSync(at("bin")).includes(name)) symlinkSync(join(folder, name), at(`bin/${name}`));
    const oldwire = install(at, `git+${pathToFileURL(ROOT)}`, { ...process.env, PATH: at("bin") });
    expect(oldwire("flash", "pico").stderr).toMatch(/oldwire-pico.uf2 was not built.*gcc-arm-none-eabi/);
  },
);
