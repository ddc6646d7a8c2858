import type { Command } from "commander";
import { planAttributes } from "../../host/epson/cpm/changes";
import { fileLabel } from "../../host/epson/cpm/directory";
import type { Attributes } from "../../host/epson/cpm/entry";
import { OldwireError } from "../../host/errors";
import { type Context, report } from "../context";
import { addCommand } from "../options";
import { changeDisk, identify } from "./change";
import { type TargetOptions, targetOptions, userOption } from "./target";

export function addAttr(parent: Command, context: Context): void {
  const command = addCommand(
    parent,
    "attr <names...>",
    "set or clear attributes",
    'epson attr "*.COM" --read-only',
  )
    .option("--read-only", "protect the files")
    .option("--no-read-only", "let them be changed")
    .option("--system", "hide them from CP/M's DIR")
    .option("--no-system", "show them there");
  userOption(targetOptions(command), "the user area (default: 0)").action(
    async (names: string[], options: TargetOptions & Attributes & { user?: number }) => {
      if (options.readOnly === undefined && options.system === undefined) {
        throw new OldwireError("usage", "Give --read-only, --no-read-only, --system or --no-system.");
      }
      const { before } = await changeDisk(context, options, "Change", (directory) =>
        planAttributes(directory, directory.find(names, options.user), options),
      );
      const files = before.find(names, options.user);
      const lines = files.map((file) => `${fileLabel(file)} changed`);
      report(context, options, { files: files.map(identify) }, lines);
    },
  );
}
