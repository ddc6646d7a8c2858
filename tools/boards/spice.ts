// The Hex-Bus front end in ngspice, from the same parts that the pictures show.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "../run";
import { type Block, type Part, numbered, partsOf } from "./circuit";
import { PULL_UP_SWITCH, SHIFTERS } from "./front-end";

/** Our own fits to the data sheets, with each threshold at its worst. */
const MODELS = `
.model BSS138 VDMOS(Vto=1.5 Kp=0.3 Rd=1.5 Rs=0.5 Cgs=25p Cgdmax=12p Cgdmin=4p Cjo=14p Is=1p)
.model BSS84 VDMOS(pchan Vto=-2 Kp=0.1 Rd=4 Cgs=25p Cgdmax=12p Cgdmin=4p Cjo=14p Is=1p)
.model BAT54 D(Is=200n N=1.05 Rs=2 Cjo=10p)
.model PIN SW(Vt=0.5 Ron=45 Roff=1e9)
.model DEVICE SW(Vt=0.5 Ron=50 Roff=1e9)`;

const node = (net: string): string => (net === "GND" ? "0" : `n${net.replace("/", "not_")}`);

function element({ reference, value, pins }: Part): string[] {
  const order = { R: "12", C: "12", CR: "AK", Q: "DGS" }[reference.replace(/\d+/, "")];
  return order
    ? [
        `${reference.replace("Q", "M").replace("CR", "D")} ${[...order].map((pin) => node(pins[pin])).join(" ")} ${value}`,
      ]
    : [];
}

/** Returns each `.meas` by its name. */
export function simulate(blocks: Block[], bench: string): Record<string, number> {
  const folder = mkdtempSync(join(tmpdir(), "oldwire-spice-"));
  try {
    writeFileSync(
      join(folder, "deck.cir"),
      ["oldwire", ...partsOf(numbered("", blocks)).flatMap(element), MODELS, bench, ".end\n"].join("\n"),
    );
    const printed = run("ngspice", ["-b", "deck.cir"], folder);
    return Object.fromEntries(
      [...printed.matchAll(/^([a-z]+) += +(\S+)/gm)].map(([, name, value]) => [name, Number(value)]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export interface BusBench {
  /** Each is 25 pF. */
  devices: number;
  /** How many of them have a pull-up of 8.2k. */
  pullUps: number;
  adapter: "on" | "listening" | "unpowered";
}

/**
 * HSK, through a metre of cable (100 pF, 600 nH) and at USB's highest voltage. The adapter pulls it from 10 to 18 us,
 * and a device from 40 to 48 us. Results are in volts and seconds.
 */
export function simulateBus({ devices, pullUps, adapter }: BusBench): Record<string, number> {
  const on = adapter === "unpowered" ? 0 : 1;
  const rises = adapter === "on";
  return simulate(
    [SHIFTERS, PULL_UP_SWITCH],
    `V3 n3V3 0 ${3.3 * on}
V5 n5V 0 ${5.25 * on}
VP nPULL_UPS 0 ${rises ? 3.3 : 0}
VT theirs 0 5
RT theirs far ${pullUps > 0 ? 8200 / pullUps : 1e9}
CN nBUS_HSK 0 50p
LC nBUS_HSK middle 600n
RC middle far 0.5
CF far 0 ${50 + 25 * devices}p
CP nHSK 0 15p
VA ours 0 PULSE(0 ${rises ? 1 : 0} 10u 5n 5n 8u 1)
VD pulls 0 PULSE(0 1 40u 5n 5n 8u 1)
SA nHSK 0 ours 0 PIN
SD far 0 pulls 0 DEVICE
.tran 10n 70u
.meas tran resting FIND v(far) AT=9u
.meas tran buslow FIND v(far) AT=17u
.meas tran pinlow FIND v(nHSK) AT=47u
.meas tran pinmax MAX v(nHSK)
.meas tran pinmin MIN v(nHSK)
${rises ? ".meas tran busrise TRIG AT=18u TARG v(far) VAL=3.5 RISE=1\n.meas tran pinrise TRIG AT=48u TARG v(nHSK) VAL=2.5 RISE=1 TD=48u" : ""}`,
  );
}
