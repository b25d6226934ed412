/** A slice as a PNG with a palette. A page may hold hundreds, so no pixel costs an object, and zlib does the packing. */
import { crc32, deflateSync } from "node:zlib";
import type { Slice } from "../workbench/run/slice.js";

type Colour = readonly number[];
export type Range = readonly [number, number];

/** Five stops of the viridis scale. */
const SCALE: readonly Colour[] = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
const [SOLID, OPEN, DENSE, LIQUID]: Colour[] = [
  [150, 150, 150],
  [255, 255, 255],
  [125, 70, 15],
  [10, 90, 200],
];
/** A palette opens with the solid and the dry medium, from dense to open. The wet medium follows, or else the scale. */
const [SHADES, FILLS] = [28, 9];
const LEVELS = 255 - SHADES;

const mix = (a: Colour, b: Colour, share: number): Colour => a.map((part, k) => part + (b[k] - part) * share);
const clamped = (value: number): number => (value > 0 ? (value < 1 ? value : 1) : 0);
const listOf = <T>(length: number, make: (share: number) => T): T[] =>
  Array.from({ length }, (_, k) => make(k / (length - 1)));

export function onScale(position: number): Colour {
  const stop = Math.min(SCALE.length - 2, Math.floor(position * (SCALE.length - 1)));
  return mix(SCALE[stop], SCALE[stop + 1], position * (SCALE.length - 1) - stop).map(Math.round);
}

export const SCALE_GRADIENT: string = `linear-gradient(90deg,${SCALE.map((colour) => `rgb(${colour})`)})`;

function chunk(name: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(name, 4);
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

const paletteOf = (colours: readonly Colour[]): Buffer => chunk("PLTE", Uint8Array.from([SOLID, ...colours].flat()));
const DRY = listOf(SHADES, (porosity) => mix(DENSE, OPEN, porosity));
// Liquid in a medium is translucent, so that the structure shows through it.
const OF_LIQUID = paletteOf(
  listOf(FILLS, (fill) => DRY.map((dry, k) => mix(dry, LIQUID, fill * (k < SHADES - 1 ? 0.65 : 0.9)))).flat(),
);
const OF_VALUES = paletteOf([...DRY, ...listOf(LEVELS, onScale)]);
const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");

/** A value is drawn where its cell is at least this full. */
const HALF_FULL = 0.5;

function widen(range: Float64Array, values: Float32Array, fill: Float32Array): void {
  for (let pixel = 0; pixel < values.length; pixel++) {
    if (!(fill[pixel] >= HALF_FULL && Number.isFinite(values[pixel]))) continue;
    range[0] = Math.min(range[0], values[pixel]);
    range[1] = Math.max(range[1], values[pixel]);
  }
}

/** Of the values that are drawn. A field that is uniform but for round-off is shown from 0, and not as noise. */
export function rangeOf(slices: readonly Slice[]): Range {
  const range = Float64Array.of(Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY);
  for (const { values, fill } of slices) widen(range, values, fill);
  const [least, most] = range;
  return most - least > 1e-6 * Math.abs(most) ? [least, most] : [Math.min(0, least), Math.max(0, most)];
}

/** The palette's places for the dry medium. The frames of a run share one. */
const backgrounds = new WeakMap<Float32Array, Uint8Array>();

function backgroundOf(porosity: Float32Array): Uint8Array {
  const shades = new Uint8Array(porosity.length);
  for (let pixel = 0; pixel < shades.length; pixel++)
    if (porosity[pixel] !== 0)
      shades[pixel] = porosity[pixel] < 1 ? 1 + Math.round(porosity[pixel] * (SHADES - 2)) : SHADES;
  backgrounds.set(porosity, shades);
  return shades;
}

function paintLiquid(pixels: Uint8Array, fill: Float32Array): void {
  for (let pixel = 0; pixel < pixels.length; pixel++)
    if (fill[pixel] > 0 && pixels[pixel] > 0) pixels[pixel] += SHADES * Math.round(clamped(fill[pixel]) * (FILLS - 1));
}

function paintValues(pixels: Uint8Array, fill: Float32Array, values: Float32Array, low: number, high: number): void {
  for (let pixel = 0; pixel < pixels.length; pixel++)
    if (fill[pixel] >= HALF_FULL && pixels[pixel] > 0)
      pixels[pixel] = 1 + SHADES + Math.round(clamped((values[pixel] - low) / (high - low)) * (LEVELS - 1));
}

/** An address for an img. With a range the values are shown; without, the liquid over the medium. */
export function imageOf({ width, height, values, porosity, fill }: Slice, range?: Range): string {
  const pixels = (backgrounds.get(porosity) ?? backgroundOf(porosity)).slice();
  if (range) paintValues(pixels, fill, values, range[0], range[1]);
  else paintLiquid(pixels, fill);
  const rows = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++)
    rows.set(pixels.subarray(y * width, (y + 1) * width), (height - 1 - y) * (width + 1) + 1);
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const parts = [chunk("IHDR", header), range ? OF_VALUES : OF_LIQUID, chunk("IDAT", deflateSync(rows, { level: 3 }))];
  return `data:image/png;base64,${Buffer.concat([SIGNATURE, ...parts, chunk("IEND", new Uint8Array())]).toString("base64")}`;
}

/** What the colours mean, besides the scale. */
export function keyOf({ porosity }: Slice, showsLiquid: boolean): string {
  const hasMedium = porosity.some((share) => share > 0 && share < 1);
  return [
    showsLiquid && "Liquid is blue.",
    showsLiquid && hasMedium && "A medium is brown, darker where it is denser.",
    porosity.includes(0) && "Solid is grey.",
  ]
    .filter(Boolean)
    .join(" ");
}
