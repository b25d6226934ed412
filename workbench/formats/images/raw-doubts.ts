/** A raw file says nothing of itself, so what the user says of it is held against how its values look. */
import type { Triple } from "../../../solver/lattice.js";
import type { Stored } from "./array.js";
import { type SampleType, sampleBytes, samples } from "./samples.js";
import { type ImageOptions, optionName } from "./volume.js";

const VALUES_EXAMINED: number = 2 ** 18;

/** Values from the middle of the file, where a scan has its sample. */
function middle({ source, type, bigEndian, offset }: Stored): ArrayLike<number> {
  const size = sampleBytes(type);
  const skipped = Math.max(0, Math.floor(((source.size - offset) / size - VALUES_EXAMINED) / 2));
  return samples(source.read(offset + skipped * size, VALUES_EXAMINED * size), type, bigEndian);
}

function every(values: ArrayLike<number>, holds: (value: number) => boolean): boolean {
  return Array.prototype.every.call(values, holds);
}

/** The mean difference between values that lie `apart`. */
function roughness(values: ArrayLike<number>, apart: number): number {
  let total = 0;
  for (let k = apart; k < values.length; k++) total += Math.abs(values[k] - values[k - apart]);
  return total / (values.length - apart);
}

/** Of 4 or 8 bytes. The bits of a modest integer make an absurd float, and the other way round. */
export function wideType(stored: Omit<Stored, "type">, bytes: 4 | 8): SampleType | undefined {
  const isModest = (value: number): boolean => value === 0 || (Math.abs(value) > 1e-25 && Math.abs(value) < 1e12);
  if (every(middle({ ...stored, type: `f${bytes}` }), isModest)) return `f${bytes}`;
  return every(middle({ ...stored, type: `i${bytes}` }), (value) => Math.abs(value) < 2 ** 20)
    ? `i${bytes}`
    : undefined;
}

/** Of a file that is read as uint16 for want of a type. */
export function typeDoubt(stored: Stored, options: ImageOptions): string | undefined {
  const values = middle(stored);
  const isHigh = (value: number): boolean => value > 49152 && value < 65535;
  if (every(values, (value) => value < 24576 || value > 49152) && !every(values, (value) => !isHigh(value)))
    return `It is read as uint16, but its values look like signed ones, some below 0. Give ${optionName(options, "type")} int16, or uint16 to confirm.`;
  if (roughness(middle({ ...stored, bigEndian: !stored.bigEndian }), 1) < roughness(values, 1) / 4)
    return `It is read as uint16, but looks as if its bytes were in the other order. Check ${optionName(options, "bigEndian")}, or give ${optionName(options, "type")} uint16 to confirm.`;
  return undefined;
}

/** A value is most like the one a whole row before it, so the true length of a row shows as a dip in the roughness. */
export function shapeDoubt(
  stored: Stored,
  [nx, ny, nz]: Triple,
  { shapeKey = "--shape" }: ImageOptions,
): string | undefined {
  const others =
    nz > 1
      ? [
          [nz, ny, nx],
          [ny, nx, nz],
        ]
      : [[ny, nx, nz]];
  const candidates = others.filter(([row]) => row !== nx && row > 4);
  if (candidates.length === 0 || nx <= 4 || ny === 1) return undefined;
  const values = middle(stored);
  // Among few values a dip may be chance.
  if (values.length < 400) return undefined;
  const dip = (row: number): number =>
    roughness(values, row) / Math.min(roughness(values, row - 2), roughness(values, row + 2));
  const better = candidates.find(
    ([row]) => dip(row) < 0.8 * Math.min(1, dip(nx)) && roughness(values, row) < roughness(values, nx),
  );
  return (
    better &&
    `Its rows look ${better[0]} long, not ${nx}: the shape may be reversed. It is NX,NY,NZ with x fastest, the reverse of NumPy's. Try ${shapeKey} ${better}.`
  );
}
