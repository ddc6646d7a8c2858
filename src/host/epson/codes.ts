/** Function codes of the disk units. */
export const DiskFunction = {
  reboot: 0x00,
  reset: 0x0d,
  select: 0x0e,
  read: 0x77,
  write: 0x78,
  flush: 0x79,
  copy: 0x7a,
  format: 0x7c,
} as const;

export const Status = {
  ok: 0x00,
  notReady: 0xf9,
  readError: 0xfa,
  writeError: 0xfb,
  selectError: 0xfc,
  writeProtected: 0xfd,
  readOnlyFile: 0xfe,
  notFound: 0xff,
} as const;

/** The write function's type byte. Type 2 is left out on purpose: it destroys neighbouring sectors. */
export const WriteType = { deferred: 0, immediate: 1 } as const;

export const DRIVE_LETTERS = ["A", "B", "C", "D"] as const;
export type DriveLetter = (typeof DRIVE_LETTERS)[number];

export const FIRST_UNIT = 0x31;

/** A device id names a unit of two drives, whatever the manual says. A code in the text picks the drive. */
export function driveAddress(letter: DriveLetter): { unit: number; drive: number } {
  const index = DRIVE_LETTERS.indexOf(letter);
  return { unit: FIRST_UNIT + (index >> 1), drive: 1 + (index & 1) };
}
