// Cuts one direction of a line into blocks and control characters, and finds its feet again after noise.
import { Control } from "../../../core/epsp/codes";
import type { TappedByte } from "../../adapter/tap";

export type Token = { micros: number | undefined } & (
  | { kind: "selection"; destination: number; source: number }
  | { kind: "header"; format: number; destination: number; source: number; code: number }
  | { kind: "text"; text: Uint8Array }
  | { kind: "damaged"; why: "bad checksum" | "block cut short" }
  | { kind: "ack" | "nak" | "wak" | "enq" | "eot" | "noise" }
);

const CONTROLS: Partial<Record<number, "ack" | "nak" | "enq" | "eot">> = {
  [Control.Ack]: "ack",
  [Control.Nak]: "nak",
  [Control.Enq]: "enq",
  [Control.Eot]: "eot",
};
const HEADER_SIZE = 7;
const SELECTION_SIZE = 4;

export class Tokenizer {
  private held: TappedByte[] = [];
  /** From this side's last header. */
  private textLength: number | undefined;
  private afterEot = true;

  constructor(private readonly emit: (token: Token) => void) {}

  add(byte: TappedByte): void {
    this.held.push(byte);
    this.drain(false);
  }

  /** Nothing more belongs to what is held: the line paused, or the other side answered. */
  flush(): void {
    this.drain(true);
  }

  get lastMicros(): number | undefined {
    return this.held.at(-1)?.micros;
  }

  private drain(final: boolean): void {
    while (this.held.length > 0) {
      const used = this.next(final);
      if (used === 0) return;
      this.afterEot = used === 1 && this.held[0].value === Control.Eot;
      this.held = this.held.slice(used);
    }
  }

  /** Emits the token at the front and returns its length, or 0 if more bytes are needed. */
  private next(final: boolean): number {
    const { value, micros } = this.held[0];
    const blockSize =
      value === Control.Stx && this.textLength
        ? this.textLength + 3
        : value === Control.Soh
          ? HEADER_SIZE
          : 0;
    const maySelect = value === Control.Select || (value === 0 && this.afterEot);
    const wanted = blockSize || (maySelect ? SELECTION_SIZE : value === Control.Dle ? 2 : 1);
    if (this.held.length < wanted && !final) return 0;
    const bytes = this.held.slice(0, wanted).map((byte) => byte.value);
    if (blockSize > 0) return this.block(bytes, blockSize, micros);
    if (maySelect && bytes[3] === Control.Enq) {
      this.textLength = undefined;
      this.emit({ kind: "selection", destination: bytes[1], source: bytes[2], micros });
      return SELECTION_SIZE;
    }
    this.emit({ kind: value === Control.Dle ? "wak" : (CONTROLS[value] ?? "noise"), micros });
    return value === Control.Dle && bytes[1] === Control.Wak ? 2 : 1;
  }

  private block(bytes: number[], size: number, micros: number | undefined): number {
    const sound =
      bytes.reduce((sum, byte) => sum + byte) % 256 === 0 &&
      !this.held.slice(0, size).some((byte) => byte.damaged);
    if (bytes.length === size && sound && bytes[0] === Control.Stx) {
      this.emit({ kind: "text", text: Uint8Array.from(bytes.slice(1, -2)), micros });
      return size;
    }
    const [opening, format, destination, source, code, sizeField] = bytes;
    const headerLike = opening === Control.Soh && format <= 1;
    if (bytes.length === size && sound && headerLike) {
      this.textLength = sizeField + 1;
      this.emit({ kind: "header", format, destination, source, code, micros });
      return size;
    }
    if (opening === Control.Soh && !headerLike) {
      this.emit({ kind: "noise", micros });
      return 1;
    }
    // A stump may have the next selection inside it, whose EOT can even be its last byte.
    const resume = bytes.findIndex(
      (byte, at) => byte === Control.Eot && (bytes[at + 1] ?? Control.Select) === Control.Select,
    );
    const used = resume > 0 ? resume : bytes.length;
    this.emit({ kind: "damaged", why: used < size ? "block cut short" : "bad checksum", micros });
    return used;
  }
}
