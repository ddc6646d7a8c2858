// The logical disk, the same on a TF-20, TF-15 and PF-10. A sector's index is track x 64 + sector - 1.
import { range } from "../bytes";

export const SECTOR_SIZE = 128;
export const SECTORS_PER_TRACK = 64;
export const TRACKS = 40;
export const SECTOR_COUNT = TRACKS * SECTORS_PER_TRACK;
export const DISK_SIZE = SECTOR_COUNT * SECTOR_SIZE;
/** What formatting fills a disk with. */
export const BLANK = 0xe5;

// CP/M's use of it. Track 39 lies outside the file system.
export const SYSTEM_SECTORS = 4 * SECTORS_PER_TRACK;
export const SECTORS_PER_BLOCK = 16;
export const BLOCK_SIZE = SECTORS_PER_BLOCK * SECTOR_SIZE;
export const BLOCK_COUNT = 140;

export function sectorsOfBlock(block: number): number[] {
  return range(SYSTEM_SECTORS + block * SECTORS_PER_BLOCK, SECTORS_PER_BLOCK);
}

export const DIRECTORY_SECTORS: readonly number[] = sectorsOfBlock(0);

/** As EPSP counts: tracks from 0, sectors from 1. */
export function trackAndSector(index: number): [track: number, sector: number] {
  return [Math.floor(index / SECTORS_PER_TRACK), (index % SECTORS_PER_TRACK) + 1];
}

export function sectorIndex(track: number, sector: number): number | undefined {
  const exists = track < TRACKS && sector >= 1 && sector <= SECTORS_PER_TRACK;
  return exists ? track * SECTORS_PER_TRACK + sector - 1 : undefined;
}

export function describeSector(index: number): string {
  const [track, sector] = trackAndSector(index);
  return `track ${track}, sector ${sector}`;
}
