// Timers and retry counts, from section 7 of the manual's protocol appendix. Times are in microseconds.

/** How often a selection, a block, an ENQ, a NAK or a turn-around is sent before giving up. */
export const MAX_TRIES: i32 = 3;

/** A TF-20 drops a selection unless 0.25 to 2.7 ms pass between EOT and P1. The HX-20 waits 1 ms. */
export const EOT_PAUSE: i32 = 1000;

/** Long enough after an EOT to see whether P1 follows it. */
export const P1_WAIT: i32 = 2000;

/** What the HX-20 waits between a WAK and its ENQ. */
export const WAK_PAUSE: i32 = 130000;

/** The silence that ends a damaged block. A NAK sent sooner could cross the block's tail. */
export const QUIET: i32 = 100000;

/** The HX-20 loses a header that follows the previous progress reply too closely. */
export const SERIES_PAUSE: i32 = 120000;

function isMode1(device: i32): boolean {
  return device >= 0x40 && device <= 0x5f;
}

/** The wait for an answer, and for the next character of a block. */
export function responseTime(device: i32): i32 {
  return isMode1(device) ? 3000000 : 1000000;
}

export function interblockTime(device: i32): i32 {
  return isMode1(device) ? 96000000 : 32000000;
}
