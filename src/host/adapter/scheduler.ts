export interface Timer {
  cancel(): void;
}

/** Time, real or simulated, in microseconds. */
export interface Scheduler {
  now(): number;
  after(micros: number, action: () => void): Timer;
  /** Simulated time passes only while somebody waits for it. Returns the function that ends the wait. */
  hold(): () => void;
}

export const realTime: Scheduler = {
  now: (): number => performance.now() * 1000,
  after(micros: number, action: () => void): Timer {
    const timer = setTimeout(action, Math.ceil(micros / 1000));
    return { cancel: (): void => clearTimeout(timer) };
  },
  hold: () => (): void => undefined,
};

export function sleep(scheduler: Scheduler, micros: number): Promise<void> {
  const release = scheduler.hold();
  return new Promise((resolve) => {
    scheduler.after(micros, () => {
      release();
      resolve();
    });
  });
}
