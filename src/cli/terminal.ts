import { createInterface } from "node:readline";
import type { Readable } from "node:stream";

/** All that a command sees of the person running it. */
export interface Terminal {
  /** Results. */
  out: (text: string) => void;
  /** Progress, warnings and errors. */
  err: (text: string) => void;
  /** True if `err` is a screen, on which a line can be redrawn. */
  readonly live: boolean;
  /** Reads a line of the user's, or gives undefined if nobody is there to ask. */
  ask(question: string): Promise<string | undefined>;
  /** Standard input. With `raw`, keys come as they are typed, Ctrl-C among them. */
  input(raw: boolean): Readable;
  /** The size of the screen that `out` writes to, if it is one. */
  size(): { columns: number; rows: number } | undefined;
  /** Waits until `out` has caught up. False if nobody is reading it any more. */
  drained(): Promise<boolean>;
  /** Aborted by Ctrl-C. */
  readonly signal: AbortSignal;
}

export function processTerminal(): Terminal {
  const interrupt = new AbortController();
  const onSignal = (): void => {
    if (interrupt.signal.aborted) process.exit(1);
    const notice = "\nStopping at the next safe point. Press Ctrl-C again to stop at once.\n";
    setTimeout(() => process.stderr.write(notice), 500).unref();
    interrupt.abort();
  };
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal).on("SIGHUP", onSignal);
  // A reader that has gone, as with `| head`, must not cut a disk write short.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE") process.once("exit", () => (process.exitCode = 1));
    });
  }
  return {
    out: (text) => void process.stdout.write(text),
    err: (text) => void process.stderr.write(text),
    live: process.stderr.isTTY,
    signal: interrupt.signal,
    input: (raw) => (raw && process.stdin.isTTY ? process.stdin.setRawMode(true) : process.stdin),
    size: () =>
      process.stdout.isTTY ? { columns: process.stdout.columns, rows: process.stdout.rows } : undefined,
    drained: () =>
      new Promise((resolve) => process.stdout.write("", (error) => setImmediate(resolve, !error))),
    ask(question) {
      if (!process.stdin.isTTY) return Promise.resolve(undefined);
      const lines = createInterface({ input: process.stdin, output: process.stderr });
      return new Promise((resolve) => {
        lines.on("close", () => resolve(""));
        lines.question(question, (answer) => {
          resolve(answer);
          lines.close();
        });
      });
    },
  };
}
