import { type Command, Option } from "commander";
import { Adapter } from "../host/adapter/adapter";
import { openAdapter, openCable } from "../host/node/connect";
import { type Context, warn } from "./context";

export interface PortOptions {
  port?: string;
  cable?: string;
}

export function portOptions(command: Command): Command {
  return command
    .option("--port <path>", "the adapter's serial port (default: the one that is plugged in)")
    .addOption(new Option("--cable <path>", "a plain RS-232 port, with no adapter").conflicts("port"));
}

export async function connect(context: Context, options: PortOptions): Promise<Adapter> {
  if (options.cable !== undefined) return openCable(options.cable);
  const adapter = await (context.openPort
    ? Adapter.open(context.openPort(options.port))
    : openAdapter(options.port));
  const { startCause } = adapter.greeting;
  if (startCause !== "power-on") {
    warn(
      context,
      `The adapter has restarted by itself (${startCause}) since it was plugged in. Please report this.`,
    );
  }
  return adapter;
}
