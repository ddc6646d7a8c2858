// Puts simulated hardware behind a pseudo-terminal, so that a separate process can open it as a serial port.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import type { Transport } from "../../src/host/adapter/transport";
import type { VirtualClock } from "../../src/sim/virtual-clock";

const STEP_MICROS = 500;

/**
 * `path` becomes a link to the terminal. The clock is let run, though never faster than real
 * time. Returns the function that takes the terminal away.
 */
export async function exposeOnPty(
  clock: VirtualClock,
  transport: Transport,
  path: string,
): Promise<() => Promise<void>> {
  const socat = spawn("socat", [`PTY,link=${path},raw,echo=0`, "STDIO"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exited = new Promise((resolve, reject) => socat.on("close", resolve).on("error", reject));
  socat.stdin.on("error", () => undefined);
  socat.stdout.on("data", (bytes: Buffer) => transport.write(bytes));
  transport.listen({ data: (bytes) => void socat.stdin.write(bytes), lost: () => void socat.kill() });
  while (!existsSync(path) && socat.exitCode === null) await Promise.race([delay(5), exited]);

  const release = clock.hold();
  let due = performance.now();
  const step = (): void => {
    // Time lost to a busy PC is not made up, since the other process would see that as a rush.
    due = Math.max(due + STEP_MICROS / 1000, performance.now() - 1);
    clock.rest(Math.floor(due - performance.now()));
    timer = clock.after(STEP_MICROS, step);
  };
  let timer = clock.after(STEP_MICROS, step);
  let removed: Promise<unknown> | undefined;
  return async () => {
    timer.cancel();
    if (!removed) release();
    socat.kill();
    await (removed ??= exited);
  };
}
