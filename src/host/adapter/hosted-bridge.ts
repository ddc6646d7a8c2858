// Runs the adapter's main loop on the PC, woken by events in place of polling for ever.
import { Bridge } from "../../core/bridge";
import { NO_BYTE } from "../../core/bytes";
import { NEVER } from "../../core/deadline";
import { MAX_MESSAGE } from "../../core/link/messages";
import type { HostPort, Signals } from "../../core/ports";
import type { Scheduler, Timer } from "./scheduler";

const WINDOW = 4096;

/** A queue that hands out the bytes of whole chunks one at a time. */
export class ByteInbox {
  private readonly chunks: ArrayLike<number>[] = [];
  private at = 0;

  add(bytes: ArrayLike<number>): void {
    if (bytes.length > 0) this.chunks.push(bytes);
  }

  next(): number {
    if (this.chunks.length === 0) return NO_BYTE;
    const value = this.chunks[0][this.at++];
    if (this.at === this.chunks[0].length) {
      this.chunks.shift();
      this.at = 0;
    }
    return value;
  }
}

export class HostedBridge {
  readonly bridge: Bridge;
  private readonly inbox = new ByteInbox();
  private outbox: number[] = [];
  private timer: Timer | undefined;
  private hungUp = false;
  private stopped = false;

  constructor(
    private readonly scheduler: Scheduler,
    signals: Signals,
    private readonly toHost: (bytes: Uint8Array) => void,
  ) {
    const port: HostPort = {
      read: () => this.inbox.next(),
      room: () => WINDOW,
      write: (value) => void this.outbox.push(value),
      flush: () => undefined,
      hungUp: () => this.hungUp,
    };
    this.bridge = new Bridge(port, signals, WINDOW, MAX_MESSAGE);
  }

  fromHost(bytes: Uint8Array): void {
    this.inbox.add(bytes);
    this.wake();
  }

  hangUp(): void {
    this.hungUp = true;
    this.wake();
    this.hungUp = false;
  }

  /** Call whenever a port has something new. */
  wake(): void {
    if (this.stopped) return;
    while (this.bridge.poll(this.scheduler.now() | 0));
    this.timer?.cancel();
    const due = this.bridge.dueIn(this.scheduler.now() | 0);
    if (due !== NEVER) this.timer = this.scheduler.after(due, () => this.wake());
    if (this.outbox.length === 0) return;
    const bytes = Uint8Array.from(this.outbox);
    this.outbox = [];
    this.toHost(bytes);
  }

  stop(): void {
    this.stopped = true;
    this.timer?.cancel();
  }
}
