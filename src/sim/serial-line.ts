import type { Scheduler } from "../host/adapter/scheduler";

/** Ten bits at 38,400 bit/s. */
export const BYTE_MICROS = 1e7 / 38400;

/** Says what really goes on the wire for a byte. `undefined` takes a byte's time and never arrives. */
export type LineFault = (byte: number) => (number | undefined)[];

/** One direction of an RS-232 cable. A byte arrives when its stop bit ends. */
export class SerialLine {
  fault: LineFault | undefined;
  private readonly queue: (number | undefined)[] = [];
  private readonly receivers = new Set<(byte: number) => void>();
  private readonly drainListeners = new Set<() => void>();

  constructor(private readonly clock: Scheduler) {}

  /** Bytes that have not fully left, the one on the wire included. */
  get backlog(): number {
    return this.queue.length;
  }

  send(bytes: Iterable<number>): void {
    for (const byte of bytes) {
      for (const actual of this.fault?.(byte) ?? [byte]) {
        if (this.queue.push(actual) === 1) this.clock.after(BYTE_MICROS, () => this.arrive());
      }
    }
  }

  /** Returns the function that stops listening. */
  onByte(receiver: (byte: number) => void): () => void {
    this.receivers.add(receiver);
    return () => void this.receivers.delete(receiver);
  }

  onDrained(listener: () => void): void {
    this.drainListeners.add(listener);
  }

  private arrive(): void {
    const byte = this.queue.shift();
    const drained = this.queue.length === 0;
    if (!drained) this.clock.after(BYTE_MICROS, () => this.arrive());
    if (byte !== undefined) for (const receiver of this.receivers) receiver(byte);
    if (drained) for (const listener of this.drainListeners) listener();
  }
}

export class SerialCable {
  readonly fromAdapter: SerialLine;
  readonly toAdapter: SerialLine;
  /** The PIN input, as the second receiver of a listening adapter. */
  readonly toSecondReceiver: SerialLine;

  constructor(clock: Scheduler) {
    this.fromAdapter = new SerialLine(clock);
    this.toAdapter = new SerialLine(clock);
    this.toSecondReceiver = new SerialLine(clock);
  }
}
