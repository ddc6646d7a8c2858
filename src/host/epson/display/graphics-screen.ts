import type { Point } from "./text-screen";

export type GraphicsMode = "off" | "colour" | "mono";
export type Rgb = readonly [number, number, number];

/** Green, yellow, blue, red; then the second set: white, cyan, magenta, orange. */
// prettier-ignore
const COLOURS: readonly Rgb[] = [
  [0, 200, 0], [255, 255, 0], [0, 0, 255], [255, 0, 0],
  [255, 255, 255], [0, 255, 255], [255, 0, 255], [255, 128, 0],
];
const BLACK: Rgb = [0, 0, 0];

const WIDTH = 128;
const MONO_HEIGHT = 96;
const COLOUR_HEIGHT = 64;

/** 128 x 64 pixels in four colours, or 128 x 96 in two. */
export class GraphicsScreen {
  readonly width: number = WIDTH;
  mode: GraphicsMode = "off";
  colourSet: number = 0;
  background: number = 0;
  private readonly pixels = new Uint8Array(WIDTH * MONO_HEIGHT);

  get height(): number {
    return this.mode === "colour" ? COLOUR_HEIGHT : MONO_HEIGHT;
  }

  /** The colour of text, and of a set pixel in two colours. */
  get ink(): Rgb {
    return COLOURS[4 * this.colourSet];
  }

  /** A point off the screen reads as 0. */
  get({ x, y }: Point): number {
    return this.contains(x, y) ? this.pixels[y * WIDTH + x] : 0;
  }

  set({ x, y }: Point, colour: number): void {
    if (this.contains(x, y)) this.pixels[y * WIDTH + x] = this.fit(colour);
  }

  clear(colour: number): void {
    this.background = this.fit(colour);
    this.pixels.fill(this.background);
  }

  line(from: Point, to: Point, colour: number): void {
    const steps = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y), 1);
    const between = (start: number, end: number, step: number): number =>
      Math.round(start + ((end - start) * step) / steps);
    for (let step = 0; step <= steps; step++) {
      this.set({ x: between(from.x, to.x, step), y: between(from.y, to.y, step) }, colour);
    }
  }

  rgb(colour: number): Rgb {
    if (this.mode === "colour") return COLOURS[4 * this.colourSet + (colour & 3)];
    return colour === 0 ? BLACK : this.ink;
  }

  private fit(colour: number): number {
    return this.mode === "mono" ? Number(colour !== 0) : colour & 3;
  }

  private contains(x: number, y: number): boolean {
    return x >= 0 && x < WIDTH && y >= 0 && y < this.height;
  }
}
