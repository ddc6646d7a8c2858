// What the commands that record and decode captures have in common.
import { closeSync, fsyncSync, openSync, writeFileSync } from "node:fs";
import { throwIfCancelled } from "../host/errors";
import { withFile } from "../host/node/files";
import { LineSplitter, readLineBatches } from "../host/node/lines";
import type { Context } from "./context";
import { inputChunks } from "./keyboard";

/** Holds what it is given until `flush`, and never throws from `add`, which runs in the middle of receiving. */
export class LineFile {
  private readonly descriptor: number;
  private lines: string[] = [];

  constructor(private readonly path: string) {
    this.descriptor = withFile("write", path, () => openSync(path, "w"));
  }

  add(line: string): void {
    this.lines.push(`${line}\n`);
  }

  flush(): void {
    const text = this.lines.join("");
    this.lines = [];
    if (text !== "") withFile("write", this.path, () => writeFileSync(this.descriptor, text));
  }

  close(): void {
    try {
      this.flush();
      withFile("write", this.path, () => fsyncSync(this.descriptor));
    } finally {
      closeSync(this.descriptor);
    }
  }
}

export async function* inputLineBatches(context: Context): AsyncGenerator<string[]> {
  const splitter = new LineSplitter("The input");
  for await (const chunk of inputChunks(context, false)) yield splitter.add(chunk);
  yield splitter.end();
}

/** Reads a file, or standard input for `-`, no faster than the output is taken. False if its reader left. */
export async function forEachLine(
  context: Context,
  path: string,
  onLine: (line: string) => void,
): Promise<boolean> {
  for await (const lines of path === "-" ? inputLineBatches(context) : readLineBatches(path)) {
    for (const line of lines) onLine(line);
    if (!(await context.terminal.drained())) return false;
    throwIfCancelled(context.terminal.signal);
  }
  return true;
}

const FLUSH_MS = 250;

/** Calls `tick` four times a second until `task` ends. A failure of `tick` stops the task. */
export async function whileTicking(
  context: Context,
  tick: () => void,
  task: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const failed = new AbortController();
  const timer = setInterval(() => {
    try {
      tick();
    } catch (error) {
      failed.abort(error);
    }
  }, FLUSH_MS);
  await task(AbortSignal.any([context.terminal.signal, failed.signal])).finally(() => clearInterval(timer));
  failed.signal.throwIfAborted();
}
