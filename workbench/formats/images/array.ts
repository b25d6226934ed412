/** Numbers that lie one after another, as most formats hold them behind their headers; and any axis beyond x, y and z. */
import { InputError } from "../../../solver/errors.js";
import type { Triple } from "../../../solver/lattice.js";
import { planeLike, type SampleType, sampleBytes, samples } from "./samples.js";
import type { Source } from "./source.js";
import { type ImageOptions, optionName, requirePlaneSize, type Volume } from "./volume.js";

export interface Stored {
  readonly source: Source;
  readonly type: SampleType;
  readonly bigEndian: boolean;
  readonly offset: number;
}

export const product = (sizes: readonly number[]): number => sizes.reduce((all, size) => all * size, 1);

/** The place that the user has picked along a fourth axis. `what` names its entries, in the plural. */
export function pick(name: string, count: number, what: string, options: ImageOptions): number {
  const { channel = count === 1 ? 0 : -1 } = options;
  if (channel >= 0 && channel < count) return channel;
  throw new InputError(
    `${name}: it has ${count} ${what}. Pick one with ${optionName(options, "channel")}, from 0 to ${count - 1}.`,
  );
}

/** One value a pixel from interleaved ones: the channel that is picked, or else the grey, without its alpha. */
export function greys(
  values: ArrayLike<number>,
  channels: number,
  name: string,
  options: ImageOptions,
): ArrayLike<number> {
  if (channels === 1) return values;
  const isGrey = options.channel === undefined && channels <= 4;
  const first = isGrey ? 0 : pick(name, channels, "channels", options);
  const plane = planeLike(values, values.length / channels);
  for (let pixel = 0, at = first; pixel < plane.length; pixel++, at += channels) {
    if (isGrey && channels > 2 && (values[at] !== values[at + 1] || values[at] !== values[at + 2]))
      pick(name, channels, "channels, and is in colour", options);
    plane[pixel] = values[at];
  }
  return plane;
}

/** `sizes` run from the fastest axis to the slowest. A fourth axis is the slowest, unless it is `interleaved`. */
export function arrayIn(
  { source, type, bigEndian, offset }: Stored,
  sizes: readonly number[],
  options: ImageOptions = {},
  interleaved = 1,
): Volume {
  const { name } = source;
  const [nx, ny = 1, nz = 1, ...further] = sizes;
  if (sizes.length === 0 || ![...sizes, interleaved].every((size) => Number.isInteger(size) && size > 0))
    throw new InputError(`${name}: its header gives the size as "${sizes.join(" × ")}". Export it again.`);
  const extra = [interleaved, ...further].filter((size) => size > 1);
  if (extra.length > 1)
    throw new InputError(`${name}: it has ${3 + extra.length} axes. Save one volume of it, with x, y and z alone.`);
  requirePlaneSize(nx, ny, name);
  const planeBytes = nx * ny * interleaved * sampleBytes(type);
  const needed = offset + planeBytes * nz * product(further);
  if (!(offset >= 0 && needed <= source.size)) {
    throw new InputError(
      `${name}: it is cut short: ${sizes.join(" × ")} needs ${needed - Math.min(0, offset)} bytes, and it has ${source.size}. Copy it again.`,
    );
  }
  const along =
    interleaved > 1
      ? 0
      : pick(name, product(further), "volumes along a fourth axis, such as channels or times", options);
  const picked = interleaved > 1 ? { channel: pick(name, interleaved, "channels", options) } : {};
  const shape: Triple = [nx, ny, nz];
  const read = (z: number): Uint8Array => source.read(offset + (along * nz + z) * planeBytes, planeBytes);
  return { shape, plane: (z) => greys(samples(read(z), type, bigEndian), interleaved, name, picked) };
}

/** Data that a header describes must fill their file: more would mean another shape or type. */
export function requireFilled({ source, type, offset }: Stored, count: number): void {
  const spare = source.size - offset - count * sampleBytes(type);
  // An editor may have added a line's end.
  if (!(spare > 2)) return;
  throw new InputError(
    `${source.name}: it holds ${spare} bytes more than its header accounts for. Check the sizes, the type and the length of the header.`,
  );
}
