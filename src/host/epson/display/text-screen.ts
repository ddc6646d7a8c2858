// A virtual screen of characters, seen through a window. Rows that were joined by wrapping form one logical
// line. BASIC keeps no copy of what is typed: on Enter it reads the cursor's logical line back from here.

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  columns: number;
  rows: number;
}

const SPACE = 0x20;
const TAB_WIDTH = 8;
const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(value, most));

export class TextScreen {
  size: Size;
  cursor: Point = { x: 0, y: 0 };
  /** The window's top left corner. */
  origin: Point = { x: 0, y: 0 };
  cursorVisible: boolean = true;
  /** How close the cursor may come to the window's side, 1 being the edge itself. */
  margin: number = 3;
  scrollStep: Point = { x: 10, y: 4 };
  private listing = false;
  private cells = new Uint8Array();
  /** Whether each row carries on the one above. */
  private continues: boolean[] = [];

  private readonly controls: Partial<Record<number, () => void>> = {
    0x01: () => this.moveWindow(0, this.origin.y),
    0x04: () => this.moveWindow(this.origin.x + this.scrollStep.x, this.origin.y),
    0x05: () => this.eraseThrough(this.logicalLine().last),
    0x06: () => this.moveWindow(this.size.columns, this.origin.y),
    0x08: () => this.deleteLeft(),
    0x09: () =>
      this.step(Math.min(TAB_WIDTH - (this.cursor.x % TAB_WIDTH), this.size.columns - this.cursor.x)),
    0x0a: () => this.lineFeed(),
    0x0b: () => this.moveCursor(0, 0),
    0x0c: () => this.resize(this.size),
    0x0d: () => {
      this.startLogicalLine(this.cursor.y + 1);
      this.moveCursor(0, this.cursor.y);
    },
    0x10: () => this.moveWindow(this.origin.x, this.origin.y - this.scrollStep.y),
    0x11: () => this.moveWindow(this.origin.x, this.origin.y + this.scrollStep.y),
    0x12: () => this.insertBlank(),
    0x13: () => this.moveWindow(this.origin.x - this.scrollStep.x, this.origin.y),
    0x16: () => (this.cursorVisible = true),
    0x17: () => (this.cursorVisible = false),
    0x1a: () => this.eraseThrough(this.size.rows - 1),
    0x1c: () => this.step(1),
    0x1d: () => this.step(-1),
    0x1e: () => this.moveCursor(this.cursor.x, this.cursor.y - 1),
    0x1f: () => this.moveCursor(this.cursor.x, this.cursor.y + 1),
  };

  constructor(readonly window: Size) {
    this.size = window;
    this.resize(window);
  }

  /** Clears the screen. */
  resize(size: Size): void {
    this.size = size;
    this.cells = new Uint8Array(size.columns * size.rows).fill(SPACE);
    this.continues = new Array<boolean>(size.rows).fill(false);
    this.cursor = { x: 0, y: 0 };
    this.origin = { x: 0, y: 0 };
  }

  /** Runs on from row to row. What lies beyond the screen reads as blanks. */
  read({ x, y }: Point, count: number): Uint8Array {
    const start = y * this.size.columns + x;
    return Uint8Array.from({ length: count }, (_, at) => this.cells[start + at] ?? SPACE);
  }

  write({ x, y }: Point, code: number): void {
    if (x < this.size.columns) this.cells[y * this.size.columns + x] = code;
  }

  /** The first and last rows of the logical line that the cursor is in. */
  logicalLine(): { first: number; last: number } {
    let [first, last] = [this.cursor.y, this.cursor.y];
    while (first > 0 && this.continues[first]) first--;
    while (this.continues[last + 1]) last++;
    return { first, last };
  }

  startLogicalLine(row: number): void {
    if (row < this.size.rows) this.continues[row] = false;
  }

  /** While a listing runs, the window stays at column 0. */
  setListing(on: boolean): void {
    this.listing = on;
    if (on) this.origin.x = 0;
  }

  print(code: number): void {
    if (code < SPACE) return this.controls[code]?.();
    this.write(this.cursor, code);
    if (this.cursor.x + 1 < this.size.columns) return this.step(1);
    this.cursor.x = 0;
    this.lineFeed();
    this.continues[this.cursor.y] = this.cursor.y > 0;
  }

  /** The window follows. */
  moveCursor(x: number, y: number): void {
    this.cursor = { x: clamp(x, 0, this.size.columns - 1), y: clamp(y, 0, this.size.rows - 1) };
    const { columns, rows } = this.window;
    const keep = clamp(this.margin - 1, 0, (columns - 1) >> 1);
    this.placeWindow(
      clamp(this.origin.x, this.cursor.x + keep - columns + 1, this.cursor.x - keep),
      clamp(this.origin.y, this.cursor.y - rows + 1, this.cursor.y),
    );
  }

  /** The cursor is kept in view. */
  moveWindow(x: number, y: number): void {
    this.placeWindow(x, y);
    const { origin, window, cursor } = this;
    cursor.x = clamp(cursor.x, origin.x, origin.x + window.columns - 1);
    cursor.y = clamp(cursor.y, origin.y, origin.y + window.rows - 1);
  }

  private placeWindow(x: number, y: number): void {
    this.origin = {
      x: this.listing ? 0 : clamp(x, 0, this.size.columns - this.window.columns),
      y: clamp(y, 0, this.size.rows - this.window.rows),
    };
  }

  private get position(): number {
    return this.cursor.y * this.size.columns + this.cursor.x;
  }

  private endOfRow(row: number): number {
    return (row + 1) * this.size.columns;
  }

  private step(count: number): void {
    const position = clamp(this.position + count, 0, this.cells.length - 1);
    this.moveCursor(position % this.size.columns, Math.floor(position / this.size.columns));
  }

  private lineFeed(): void {
    if (this.cursor.y === this.size.rows - 1) this.scrollUp();
    this.moveCursor(this.cursor.x, this.cursor.y + 1);
  }

  /** The cursor moves up with its text. */
  private scrollUp(): void {
    this.cells.copyWithin(0, this.size.columns).fill(SPACE, -this.size.columns);
    this.continues = [false, ...this.continues.slice(2), false].slice(0, this.size.rows);
    this.cursor.y--;
  }

  /** Adds a blank row to a logical line, after its last row. */
  private extendLine(last: number): void {
    if (last === this.size.rows - 1) {
      this.scrollUp();
      this.continues[last] = last > 0;
      return;
    }
    const start = this.endOfRow(last);
    const end = start + this.size.columns;
    if (this.continues[last + 2] || this.cells.subarray(start, end).some((code) => code !== SPACE)) {
      this.cells.copyWithin(end, start).fill(SPACE, start, end);
      this.continues.splice(last + 1, 0, true);
      this.continues.pop();
    }
    this.continues[last + 1] = true;
  }

  private eraseThrough(last: number): void {
    this.cells.fill(SPACE, this.position, this.endOfRow(last));
    this.continues.fill(false, this.cursor.y + 1, last + 1);
  }

  /** At the start of a logical line there is nothing to the left, and the character under the cursor goes. */
  private deleteLeft(): void {
    if (this.cursor.x > 0 || this.continues[this.cursor.y]) this.step(-1);
    const end = this.endOfRow(this.logicalLine().last);
    this.cells.copyWithin(this.position, this.position + 1, end)[end - 1] = SPACE;
  }

  private insertBlank(): void {
    const { last } = this.logicalLine();
    if (this.cells[this.endOfRow(last) - 1] !== SPACE) this.extendLine(last);
    this.moveCursor(this.cursor.x, this.cursor.y);
    const end = this.endOfRow(this.logicalLine().last);
    this.cells.copyWithin(this.position + 1, this.position, end - 1)[this.position] = SPACE;
  }
}
