// The USB controller in device mode, packet by packet. The one in rp2040js has no addresses, toggles or stalls.
import { BasePeripheral, type RP2040 } from "rp2040js";
import type { VirtualClock } from "../../../src/sim/virtual-clock";
import { insist } from "../silicon-error";
import type { Handshake, UsbPacket, UsbPort } from "../usb-host";

const ADDR_ENDP = 0x00;
const MAIN_CTRL = 0x40;
const SOF_RD = 0x48;
const SIE_CTRL = 0x4c;
const SIE_STATUS = 0x50;
const BUFF_STATUS = 0x58;
const EP_STALL_ARM = 0x68;
const USB_MUXING = 0x74;
const USB_PWR = 0x78;
const PLAIN = [ADDR_ENDP, MAIN_CTRL, SIE_CTRL, EP_STALL_ARM, USB_MUXING, USB_PWR];

const SETUP_REC = 1 << 17;
const BUS_RESET = 1 << 19;
const BUFFER_CONTROL = 0x80;
const EP0_BUFFER = 0x100;
const FULL = 1 << 15;
const DATA1 = 1 << 13;
const STALL = 1 << 11;
const AVAILABLE = 1 << 10;
const LENGTH = 0x3ff;
const ENABLE = 1 << 31;
const INTERRUPT_PER_BUFFER = 1 << 29;
const BULK = 2;
/** The wait that TinyUSB makes between a buffer's other bits and AVAILABLE. */
const SETTLE_CYCLES = 12;

export class UsbController extends BasePeripheral implements UsbPort {
  onChange: () => void = () => undefined;
  private readonly registers = new Map<number, number>();
  private sieStatus = 0;
  private buffStatus = 0;
  private lastControl = { offset: 0, value: 0, cycles: 0 };

  constructor(
    mcu: RP2040,
    private readonly clock: VirtualClock,
  ) {
    super(mcu, "USBCTRL");
    mcu.usbDPRAM.fill(0xa7);
    mcu.usbCtrl.DPRAMUpdated = (offset, value) => this.onDpramWrite(offset, value);
  }

  get attached(): boolean {
    const has = (offset: number, bits: number): boolean => (this.register(offset) & bits) === bits;
    return has(MAIN_CTRL, 1) && has(SIE_CTRL, 1 << 16) && has(USB_MUXING, 0x9) && has(USB_PWR, 0xc);
  }

  override readUint32(offset: number): number {
    if (offset === SIE_STATUS) return this.sieStatus;
    if (offset === BUFF_STATUS) return this.buffStatus;
    if (offset === SOF_RD) return Math.floor(this.clock.time / 1000) & 0x7ff;
    return PLAIN.includes(offset) ? this.register(offset) : super.readUint32(offset);
  }

  override writeUint32(offset: number, value: number): void {
    if (offset === SIE_STATUS) this.sieStatus &= ~this.rawWriteValue;
    else if (offset === BUFF_STATUS) this.buffStatus &= ~this.rawWriteValue;
    else if (!PLAIN.includes(offset)) super.writeUint32(offset, value);
    else {
      this.registers.set(offset, value);
      if (offset === MAIN_CTRL) insist(this.rp2040.pllUsb.frequency === 48e6, "clk_usb is not 48 MHz");
      this.onChange();
    }
  }

  reset(): void {
    this.sieStatus |= BUS_RESET;
  }

  setup(address: number, packet: Uint8Array): Handshake {
    if (address !== this.register(ADDR_ENDP)) return "silence";
    this.rp2040.usbDPRAM.set(packet);
    this.registers.set(EP_STALL_ARM, 0);
    this.sieStatus |= SETUP_REC;
    return "ack";
  }

  in(address: number, endpoint: number): UsbPacket | Handshake {
    const slot = 2 * endpoint;
    const buffer = this.claim(address, slot);
    if (typeof buffer === "string") return buffer;
    const control = this.control(slot);
    insist(control & FULL, "an IN buffer is available but not full");
    this.complete(slot, control & ~FULL);
    return {
      data: this.rp2040.usbDPRAM.slice(buffer, buffer + (control & LENGTH)),
      data1: !!(control & DATA1),
    };
  }

  out(address: number, endpoint: number, { data, data1 }: UsbPacket): Handshake {
    const slot = 2 * endpoint + 1;
    const buffer = this.claim(address, slot);
    if (typeof buffer === "string") return buffer;
    const control = this.control(slot);
    insist(!(control & FULL) && data.length <= (control & LENGTH), "an OUT buffer is full or too small");
    insist(data1 === !!(control & DATA1), `wrong data toggle on OUT endpoint ${endpoint}`);
    this.rp2040.usbDPRAM.set(data, buffer);
    this.complete(slot, (control & ~LENGTH) | FULL | data.length);
    return "ack";
  }

  private register(offset: number): number {
    return this.registers.get(offset) ?? 0;
  }

  private control(slot: number): number {
    return this.rp2040.usbDPRAMView.getInt32(BUFFER_CONTROL + 4 * slot, true);
  }

  private endpointControl(slot: number): number {
    return slot < 2 ? ENABLE | EP0_BUFFER : this.rp2040.usbDPRAMView.getInt32(4 * slot, true);
  }

  /** The offset of the buffer for this token, or the handshake that it gets in place of data. */
  private claim(address: number, slot: number): number | Handshake {
    if (address !== this.register(ADDR_ENDP) || !(this.endpointControl(slot) & ENABLE)) return "silence";
    const control = this.control(slot);
    if (control & STALL && (slot >= 2 || this.register(EP_STALL_ARM) & (1 << slot))) return "stall";
    return control & AVAILABLE ? this.endpointControl(slot) & 0xffc0 : "nak";
  }

  private complete(slot: number, control: number): void {
    this.rp2040.usbDPRAMView.setInt32(BUFFER_CONTROL + 4 * slot, control & ~AVAILABLE, true);
    const reporter = slot < 2 ? this.register(SIE_CTRL) : this.endpointControl(slot);
    if (reporter & INTERRUPT_PER_BUFFER) this.buffStatus |= 1 << slot;
  }

  private onDpramWrite(offset: number, value: number): void {
    if (offset < BUFFER_CONTROL || offset >= EP0_BUFFER) return;
    const { cycles } = this.rp2040.core;
    if (value & AVAILABLE) {
      const last = this.lastControl;
      const prepared = last.offset === offset && last.value === (value & ~AVAILABLE);
      insist(
        prepared && cycles - last.cycles >= SETTLE_CYCLES,
        "AVAILABLE was set together with the other bits",
      );
      const slot = (offset - BUFFER_CONTROL) / 4;
      const isBulkIn = slot % 2 === 0 && ((this.endpointControl(slot) >> 26) & 3) === BULK;
      insist(
        !isBulkIn || this.clock.time % 1000 < 800,
        "a bulk IN buffer was armed late in the frame (RP2040-E15)",
      );
    }
    this.lastControl = { offset, value, cycles };
    this.onChange();
  }
}
