/** A 3D image, read one z plane at a time, so that a process need hold only the part that it works on. */
import { InputError } from "../../../solver/errors.js";
import type { Triple } from "../../../solver/lattice.js";
import type { Field } from "../../../solver/problem.js";

export interface Volume {
  readonly shape: Triple;
  /** The values of one plane, x fastest. */
  plane(z: number): ArrayLike<number>;
}

export interface ImageOptions {
  /** Needed for a raw file, and checked for any other. */
  readonly shape?: Triple;
  /** What the user calls the shape, for messages. */
  readonly shapeKey?: string;
  /** Voxel indices, from min up to max. */
  readonly crop?: { readonly min: Triple; readonly max: Triple };
  /** Which array of an .npz file. */
  readonly array?: string;
  /** For 16-bit raw files. */
  readonly bigEndian?: boolean;
}

/** A grid is built along z unless it has fewer planes than this, and then it needs them all at once. */
const PLANES_KEPT = 32;

/** The image, stretched over a grid of the given cells. */
export function valueAt(volume: Volume, cells: Triple = volume.shape): Field<number> {
  const kept: { z: number; values: ArrayLike<number> }[] = [];
  const [nx] = volume.shape;
  const [sx, sy, sz] = volume.shape.map((count, axis) => count / cells[axis]);
  return (centre) => {
    const z = Math.floor(centre[2] * sz);
    const place = z % PLANES_KEPT;
    if (kept[place]?.z !== z) kept[place] = { z, values: volume.plane(z) };
    return kept[place].values[Math.floor(centre[1] * sy) * nx + Math.floor(centre[0] * sx)];
  };
}

const MOST_PIXELS_IN_A_PLANE = 2 ** 26;

export function requirePlaneSize(width: number, height: number, name: string): void {
  if (width * height > 0 && width * height <= MOST_PIXELS_IN_A_PLANE) return;
  throw new InputError(
    `${name}: a plane of ${width} × ${height} pixels is outside the limit of 8192 × 8192. Crop it first.`,
  );
}

/** Pixels of fewer than 8 bits, in rows that each start on a byte. */
export function unpackBits(packed: ArrayLike<number>, width: number, height: number, bits: number): Uint8Array {
  const rowBytes = Math.ceil((width * bits) / 8);
  return Uint8Array.from({ length: width * height }, (_, pixel) => {
    const bit = (pixel % width) * bits;
    return (packed[Math.floor(pixel / width) * rowBytes + (bit >> 3)] >> (8 - bits - (bit & 7))) & (2 ** bits - 1);
  });
}
