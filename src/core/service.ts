/** One job of the adapter, such as a wire protocol. It owns some message types of the USB link. */
export interface Service {
  owns(type: i32): boolean;
  /**
   * Acts on the message in the channel's inbox. The channel is free to send one answer.
   * Returns false to be offered the same message again, which holds up the messages behind it.
   */
  handle(now: i32): boolean;
  /** Does a bounded amount of work. Returns true if there was any. */
  poll(now: i32): boolean;
  /** Microseconds until `poll` has work even if nothing arrives, or NEVER. */
  dueIn(now: i32): i32;
  /** The PC has gone: forget its requests and let go of the lines. */
  release(): void;
}
