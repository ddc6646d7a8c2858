declare global {
  /** A 32-bit integer. AssemblyScript has this type built in; Node and DeviceScript get it from here. */
  type i32 = number;
}

export {};
