import type { Command } from "commander";
import { planRemove } from "../../host/epson/cpm/changes";
import { fileLabel } from "../../host/epson/cpm/directory";
import { type Context, report } from "../context";
import { addCommand, yesOption } from "../options";
import { changeDisk, identify } from "./change";
import { type TargetOptions, targetOptions, userOption } from "./target";

export function addRm(parent: Command, context: Context): void {
  const command = addCommand(parent, "rm <names...>", "erase files", 'epson rm "*.BAK" 3:OLD.DAT');
  command.option("--force", "erase read-only files too");
  yesOption(userOption(targetOptions(command), "the user area (default: 0)")).action(
    async (names: string[], options: TargetOptions & { user?: number; force?: boolean }) => {
      const { lost } = await changeDisk(context, options, "Erase", (directory) =>
        planRemove(directory, directory.find(names, options.user), options),
      );
      const lines = lost.map((file) => `${fileLabel(file)} erased`);
      report(context, options, { files: lost.map(identify) }, lines);
    },
  );
}
