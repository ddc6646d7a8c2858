/** The firmware did something that an emulator would forgive and a chip, or a USB host, would not. */
export class SiliconError extends Error {
  override name = "SiliconError";
}

export function insist(condition: unknown, complaint: string): asserts condition {
  if (!condition) throw new SiliconError(complaint);
}
