import type { Change } from "../../host/epson/cpm/changes";
import { type CpmFile, type Directory, fileLabel } from "../../host/epson/cpm/directory";
import { applyChange } from "../../host/epson/cpm/file-system";
import { type Context, confirm } from "../context";
import { withProgress } from "../progress";
import { type TargetOptions, withDirectory } from "./target";

export function identify({ name, user }: CpmFile): { name: string; user: number } {
  return { name, user };
}

/** Plans a change, asks before it loses any file, and makes it. `verb` says how the files would be lost. */
export function changeDisk(
  context: Context,
  options: TargetOptions,
  verb: string,
  plan: (directory: Directory) => Change,
): Promise<Change> {
  return withDirectory(context, options, "write", async (directory, disk) => {
    const change = plan(directory);
    if (change.lost.length > 0) {
      await confirm(context, options, `${verb} ${change.lost.map(fileLabel).join(", ")} on ${disk.name}?`);
    }
    await withProgress(context, "Writing and checking", (task) => applyChange(disk, change, task));
    return change;
  });
}
