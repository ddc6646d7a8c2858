/** A wait up to this long is spun through, because a trip round the main loop would overshoot it. */
export const MAX_SPIN_MICROS: i32 = 10;

/** About 300 us at full speed, which is nothing to the UART's FIFO. */
export const NIBBLE_BURST: i32 = 16;

/** Bytes that the USB link holds each way. */
export const LINK_WINDOW: i32 = 4096;
