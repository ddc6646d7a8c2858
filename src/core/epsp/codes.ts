/** EPSP's control characters. */
export const enum Control {
  Soh = 0x01,
  Stx = 0x02,
  Etx = 0x03,
  Eot = 0x04,
  Enq = 0x05,
  Ack = 0x06,
  /** The first byte of WAK. Some devices send it alone. */
  Dle = 0x10,
  Nak = 0x15,
  /** P1, which opens a selection. */
  Select = 0x31,
  Wak = 0x3b,
}

/** The header's FMT byte. */
export const enum Format {
  FromMaster = 0,
  FromSlave = 1,
}

// The numbers below cross the USB link, and are released.

/** What the master expects once its text is acknowledged. */
export const enum Expect {
  /** One reply. */
  Reply = 0,
  /** Progress replies, up to FF FF 00 or a status other than 00. */
  Series = 1,
  /** No data: EOT is answered with EOT. */
  Eot = 2,
  /** Nothing at all, not even a turn-around. */
  Nothing = 3,
}

export const enum RequestFlag {
  /** Skip the selection if the device is still selected. */
  OmitSelection = 1,
  /** Skip the header as well if it would be the same. */
  OmitHeader = 2,
  /** Start over, once, if no reply comes. Only for requests that may run twice. */
  Repeatable = 4,
}

export const enum ServeFlag {
  /** A text with no header is a new message. Without this it is a repeat, as in EPSP version 1. */
  OmittedHeaders = 1,
  /** A request counts from its text's ACK, because the master may or may not go on to ask for a reply. */
  OptionalReply = 2,
}

/** How an exchange ended. From TextRejected on, the request may have been carried out. */
export const enum Outcome {
  Pending = -1,
  Done = 0,
  NoAnswer = 1,
  SelectionRefused = 2,
  HeaderRejected = 3,
  HeaderUnanswered = 4,
  TextRejected = 5,
  TextUnanswered = 6,
  NoReply = 7,
  ReplyDamaged = 8,
  /** Slave only: the master is no longer waiting for this reply. */
  Abandoned = 9,
}
