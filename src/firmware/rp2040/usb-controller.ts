// The RP2040's USB controller in device mode (datasheet 4.1): polled, with one buffer an endpoint.
// The sequences follow TinyUSB's dcd_rp2040.c and rp2040_usb.c.
import { peek, poke, settle } from "../native/cpu";
import { clearBits, setBits } from "./registers";
import { Block, restart } from "./resets";

export const PACKET_SIZE: i32 = 64;

const DPRAM: i32 = 0x50100000;
const DPRAM_SIZE: i32 = 4096;
const EP_CONTROL: i32 = DPRAM;
const BUFFER_CONTROL: i32 = DPRAM + 0x80;
const EP0_BUFFER: i32 = 0x100;
const FIRST_FREE_BUFFER: i32 = 0x180;

const ADDR_ENDP: i32 = 0x50110000;
const MAIN_CTRL: i32 = 0x50110040;
const SOF_RD: i32 = 0x50110048;
const SIE_CTRL: i32 = 0x5011004c;
const SIE_STATUS: i32 = 0x50110050;
const BUFF_STATUS: i32 = 0x50110058;
const EP_STALL_ARM: i32 = 0x50110068;
const USB_MUXING: i32 = 0x50110074;
const USB_PWR: i32 = 0x50110078;

const MAIN_CTRL_CONTROLLER_EN: i32 = 1 << 0;
const SIE_CTRL_PULLUP_EN: i32 = 1 << 16;
const SIE_CTRL_EP0_INT_1BUF: i32 = 1 << 29;
const MUXING_TO_PHY_SOFTCON: i32 = 0x9;
const PWR_VBUS_DETECT_OVERRIDE: i32 = 0xc;
const EP_ENABLE: i32 = 1 << 31;
const EP_INTERRUPT_PER_BUFF: i32 = 1 << 29;
const BUF_FULL: i32 = 1 << 15;
const BUF_DATA1: i32 = 1 << 13;
const BUF_STALL: i32 = 1 << 11;
const BUF_AVAILABLE: i32 = 1 << 10;
const BUF_LENGTH: i32 = 0x3ff;

export const enum SieEvent {
  SETUP_REC = 1 << 17,
  BUS_RESET = 1 << 19,
}

export function startUsbController(): void {
  restart(Block.USBCTRL);
  for (let at: i32 = 0; at < DPRAM_SIZE; at += 4) poke(DPRAM + at, 0);
  poke(USB_MUXING, MUXING_TO_PHY_SOFTCON);
  // The Pico does not wire VBUS to the controller.
  poke(USB_PWR, PWR_VBUS_DETECT_OVERRIDE);
  poke(MAIN_CTRL, MAIN_CTRL_CONTROLLER_EN);
  poke(SIE_CTRL, SIE_CTRL_EP0_INT_1BUF);
  setBits(SIE_CTRL, SIE_CTRL_PULLUP_EN);
}

export function pendingEvents(): i32 {
  return peek(SIE_STATUS);
}

export function clearEvent(event: SieEvent): void {
  clearBits(SIE_STATUS, event);
}

export function finishedBuffers(): i32 {
  return peek(BUFF_STATUS);
}

/** One of the two 32-bit halves of the last SETUP packet. */
export function setupWord(index: i32): i32 {
  return peek(DPRAM + (index << 2));
}

export function setAddress(address: i32): void {
  poke(ADDR_ENDP, address);
}

export function frameNumber(): i32 {
  return peek(SOF_RD);
}

export class Endpoint {
  /** The next packet is DATA1. */
  toggle: boolean = false;
  /** The controller owns the buffer. */
  armed: boolean = false;
  stalled: boolean = false;
  /** This endpoint's bit in BUFF_STATUS. */
  readonly mask: i32;
  private readonly slot: i32;
  private readonly buffer: i32;

  /** @param address the endpoint's number, plus 0x80 for IN */
  constructor(address: i32) {
    const slot: i32 = ((address & 0x0f) << 1) | ((address & 0x80) !== 0 ? 0 : 1);
    this.slot = slot;
    this.mask = 1 << slot;
    this.buffer = slot < 2 ? EP0_BUFFER : FIRST_FREE_BUFFER + (slot - 2) * PACKET_SIZE;
  }

  /** Not for endpoint 0, which is always enabled. */
  enable(transferType: i32): void {
    this.reset();
    poke(
      EP_CONTROL + (this.slot << 2),
      EP_ENABLE | EP_INTERRUPT_PER_BUFF | (transferType << 26) | this.buffer,
    );
  }

  disable(): void {
    poke(EP_CONTROL + (this.slot << 2), 0);
    this.reset();
  }

  /** Takes the buffer back, and clears any stall and the toggle. */
  reset(): void {
    poke(BUFFER_CONTROL + (this.slot << 2), 0);
    clearBits(BUFF_STATUS, this.mask);
    this.toggle = false;
    this.armed = false;
    this.stalled = false;
  }

  stall(): void {
    // Endpoint 0 stalls only while armed here; the next SETUP packet disarms it.
    if (this.slot < 2) setBits(EP_STALL_ARM, this.mask);
    poke(BUFFER_CONTROL + (this.slot << 2), BUF_STALL);
    this.armed = false;
    this.stalled = true;
  }

  /** `from` must have three bytes to spare past the last, because whole words are copied. */
  send(from: Buffer, at: i32, length: i32): void {
    for (let i: i32 = 0; i < length; i += 4) {
      const p: i32 = at + i;
      poke(DPRAM + this.buffer + i, from[p] | (from[p + 1] << 8) | (from[p + 2] << 16) | (from[p + 3] << 24));
    }
    this.arm(length | BUF_FULL);
  }

  expectPacket(): void {
    this.arm(PACKET_SIZE);
  }

  /** Takes back a buffer that BUFF_STATUS reports. Returns the packet's length. */
  finish(): i32 {
    clearBits(BUFF_STATUS, this.mask);
    this.armed = false;
    return peek(BUFFER_CONTROL + (this.slot << 2)) & BUF_LENGTH;
  }

  /** `to` must hold a whole packet. */
  copyOut(to: Buffer, length: i32): void {
    for (let i: i32 = 0; i < length; i += 4) {
      const word: i32 = peek(DPRAM + this.buffer + i);
      to[i] = word;
      to[i + 1] = word >> 8;
      to[i + 2] = word >> 16;
      to[i + 3] = word >> 24;
    }
  }

  private arm(bits: i32): void {
    const control: i32 = bits | (this.toggle ? BUF_DATA1 : 0);
    this.toggle = !this.toggle;
    this.armed = true;
    // The controller runs on a slower clock, and must see the other bits before AVAILABLE (4.1.2.7.1).
    poke(BUFFER_CONTROL + (this.slot << 2), control);
    settle();
    poke(BUFFER_CONTROL + (this.slot << 2), control | BUF_AVAILABLE);
  }
}
