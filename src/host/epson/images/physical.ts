// Between the sectors that a disk controller sees and the 128-byte ones of EPSP. There is no skew.
import { isUniform, range } from "../../bytes";
import { OldwireError } from "../../errors";
import { BLANK, SECTORS_PER_TRACK, SECTOR_SIZE, TRACKS, describeSector } from "../geometry";
import { DiskImage, type Layout } from "./disk-image";
import { type DecodedImage, ImageFault } from "./format";

export interface PhysicalSector {
  /** Where the head was, which is not always what the sector's own id field says. */
  cylinder: number;
  head: number;
  id: number;
  data: Uint8Array;
  /** Unreadable, or read with a CRC error. */
  bad: boolean;
}

/** A PF-10 formats a ninth sector and never uses it. */
export const LAYOUTS = {
  tf20: { size: 256, sizeCode: 1, used: 16, formatted: 16 },
  pf10: { size: 512, sizeCode: 2, used: 8, formatted: 9 },
} as const;

/** Imaging programs often go on for a cylinder or two past the last. */
const MAX_CYLINDERS = 43;
/** Far more than any floppy holds. Keeps a hostile file from filling memory. */
export const MAX_SECTORS = 8192;

export function foreign(why: string): ImageFault {
  return new ImageFault(
    `is not an Epson disk: ${why}. Ours have 40 cylinders and two sides, with 16 sectors of 256 bytes or 9 of 512`,
  );
}

function logicalIndexes(sector: Omit<PhysicalSector, "bad">, layout: Layout): number[] {
  const { size, used } = LAYOUTS[layout];
  const { cylinder, head, id, data } = sector;
  if (cylinder >= TRACKS || head > 1 || id < 1 || id > used || data.length !== size) return [];
  const share = size / SECTOR_SIZE;
  return range(cylinder * SECTORS_PER_TRACK + (head * used + id - 1) * share, share);
}

function detectLayout(sectors: readonly PhysicalSector[]): Layout {
  if (sectors.length === 0) throw foreign("it has no sectors");
  const layout = (["tf20", "pf10"] as const).find(
    (name) => 2 * sectors.filter(({ data }) => data.length === LAYOUTS[name].size).length > sectors.length,
  );
  if (!layout) throw foreign(`its sectors have ${sectors[sectors.length - 1].data.length} bytes`);
  const { used, formatted } = LAYOUTS[layout];
  const good = sectors.filter((sector) => !sector.bad);
  if (good.some((sector) => sector.cylinder >= MAX_CYLINDERS)) throw foreign("it has too many cylinders");
  if (!sectors.some((sector) => sector.head === 1)) throw foreign("it has one side");
  // A stray sector id happens on a worn disk. One on every other track is another format.
  if (good.filter(({ id }) => id < 1 || id > formatted).length >= TRACKS) {
    throw foreign("its sectors are numbered otherwise");
  }
  if (good.some(({ id, data }) => id > used && id === formatted && !isUniform(data))) {
    throw foreign("its ninth sectors hold data, as on an MS-DOS disk");
  }
  return layout;
}

/**
 * Lays sectors out as a logical disk. `serialize` is called with `sectors` brought up to date, to
 * write the file again.
 */
export function fromPhysical(
  sectors: readonly PhysicalSector[],
  serialize: () => Uint8Array,
): Pick<DecodedImage, "image" | "checkStorable" | "encode"> {
  const image = new DiskImage();
  image.layout = detectLayout(sectors);
  image.states.fill("bad");
  const homes = new Map<number, { sector: PhysicalSector; bytes: Uint8Array }>();
  for (const sector of sectors) {
    logicalIndexes(sector, image.layout).forEach((index, at) => {
      // Of two readings of one sector, the first good one counts.
      if (image.states[index] === "good") return;
      const bytes = sector.data.subarray(at * SECTOR_SIZE, (at + 1) * SECTOR_SIZE);
      homes.set(index, { sector, bytes });
      image.sector(index).set(bytes);
      image.states[index] = sector.bad ? "bad" : "good";
    });
  }
  return {
    image,
    checkStorable(index) {
      if (homes.get(index)?.sector.bad === false) return;
      throw new OldwireError(
        "disk-fault",
        `The image has a bad sector at ${describeSector(index)}, which cannot be written. ` +
          "Copy the files to a new image.",
      );
    },
    encode() {
      for (const [index, { bytes }] of homes) bytes.set(image.sector(index));
      return serialize();
    },
  };
}

/** The disk's 80 tracks, in the order of cylinder and then head. */
export function toPhysical(image: DiskImage): PhysicalSector[][] {
  const { size, formatted } = LAYOUTS[image.layout];
  return range(0, 2 * TRACKS).map((track) =>
    range(1, formatted).map((id) => {
      const sector = { cylinder: track >> 1, head: track & 1, id, data: new Uint8Array(size).fill(BLANK) };
      const indexes = logicalIndexes(sector, image.layout);
      indexes.forEach((index, at) => sector.data.set(image.sector(index), at * SECTOR_SIZE));
      return { ...sector, bad: indexes.some((index) => image.isMissing(index)) };
    }),
  );
}
