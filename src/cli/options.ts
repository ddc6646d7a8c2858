import { type Command, InvalidArgumentError } from "commander";

/** A parser for a whole number, in decimal or with 0x. */
export function integer(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^(\d+|0x[0-9a-f]+)$/i.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** Adds a command, with an example for its help. */
export function addCommand(parent: Command, usage: string, description: string, example: string): Command {
  return parent
    .command(usage)
    .description(description)
    .addHelpText("after", `\nExample:\n  oldwire ${example}`);
}

export function jsonOption(command: Command): Command {
  return command.option("--json", "print the result as JSON");
}

export function yesOption(command: Command): Command {
  return command.option("-y, --yes", "overwrite or erase without asking");
}
