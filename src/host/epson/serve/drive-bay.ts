import { type DriveLetter, Status } from "../codes";
import type { Medium } from "../disk";

/** Ends a request with a status, from however deep. The reply is padded to its usual length. */
export class Refused extends Error {
  /** @param opening the reply's first bytes, where they still mean something */
  constructor(
    readonly status: number,
    readonly opening: readonly number[] = [],
  ) {
    super(`status ${status}`);
  }
}

/** One of the four drives, and what the computer may believe about the disk in it. */
export class DriveBay {
  /** The user's switch. */
  protectedByUser: boolean = false;
  /** Set by function 1C. */
  protectedUntilReset: boolean = false;
  /** A PX has used this disk by sectors, and so keeps its own record of which blocks are free. */
  loggedIn: boolean = false;
  /** The disk was changed behind a PX's back, whose next write would land on files of the new one. */
  swapped: boolean = false;
  medium: Medium | undefined;

  constructor(readonly letter: DriveLetter) {}

  forReading(): Medium {
    if (!this.medium) throw new Refused(Status.selectError);
    return this.medium;
  }

  forWriting(): Medium {
    const medium = this.forReading();
    if (this.protectedByUser || this.protectedUntilReset || medium.protection !== undefined) {
      throw new Refused(Status.writeProtected);
    }
    return medium;
  }
}

export function readOrRefuse(medium: Medium, index: number | undefined): Uint8Array {
  const data = index === undefined ? undefined : medium.readSector(index);
  if (!data) throw new Refused(Status.readError);
  return data;
}
