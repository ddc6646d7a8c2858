// SYSTEM, SYSTIMER, the interrupt matrix, and the watchdogs with their resets. Reset values are ESP-IDF's.
import type { Scheduler, Timer } from "../../../src/host/adapter/scheduler";
import { insist } from "../silicon-error";
import type { Register, Registers } from "./registers";

export const RESET_CAUSES = { powerOn: 0x01, software: 0x03, timerWatchdog: 0x07, rtcWatchdog: 0x09 };
const NEEDED_BIAS = 22;
const [WDT_KEY, SWD_KEY] = [0x50d83aa1, 0x8f1d312a];
/** The boot ROM's watchdogs take longer. No firmware should need this long to deal with them. */
const BOOT_WATCHDOG_MICROS = 50000;

export interface Boot {
  cause: number;
  /** RTC_CNTL_STORE0, which outlives a reset. */
  store: number;
  /** Where SYSTIMER starts, to bring its wrap within reach. */
  uptimeMicros?: number;
}

export class SystemModel {
  /** Told of each block that is put into reset, by its bit. */
  readonly onReset = new Map<number, () => void>();
  private coreBias = 20;
  private readonly cpuConf: Register;
  private readonly clockConf: Register;
  private readonly clocks: Register;
  private readonly resets: Register;
  private readonly interrupts: Record<"map" | "enable" | "type" | "threshold", Register>;
  private readonly priorities: Register[];

  constructor(
    private readonly registers: Registers,
    private readonly clock: Scheduler,
    boot: Boot,
    reset: (boot: Boot) => void,
  ) {
    this.cpuConf = registers.add(0x600c0008, { value: 0xc });
    this.clocks = registers.add(0x600c0010, { value: 0xf9c1e06f });
    this.resets = registers.add(0x600c0018, {
      onWrite: (held) => this.onReset.forEach((action, bit) => held & (1 << bit) && action()),
    });
    this.clockConf = registers.add(0x600c0058, { value: (40 << 12) | 1 });
    const [map, enable, type, threshold] = [0x40, 0x104, 0x108, 0x194].map((at) =>
      registers.add(0x600c2000 + at),
    );
    this.interrupts = { map, enable, type, threshold };
    this.priorities = Array.from({ length: 32 }, (_, line) => registers.add(0x600c2114 + 4 * line));
    // Block 1 of the eFuses, with the voltage that this chip needs.
    for (const word of [4, 5])
      registers.add(0x60008844 + 4 * word, { read: () => (word === 5 ? NEEDED_BIAS << 5 : 0) });
    this.addTimer(boot.uptimeMicros ?? 0);
    this.addWatchdogs(boot, reset);
  }

  get cpuMegahertz(): number {
    const source = (this.clockConf.value >> 10) & 3;
    insist(
      source < 2 && (this.cpuConf.value & 6) === 4,
      "an unknown clock setting, or a PLL that USB cannot use",
    );
    insist(
      source === 0 || this.coreBias >= NEEDED_BIAS,
      "the PLL was chosen before the core's voltage was raised",
    );
    return source === 0 ? 40 / ((this.clockConf.value & 0x3ff) + 1) : 80 << (this.cpuConf.value & 1);
  }

  /** The processor's interrupt that the GPIO block would raise, or 0. */
  get gpioVector(): number {
    const { map, enable, type, threshold } = this.interrupts;
    insist(!(type.value & (1 << map.value)), "the GPIO interrupt is a level, not an edge");
    const priority = this.priorities[map.value].value;
    return enable.value & (1 << map.value) && priority > 0 && priority >= threshold.value ? map.value : 0;
  }

  /** The ROM's regi2c_write_mask. */
  writeAnalog([block, host, register, , , value]: number[]): void {
    insist(block === 0x6d && host === 0 && value < 32, "only the regulators are modelled");
    if (register === 6) this.coreBias = value;
  }

  /** A guard for the registers of the blocks with these bits. */
  needs(...bits: number[]): () => void {
    const mask = bits.reduce((all, bit) => all | (1 << bit), 0);
    return () =>
      insist(
        (this.clocks.value & ~this.resets.value & mask) === mask,
        "a block was used in reset, or unclocked",
      );
  }

  private addTimer(uptimeMicros: number): void {
    const { registers, clock } = this;
    const [start, guard] = [clock.now() - uptimeMicros, this.needs(29)];
    let [snapshot, isValid] = [0, false];
    const update = (value: number): void => {
      if (value & (1 << 30)) [snapshot, isValid] = [Math.floor((clock.now() - start) * 16), false];
    };
    const half = (divisor: number) => (): number => {
      insist(isValid, "SYSTIMER was read before VALUE_VALID");
      return Math.floor(snapshot / divisor) % 2 ** 32;
    };
    registers.add(0x60023004, { guard, onWrite: update, read: () => ((isValid = true), 1 << 29) });
    registers.add(0x60023040, { guard, read: half(2 ** 32) });
    registers.add(0x60023044, { guard, read: half(1) });
  }

  private addWatchdogs(boot: Boot, reset: (boot: Boot) => void): void {
    const { registers, clock } = this;
    const lockedBy = (address: number, key: number): Register["guard"] => {
      const lock = registers.add(address);
      return (isWrite) =>
        insist(!isWrite || lock.value === key, "a watchdog was written while it was locked");
    };
    const store = registers.add(0x60008050, { value: boot.store });
    const restart = (cause: number): void => reset({ cause, store: store.value });
    registers.add(0x60008000, {
      value: 0x1c00a000,
      onWrite: (value) => value >>> 31 && restart(RESET_CAUSES.software),
    });
    registers.add(0x60008038, { read: () => 0x3000 | boot.cause });
    const rtc = registers.add(0x60008090, { value: 0x13214, guard: lockedBy(0x600080a8, WDT_KEY) });
    const superWatchdog = registers.add(0x600080ac, {
      value: 300 << 18,
      guard: lockedBy(0x600080b0, SWD_KEY),
    });

    const guard = lockedBy(0x6001f064, WDT_KEY);
    let [fedAt, limit, flashBoot] = [clock.now(), Infinity, true];
    let timer: Timer | undefined;
    const watch = (): void => {
      timer?.cancel();
      if (clock.now() >= fedAt + limit) restart(RESET_CAUSES.timerWatchdog);
      else if (limit < Infinity) timer = clock.after(fedAt + limit - clock.now() + 1, watch);
    };
    const [prescale, hold] = [0x4c, 0x50].map((at) => registers.add(0x6001f000 + at, { guard }));
    registers.add(0x6001f060, { guard, onWrite: () => (fedAt = clock.now()) });
    const config: Register = registers.add(0x6001f048, {
      value: 0x4c000,
      guard,
      // Nothing takes effect until CONF_UPDATE_EN.
      onWrite(value) {
        if (!(value & (1 << 22))) return;
        config.value &= ~(1 << 22);
        flashBoot = (value & (1 << 14)) !== 0;
        limit =
          value >>> 29 === 7
            ? ((prescale.value >>> 16) * hold.value) / (value & (1 << 21) ? 40 : 80)
            : Infinity;
        watch();
      },
    });
    clock.after(BOOT_WATCHDOG_MICROS, () =>
      insist(
        !flashBoot && !(rtc.value & 0x80001000) && superWatchdog.value >>> 30,
        "a watchdog of the boot ROM is still running",
      ),
    );
  }
}
