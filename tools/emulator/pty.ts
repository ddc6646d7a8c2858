// Puts simulated hardware behind a pseudo-terminal, so that a separate process can open it as a serial port.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { sleep } from "../../src/host/adapter/scheduler";
import type { Transport } from "../../src/host/adapter/transport";

const STEP_MICROS = 500;

/**
 * `path` becomes a link to the terminal. The transport's time is let run, though never faster than the wall
 * clock. Returns the function that takes the terminal away.
 */
export async function exposeOnPty(transport: Transport, path: string): Promise<() => Promise<void>> {
  const socat = spawn("socat", [`PTY,link=${path},raw,echo=0`, "STDIO"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exited = new Promise((resolve, reject) => socat.on("close", resolve).on("error", reject));
  socat.stdin.on("error", () => undefined);
  socat.stdout.on("data", (bytes: Buffer) => transport.write(bytes));
  transport.listen({ data: (bytes) => void socat.stdin.write(bytes), lost: () => void socat.kill() });
  while (!existsSync(path) && socat.exitCode === null) await Promise.race([delay(5), exited]);

  let running = true;
  const paced = (async (): Promise<void> => {
    for (let due = performance.now(); running;) {
      await sleep(transport.scheduler, STEP_MICROS);
      // Time lost to a busy PC is not made up, since the other process would see that as a rush.
      due = Math.max(due + STEP_MICROS / 1000, performance.now() - 1);
      if (due - performance.now() >= 1) await delay(1);
    }
  })();
  return async () => {
    running = false;
    socat.kill();
    await Promise.all([paced, exited]);
  };
}
