import { Directory } from "./cpm/directory";
import { DIRECTORY_SECTORS, SYSTEM_SECTORS } from "./geometry";
import type { DiskImage } from "./images/disk-image";

/** What an image's missing sectors amount to. */
export interface Damage {
  missing: number[];
  directorySectors: number;
  systemSectors: number;
  files: { name: string; user: number; missingSectors: number }[];
}

export function assessDamage(image: DiskImage): Damage {
  const missing = new Set(image.missing());
  const count = (indexes: readonly (number | undefined)[]): number =>
    indexes.filter((index) => index !== undefined && missing.has(index)).length;
  const directory = Directory.fromMedium(image);
  return {
    missing: [...missing],
    directorySectors: count(DIRECTORY_SECTORS),
    systemSectors: [...missing].filter((index) => index < SYSTEM_SECTORS).length,
    files: (directory.isForeign ? [] : directory.files)
      .map(({ name, user, sectors }) => ({ name, user, missingSectors: count(sectors) }))
      .filter((file) => file.missingSectors > 0),
  };
}
