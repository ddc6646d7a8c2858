// The core's voltage. Each chip's eFuses say what it needs for 160 MHz, and how its two regulators differ.
import { peek, writeAnalogField } from "../native/cpu";

const EFUSE_BLOCK1: i32 = 0x60008844;
const I2C_DIG_REG: i32 = 0x6d;
const EXT_RTC_DREG: i32 = 4;
const EXT_DIG_DREG: i32 = 6;
const XPD_REG: i32 = 13;
const UNCALIBRATED: i32 = 28;
const MARGIN: i32 = 4;
const HIGHEST: i32 = 31;

function efuse(bit: i32, count: i32): i32 {
  let value: i32 = 0;
  for (let i: i32 = 0; i < count; i++)
    value |= ((peek(EFUSE_BLOCK1 + (((bit + i) >> 5) << 2)) >> ((bit + i) & 31)) & 1) << i;
  return value;
}

/** A magnitude, and then its sign. */
function signedEfuse(bit: i32, count: i32): i32 {
  return efuse(bit, count - 1) * (efuse(bit + count - 1, 1) === 0 ? 1 : -1);
}

// A regulator's output at a setting, in tenths of a millivolt.
function digitalVolts(setting: i32): i32 {
  return 10860 + 20 * signedEfuse(157, 8) + (213 + signedEfuse(142, 7)) * (setting - 20);
}

function rtcVolts(setting: i32): i32 {
  return 10800 + 20 * signedEfuse(149, 8) + (215 + signedEfuse(135, 7)) * (setting - 20);
}

export function raiseCoreVoltage(): void {
  const needed: i32 = efuse(165, 5);
  let digital: i32 = UNCALIBRATED;
  let rtc: i32 = UNCALIBRATED;
  if (needed !== 0) {
    digital = needed + MARGIN > HIGHEST ? HIGHEST : needed + MARGIN;
    // The RTC's supply must come within 25 mV of the core's.
    const least: i32 = digitalVolts(digital) - 250;
    for (rtc = 15; rtc < HIGHEST && rtcVolts(rtc) < least;) rtc++;
  }
  writeAnalogField(I2C_DIG_REG, XPD_REG, 3, 2, 0);
  writeAnalogField(I2C_DIG_REG, EXT_RTC_DREG, 4, 0, rtc);
  writeAnalogField(I2C_DIG_REG, EXT_DIG_DREG, 4, 0, digital);
}
