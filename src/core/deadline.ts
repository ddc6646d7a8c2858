/** The wait reported when no deadline is running. */
export const NEVER: i32 = 0x3fffffff;

/** A one-shot timer on a microsecond clock that wraps at 32 bits. Good for waits of up to 17 minutes. */
export class Deadline {
  running: boolean = false;
  private at: i32 = 0;

  start(now: i32, micros: i32): void {
    this.at = (now + micros) | 0;
    this.running = true;
  }

  stop(): void {
    this.running = false;
  }

  /** True once, at the first call at or after the deadline. */
  fired(now: i32): boolean {
    if (!this.running || ((this.at - now) | 0) > 0) return false;
    this.running = false;
    return true;
  }

  remaining(now: i32): i32 {
    if (!this.running) return NEVER;
    const left: i32 = (this.at - now) | 0;
    return left > 0 ? left : 0;
  }
}
