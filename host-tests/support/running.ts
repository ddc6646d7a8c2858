import { PassThrough } from "node:stream";
import { onTestFinished, vi } from "vitest";
import { oldwire } from "./cli";

export const eventually = (condition) => vi.waitUntil(condition, { timeout: 100000, interval: 2 });

/** Starts a command that runs until it is stopped, and waits until it says that it is ready. */
export async function running(args, options, ready = /Ctrl-C stops/) {
  const stop = new AbortController();
  const command = {
    input: new PassThrough(),
    seen: { out: "", err: "" },
    stop: () => (stop.abort(), command.ended),
  };
  command.ended = oldwire(args, {
    ...options,
    input: command.input,
    signal: stop.signal,
    onOutput: (seen) => (command.seen = seen),
  });
  command.says = (pattern) => eventually(() => pattern.test(command.seen.err + command.seen.out));
  onTestFinished(command.stop);
  await command.says(ready);
  return command;
}
