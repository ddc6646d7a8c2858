import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/host/bytes";
import type { Figure } from "./figure";
import { measureCommand } from "./sizes";

function secondsToList(bus: string, files: number): number {
  return measureCommand((scratch) => {
    const folder = join(scratch, "served");
    mkdirSync(folder);
    for (const index of range(0, files)) writeFileSync(join(folder, `F${index}.TXT`), "text\r\n");
    return [bus, "ls", "--sim", folder];
  }).seconds;
}

export function folderFigures(): Figure[] {
  return ["epson", "hexbus"].map((bus) => ({
    key: `${bus}FolderRatio`,
    label: `${bus} ls of a served folder, 5,000 files over 500: time`,
    value: secondsToList(bus, 5000) / secondsToList(bus, 500),
    unit: "x",
    atMost: 10,
  }));
}
