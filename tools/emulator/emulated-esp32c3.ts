// The built .bin on Unicorn, from its entry point on, in the simulator's virtual time.
import { readFileSync } from "node:fs";
import { Pin } from "../../src/firmware/esp32c3/pins";
import { type Scheduler, sleep } from "../../src/host/adapter/scheduler";
import { ALL, DATA, HexbusWires } from "../../src/sim/hexbus/wires";
import { SerialCable } from "../../src/sim/serial-line";
import { USB_DELAY_MICROS, type VirtualAdapter } from "../../src/sim/simulated-adapter";
import { UsbPipe } from "../../src/sim/usb-pipe";
import { VirtualClock } from "../../src/sim/virtual-clock";
import { imagePath } from "../firmware/targets";
import { loadImage } from "./esp32c3/boot-rom";
import { GpioModel } from "./esp32c3/gpio";
import { Processor } from "./esp32c3/processor";
import { Registers } from "./esp32c3/registers";
import { type Boot, RESET_CAUSES, SystemModel } from "./esp32c3/system";
import { UartModel } from "./esp32c3/uart";
import { UsbSerialModel } from "./esp32c3/usb-serial";
import { insist } from "./silicon-error";

const START_UP_MICROS = 60000;
const [U0RXD, U1RXD, U1TXD] = [6, 9, 9];
const REGI2C_WRITE_MASK = 0x40001960;
const CLOCK_REGISTERS = [0x600c0008, 0x600c0058];

const pinsOf = (lines: number): number =>
  ((lines & DATA) << Pin.Data) | (((lines >> 4) & 1) << Pin.Hsk) | ((lines >> 5) << Pin.Bav);
const linesOf = (pins: number): number =>
  ((pins >> Pin.Data) & DATA) | (((pins >> Pin.Hsk) & 1) << 4) | (((pins >> Pin.Bav) & 1) << 5);

interface Chip {
  cpu: Processor;
  system: SystemModel;
  gpio: GpioModel;
  uarts: UartModel[];
  usb: UsbSerialModel;
}

export class EmulatedEsp32c3 implements VirtualAdapter {
  readonly clock: VirtualClock = new VirtualClock();
  readonly cable: SerialCable = new SerialCable(this.clock);
  readonly bus: HexbusWires = new HexbusWires(this.clock);
  /** While set, the processor does nothing, as in an endless loop. */
  hung: boolean = false;
  private readonly plug = this.bus.plugIn("adapter");
  private chip: Chip;
  private pipe: UsbPipe | undefined;
  private pin = false;
  private megahertz = 1;
  /** The processor's count that `clock.time` stands for. */
  private cyclesCounted = 0;

  private constructor(private readonly flash: Buffer) {
    this.chip = this.boot({ cause: RESET_CAUSES.powerOn, store: 0 });
    this.cable.toSecondReceiver.onByte((byte, sent) => this.chip.uarts[0].receive(byte, sent));
    this.cable.toAdapter.onByte((byte, sent) => this.chip.uarts[1].receive(byte, sent));
    this.bus.onLevels(() => this.chip.gpio.setInputs(pinsOf(ALL), pinsOf(this.bus.levels)));
    this.clock.processor = { run: () => this.run() };
  }

  static async plugIn(flash: Buffer = readFileSync(imagePath("esp32c3"))): Promise<EmulatedEsp32c3> {
    const board = new EmulatedEsp32c3(flash);
    await sleep(board.clock, START_UP_MICROS);
    return board;
  }

  get pout(): boolean {
    return (this.chip.gpio.low & (1 << Pin.Pout)) !== 0;
  }

  get led(): boolean {
    return (this.chip.gpio.low & (1 << Pin.Led)) !== 0;
  }

  setPin(on: boolean): void {
    this.pin = on;
    this.chip.gpio.setInputs(1 << Pin.Pin, on ? 0 : -1);
  }

  connect(): UsbPipe {
    this.chip.usb.unpluggedAt = undefined;
    const device = {
      fromHost: (bytes: Uint8Array): void => this.chip.usb.write(bytes),
      // The chip cannot see a port being closed.
      hangUp: (unplugged: boolean): void =>
        void (this.chip.usb.unpluggedAt = unplugged ? this.clock.now() : undefined),
    };
    return (this.pipe = new UsbPipe("the emulated ESP32-C3", this.clock, device, USB_DELAY_MICROS));
  }

  restart(uptimeMicros: number = 0): void {
    this.chip = this.boot({ cause: RESET_CAUSES.powerOn, store: 0, uptimeMicros });
  }

  raiseException(): void {
    this.chip.cpu.trap(0);
  }

  private run(): void {
    const { clock } = this;
    const { cpu, gpio, system } = this.chip;
    if (this.hung) clock.time = Math.max(clock.time, clock.nextAlarm);
    while (clock.time < clock.nextAlarm) {
      const vector = gpio.isInterrupting ? system.gpioVector : 0;
      if (vector !== 0) cpu.trap(vector);
      cpu.run(this.cyclesAtNextAlarm());
      this.catchUp(cpu);
    }
  }

  private cyclesAtNextAlarm(): number {
    return this.cyclesCounted + Math.ceil((this.clock.nextAlarm - this.clock.time) * this.megahertz);
  }

  private catchUp(cpu: Processor): void {
    this.clock.time += (cpu.cycles - this.cyclesCounted) / this.megahertz;
    this.cyclesCounted = cpu.cycles;
  }

  private boot(state: Boot): Chip {
    const { clock, cable } = this;
    // A chip's timers die with it.
    const chipClock: Scheduler = {
      now: () => clock.now(),
      hold: () => clock.hold(),
      after: (micros, action) => clock.after(micros, () => this.chip === chip && action()),
    };
    const registers = new Registers();
    const system = new SystemModel(registers, chipClock, state, (next) =>
      chipClock.after(0, () => (this.chip = this.boot(next))),
    );
    const gpio = new GpioModel(registers);
    const uarts = [
      { base: 0x60000000, bit: 2, hears: () => gpio.feeds(Pin.Pin, U0RXD), output: () => undefined },
      {
        base: 0x60010000,
        bit: 5,
        hears: () => gpio.feeds(Pin.SerialIn, U1RXD),
        output: () => (gpio.carries(Pin.SerialOut, U1TXD) ? cable.fromAdapter : undefined),
      },
    ].map((wiring) => new UartModel(registers, system, wiring));
    const usb = new UsbSerialModel(registers, chipClock, system.needs(23));
    usb.onData = (bytes) => this.pipe?.toHost(bytes);
    this.wire(gpio);

    const access = (address: number, value?: number): number => {
      this.catchUp(cpu);
      const wasInterrupting = gpio.isInterrupting;
      const result = value === undefined ? registers.read(address) : (registers.write(address, value), 0);
      if (value !== undefined && CLOCK_REGISTERS.includes(address)) this.megahertz = system.cpuMegahertz;
      cpu.stopAt(gpio.isInterrupting && !wasInterrupting ? 0 : this.cyclesAtNextAlarm());
      return result;
    };
    const { segments, entry } = loadImage(this.flash);
    const cpu: Processor = new Processor(
      segments,
      entry,
      { read: access, write: access },
      { [REGI2C_WRITE_MASK]: (args) => system.writeAnalog(args) },
    );
    [this.hung, this.cyclesCounted, this.megahertz] = [false, 0, system.cpuMegahertz];
    const chip: Chip = { cpu, system, gpio, uarts, usb };
    return chip;
  }

  private wire(gpio: GpioModel): void {
    gpio.onOutputs = () => {
      insist(
        !(gpio.high & (pinsOf(ALL) | (1 << Pin.Led))),
        "a bus line, or the BOOT button's pin, is driven high",
      );
      const pulled = linesOf(gpio.low);
      this.plug.pull(pulled);
      this.plug.letGo(ALL & ~pulled);
      this.plug.pullUps = (gpio.high & (1 << Pin.BusPullUps)) !== 0;
      this.cable.driverOn = (gpio.low & (1 << Pin.Rs485Driver)) !== 0;
    };
    gpio.onOutputs();
    gpio.setInputs(-1, pinsOf(this.bus.levels) | (this.pin ? 0 : 1 << Pin.Pin));
  }
}
