/** Stable names for what went wrong, for programs to test. The message is for people. */
export type ErrorCode =
  | "usage"
  | "cancelled"
  | "no-adapter"
  | "port-busy"
  | "port-forbidden"
  | "port-failed"
  | "link-lost"
  | "unsupported"
  | "refused"
  | "no-answer"
  | "line-fault"
  | "bus-stuck"
  | "device-error"
  | "no-disk"
  | "write-protected"
  | "disk-fault"
  | "disk-changed"
  | "disk-full"
  | "directory-full"
  | "bad-image"
  | "foreign-disk"
  | "bad-name"
  | "bad-input"
  | "not-found"
  | "exists"
  | "read-only"
  | "locked"
  | "file-system"
  | "incomplete";

/** Every failure that we foresee. The message names the cause and the next step. */
export class OldwireError extends Error {
  override name = "OldwireError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is OldwireError {
  return error instanceof OldwireError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new OldwireError("cancelled", "Interrupted.");
}

/** Guards a number that is about to be cut down to a field of a message. */
export function checkRange(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new OldwireError("usage", `${what} must be a whole number from ${least} to ${most}, not ${value}.`);
}
