import type { Command } from "commander";
import type { Adapter } from "../../host/adapter/adapter";
import { CaptureWriter } from "../../host/epson/capture/format";
import { OldwireError } from "../../host/errors";
import { plural } from "../../host/text";
import { LineFile, whileTicking } from "../capture-file";
import { type PortOptions, connect, portOptions, untilStopped, using } from "../connect";
import { type Context, type OutputOptions, warn } from "../context";
import { addCommand, jsonOption, yesOption } from "../options";
import { printingDecoder } from "./decode";
import { confirmOverwrite } from "../output-file";

interface SniffOptions extends PortOptions, OutputOptions {
  output?: string;
}

async function sniff(
  context: Context,
  options: SniffOptions,
  adapter: Adapter,
  file: LineFile | undefined,
): Promise<void> {
  const decoder = printingDecoder(context, options);
  const writer = new CaptureWriter((line) => file?.add(line));
  const counts = [0, 0];
  const stopListening = await adapter.tapSerial((byte) => {
    counts[byte.side - 1]++;
    writer.add(byte);
    decoder.add(byte);
  });
  warn(context, `Listening on ${adapter.name}. Ctrl-C stops.`);
  const flush = (): void => {
    writer.flush();
    file?.flush();
  };
  try {
    await whileTicking(context, flush, (signal) => untilStopped(adapter, signal));
    await stopListening();
  } finally {
    writer.flush();
    decoder.end();
  }
  const hint = counts.includes(0) ? " Each direction needs a receiver: the data input, and PIN." : "";
  warn(context, `Heard ${plural(counts[0], "byte")} on receiver 1 and ${counts[1]} on receiver 2.${hint}`);
}

export function addSniff(parent: Command, context: Context): void {
  const command = addCommand(
    parent,
    "sniff",
    "listen to both directions of a line, without driving it",
    "epson sniff -o boot.txt",
  )
    .option("-o, --output <file>", "save a timed capture")
    .option("--second-cable <path>", "with --cable: the port on the line's other direction");
  yesOption(jsonOption(portOptions(command))).action(async (options: SniffOptions) => {
    if ((options.cable === undefined) !== (options.secondCable === undefined)) {
      throw new OldwireError(
        "usage",
        "Listening without an adapter takes two ports: --cable and --second-cable.",
      );
    }
    if (options.output !== undefined) await confirmOverwrite(context, options, options.output);
    await using(await connect(context, options), async (adapter) => {
      const file = options.output === undefined ? undefined : new LineFile(options.output);
      await sniff(context, options, adapter, file).finally(() => file?.close());
    });
  });
}
