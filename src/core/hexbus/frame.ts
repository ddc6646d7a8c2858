// The two messages of a frame. Numbers are sent low byte first, and each byte low nibble first.
//
//     command:   device, command, LUN, record (2), buffer length (2), data length (2), data
//     response:  data length (2), data, status

export const COMMAND_HEADER_SIZE: i32 = 9;
export const BUFFER_LENGTH_AT: i32 = 5;
export const DATA_LENGTH_AT: i32 = 7;
/** A response's length field and its status. */
export const RESPONSE_OVERHEAD: i32 = 3;
export const BROADCAST: i32 = 0;
/** One bit for each device code. */
export const DEVICE_MAP_SIZE: i32 = 32;

/** On the USB link one byte goes before each message: a frame number, or an outcome. */
export const MESSAGE_AT: i32 = 1;

/** How a call or a response ended. These numbers cross the USB link, and are released. */
export const enum FrameOutcome {
  Pending = -1,
  Done = 0,
  /** HSK stayed high for 20 ms: nobody answers, which is the normal end of a broadcast. */
  TimedOut = 1,
  /** The response was longer than the command's buffer length, or than the adapter's memory. */
  TooLong = 2,
  /** By the PC as master, or by the master while we were the peripheral. */
  Aborted = 3,
  /** The bus did not come free. The levels follow. */
  Stuck = 4,
}
