/** One step of the self-test. */
export interface Finding {
  check: string;
  result: "ok" | "failed" | "skipped";
  /** What was seen, and for a failure what to do. */
  words: string;
}

export const ok = (check: string, words: string): Finding => ({ check, result: "ok", words });
export const failed = (check: string, words: string): Finding => ({ check, result: "failed", words });
export const skipped = (check: string, words: string): Finding => ({ check, result: "skipped", words });
