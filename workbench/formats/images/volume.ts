/** A 3D image, read one z plane at a time, so that a process need hold only the part that it works on. */
import { InputError } from "../../../solver/errors.js";
import type { Triple } from "../../../solver/lattice.js";
import type { Field } from "../../../solver/problem.js";
import type { TypeName } from "./samples.js";

export interface Volume {
  readonly shape: Triple;
  /** The values of one plane, x fastest. */
  plane(z: number): ArrayLike<number>;
  /** A voxel's sides, where the file states them; and their unit in metres, where it states that too. */
  readonly spacing?: Triple;
  readonly unit?: number;
  /** What the reader had to decide, or doubts. The user must be shown these. */
  readonly notices?: readonly string[];
}

/** A page or a file that may be one of a stack, with what must agree between them. */
export interface Page extends Volume {
  readonly name: string;
  /** Such as "8-bit" or "32-bit float"; and white, where the values are unsigned whole numbers. */
  readonly depth: string;
  readonly white?: number;
  readonly zeroIsWhite?: boolean;
  /** The colour of each value, as 0xRRGGBB. */
  readonly palette?: readonly number[];
}

export interface ImageOptions {
  /** Needed for a raw file, and checked for any other. */
  readonly shape?: Triple;
  /** The shape of a raw file, where `shape` is not given. It is not checked against any other. */
  readonly rawShape?: Triple;
  /** What the user calls the shape, for messages. */
  readonly shapeKey?: string;
  /** Voxel indices, from min up to max. */
  readonly crop?: { readonly min: Triple; readonly max: Triple };
  /** Which array of an .npz or .vti file, or which member of a zip archive. */
  readonly array?: string;
  /** Which channel, or which place along any other fourth axis, from 0. */
  readonly channel?: number;
  /** Which files of a folder or an archive: # stands for a number, and * for any text. */
  readonly slices?: string;
  /** Of a raw file: its numbers' type and byte order, and the bytes before them. */
  readonly type?: TypeName;
  readonly bigEndian?: boolean;
  readonly offset?: number;
}

/** An option as the user writes it: a flag, or a key of a case. */
export function optionName({ shapeKey = "--shape" }: ImageOptions, option: keyof ImageOptions): string {
  return shapeKey.startsWith("--") ? `--${option.replace("bigEndian", "big-endian")}` : `"${option}"`;
}

export function withNotices<V extends Volume>(volume: V, ...notices: (string | false | undefined)[]): V {
  return { ...volume, notices: [...(volume.notices ?? []), ...notices.filter((text) => typeof text === "string")] };
}

export function refuser(name: string, remedy: string): (why: string) => never {
  return (why) => {
    throw new InputError(`${name}: ${why}. ${remedy}`);
  };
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
