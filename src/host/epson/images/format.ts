import { fromLittleEndian } from "../../bytes";
import type { DiskImage } from "./disk-image";

export type ImageFormat = "raw" | "d88" | "imd" | "td0";

export interface DecodedImage {
  format: ImageFormat;
  image: DiskImage;
  /** Why the file may not be changed, if so. */
  protection: string | undefined;
  notices: string[];
  /** Throws if the file has no place for this sector. */
  checkStorable(index: number): void;
  /** The file again, with the present contents of `image` and all else as it was. */
  encode(): Uint8Array;
}

/** Thrown by a decoder. The message continues a sentence that begins with the file's name. */
export class ImageFault extends Error {}

export const TRUNCATED = "is cut short. Copy or download it again";

/** Reads through a file, and calls it truncated if it ends too soon. */
export class Cursor {
  constructor(
    private readonly source: Uint8Array,
    public at: number = 0,
  ) {}

  get atEnd(): boolean {
    return this.at >= this.source.length;
  }

  /** A view, not a copy. */
  bytes(count: number): Uint8Array {
    if (this.at + count > this.source.length) throw new ImageFault(TRUNCATED);
    return this.source.subarray(this.at, (this.at += count));
  }

  byte(): number {
    return this.bytes(1)[0];
  }

  word(): number {
    return fromLittleEndian(this.bytes(2), 0, 2);
  }
}
