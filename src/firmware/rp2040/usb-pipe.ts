// The two bulk endpoints, as the core's byte pipe to the PC.
import { NO_BYTE } from "../../core/bytes";
import { HostPort } from "../../core/ports";
import { Endpoint, PACKET_SIZE, frameNumber } from "./usb-controller";
import { BULK, DATA_IN, DATA_OUT } from "./usb-descriptors";

// Erratum RP2040-E15: behind a Raspberry Pi 4's host controller, a bulk IN buffer made available in the
// last 200 us of a frame can hang the device. We learn of a frame up to a poll late, so we stop earlier.
const UNSAFE_FROM_MICROS: i32 = 700;
const UNSAFE_UNTIL_MICROS: i32 = 1100;

export class UsbPipe implements HostPort {
  readonly fromHost: Endpoint = new Endpoint(DATA_OUT);
  readonly toHost: Endpoint = new Endpoint(DATA_IN);
  open: boolean = false;
  private lost: boolean = false;
  private readAt: i32 = 0;
  private readEnd: i32 = 0;
  private readonly packet: Buffer = Buffer.alloc(PACKET_SIZE + 4);
  private packetLength: i32 = 0;
  private flushWanted: boolean = false;
  /** The host hands data to its program only after a short packet, so a full one cannot be the last. */
  private lastWasFull: boolean = false;
  private frame: i32 = 0;
  private frameAt: i32 = 0;

  configure(open: boolean): void {
    if (open) {
      this.fromHost.enable(BULK);
      this.toHost.enable(BULK);
    } else {
      this.fromHost.disable();
      this.toHost.disable();
    }
    this.open = open;
    this.readEnd = 0;
    this.packetLength = 0;
    this.lastWasFull = false;
    this.hangUp();
  }

  hangUp(): void {
    this.lost = true;
  }

  poll(finished: i32, now: i32): void {
    if (!this.open) return;
    if ((finished & this.toHost.mask) !== 0) this.toHost.finish();
    if ((finished & this.fromHost.mask) !== 0) {
      this.readAt = 0;
      this.readEnd = this.fromHost.finish();
    }
    if (this.readAt >= this.readEnd && !this.fromHost.armed && !this.fromHost.stalled) {
      this.fromHost.expectPacket();
    }
    const frame: i32 = frameNumber();
    if (frame !== this.frame) {
      this.frame = frame;
      this.frameAt = now;
    }
    const intoFrame: i32 = (now - this.frameAt) | 0;
    if (intoFrame < UNSAFE_FROM_MICROS || intoFrame > UNSAFE_UNTIL_MICROS) this.sendPacket();
  }

  read(): i32 {
    return this.readAt < this.readEnd ? this.fromHost.byteAt(this.readAt++) : NO_BYTE;
  }

  room(): i32 {
    return this.open ? PACKET_SIZE - this.packetLength : 0;
  }

  write(value: i32): void {
    this.packet[this.packetLength++] = value;
    this.flushWanted = false;
  }

  flush(): void {
    this.flushWanted = true;
  }

  hungUp(): boolean {
    const lost: boolean = this.lost;
    this.lost = false;
    return lost;
  }

  private sendPacket(): void {
    if (this.toHost.armed || this.toHost.stalled) return;
    const full: boolean = this.packetLength === PACKET_SIZE;
    if (!full && !(this.flushWanted && (this.packetLength > 0 || this.lastWasFull))) return;
    this.toHost.send(this.packet, 0, this.packetLength);
    this.lastWasFull = full;
    this.packetLength = 0;
  }
}
