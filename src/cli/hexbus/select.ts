import { Option } from "commander";
import { OldwireError } from "../../host/errors";
import { globMatcher } from "../../host/glob";
import { printable } from "../../host/text";
import type { HexbusMaster } from "../../host/ti/master";
import { listFiles } from "../../host/ti/storage";

export const typeOption = (byDefault: string): Option =>
  new Option("--type <kind>", `how the file is stored (default: ${byDefault})`).choices([
    "program",
    "display",
    "internal",
    "raw",
  ]);

/** Turns wildcards into the names of files. A device is asked for its catalog only if there are any. */
export async function expandNames(
  master: HexbusMaster,
  device: number,
  patterns: readonly string[],
): Promise<string[]> {
  const names: string[] = [];
  for (const pattern of patterns) {
    if (pattern.trim() === "") throw new OldwireError("usage", "A file's name cannot be empty.");
    if (!/[*?]/.test(pattern)) {
      names.push(pattern);
      continue;
    }
    const folder = pattern.slice(0, pattern.lastIndexOf("/") + 1);
    const matches = globMatcher(pattern.slice(folder.length));
    const found = (await listFiles(master, device, folder)).filter(
      ({ name, isFolder }) => !isFolder && matches(name),
    );
    if (found.length === 0 && pattern !== "*")
      throw new OldwireError("not-found", `No file matches "${printable(pattern)}". List the files with ls.`);
    for (const { name } of found) names.push(folder + name);
  }
  return [...new Set(names)];
}
