// The functions of the display controller, device 30. Coordinates start at 0.
import type { Screen } from "./screen";
import type { Point } from "./text-screen";

export const DISPLAY_ID = 0x30;
export const PRINT_CHARACTER = 0x92;

export const displayHasNoReply = (code: number): boolean => (code & 0x40) !== 0;

interface DisplayFunction {
  name: string;
  /** Bytes of the request that count. */
  needs: number;
  takesCharacter?: boolean;
  /** Returns the reply, where that is not just 00. */
  run(screen: Screen, text: Uint8Array): ArrayLike<number> | void;
}

const fn = (name: string, needs: number, run: DisplayFunction["run"]): DisplayFunction => ({
  name,
  needs,
  run,
});
const xy = ({ x, y }: Point): number[] => [x, y];
/** Signed, so that a line may start off the screen on any side. */
const word = (text: Uint8Array, at: number): number => (((text[at] << 8) | text[at + 1]) << 16) >> 16;
const pixel = (text: Uint8Array, at: number): Point => ({ x: word(text, at), y: word(text, at + 2) });

export const DISPLAY_FUNCTIONS: Partial<Record<number, DisplayFunction>> = {
  0x84: fn("select device", 1, () => undefined),
  0x85: fn("initialise", 0, (screen) => screen.initialise()),
  0x87: fn("set virtual size", 2, ({ text }, [x, y]) => text.resize({ columns: x + 1, rows: y + 1 })),
  0x88: fn("get virtual size", 0, ({ text: { size } }) => [size.columns - 1, size.rows - 1]),
  0x89: fn("get window size", 0, ({ text: { window } }) => [window.columns - 1, window.rows - 1]),
  0x8a: fn("get window position", 0, ({ text }) => xy(text.origin)),
  0x8c: fn("get cursor", 0, ({ text }) => xy(text.cursor)),
  0x8d: fn("get cursor margin", 0, ({ text }) => [text.margin]),
  0x8e: fn("get scroll steps", 0, ({ text }) => xy(text.scrollStep)),
  0x8f: fn("read pixel", 4, ({ graphics }, request) => [graphics.get(pixel(request, 0))]),
  0x91: fn("get logical line", 0, ({ text }) => {
    const { first, last } = text.logicalLine();
    return [0, first, text.size.columns - 1, last];
  }),
  [PRINT_CHARACTER]: {
    ...fn("print", 1, ({ text }, [code]) => {
      text.print(code);
      return xy(text.cursor);
    }),
    takesCharacter: true,
  },
  0x93: fn("set mode", 3, (screen, [text, graphics, background]) => {
    const mode = (["off", "colour", "mono"] as const)[graphics] ?? "mono";
    screen.textShown = text !== 0 || mode === "off";
    if (mode === screen.graphics.mode) return;
    screen.graphics.mode = mode;
    screen.graphics.clear(background);
  }),
  0x95: fn("read at the access pointer", 0, ({ text, graphics, accessPointer }) => [
    ...text.read(accessPointer, 1),
    graphics.background,
  ]),
  // A text cannot be empty, so a count of 0 gets one byte.
  0x97: fn("read characters", 3, ({ text }, [x, y, count]) => text.read({ x, y }, Math.max(count, 1))),
  0x98: {
    ...fn("echo", 1, ({ text }, [code]) => {
      text.print(code);
      const { first, last } = text.logicalLine();
      return [...xy(text.cursor), first, last];
    }),
    takesCharacter: true,
  },
  0xc0: fn("move window", 2, ({ text }, [x, y]) => text.moveWindow(x, y)),
  0xc2: fn("move cursor", 2, ({ text }, [x, y]) => text.moveCursor(x, y)),
  0xc3: fn("set cursor margin", 1, ({ text }, [margin]) => void (text.margin = margin)),
  0xc4: fn("set scroll steps", 2, ({ text }, [x, y]) => void (text.scrollStep = { x, y })),
  0xc5: fn("list flag on", 0, ({ text }) => text.setListing(true)),
  0xc6: fn("list flag off", 0, ({ text }) => text.setListing(false)),
  0xc7: fn("set pixel", 5, ({ graphics }, request) => graphics.set(pixel(request, 0), request[4])),
  0xc8: fn("draw line", 9, ({ graphics }, request) =>
    graphics.line(pixel(request, 0), pixel(request, 4), request[8]),
  ),
  0xc9: fn("start a logical line", 1, ({ text }, [row]) => text.startLogicalLine(row)),
  0xca: fn("clear graphics", 1, ({ graphics }, [colour]) => graphics.clear(colour)),
  0xcb: fn("set scroll speed", 1, (screen, [speed]) => void (screen.scrollSpeed = speed)),
  0xcd: {
    ...fn("write at the access pointer", 1, ({ text, accessPointer }, [code]) =>
      text.write(accessPointer, code),
    ),
    takesCharacter: true,
  },
  0xce: fn("set the access pointer", 2, (screen, [x, y]) => void (screen.accessPointer = { x, y })),
  0xcf: fn("choose colour set", 1, ({ graphics }, [set]) => void (graphics.colourSet = set & 1)),
  // Follows 93. What it means is not known, and BASIC works without it.
  0xd4: fn("function D4", 0, () => undefined),
};
