/** The size of a voxel as files state it, and cubes in place of voxels that are not. */
import { AXES, type Triple, triple } from "../../../solver/lattice.js";
import { planeLike } from "./samples.js";
import { requirePlaneSize, type Volume, withNotices } from "./volume.js";

const LENGTHS: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/, 1],
  [/^(cm|centimet(er|re)s?)$/, 1e-2],
  [/^(mm|millimet(er|re)s?)$/, 1e-3],
  [/^(([uµμ]|\\u00b5|âµ|&#181;|&#xb5;)m|microns?|micromet(er|re)s?)$/, 1e-6],
  [/^(nm|nanomet(er|re)s?)$/, 1e-9],
  [/^(å|\\u00c5|angstroms?)$/, 1e-10],
  [/^(in|inch(es)?)$/, 0.0254],
];

/** In metres, from a name as image programs spell it. */
export const lengthNamed = (name = ""): number | undefined =>
  LENGTHS.find(([spelling]) => spelling.test(name.trim().toLowerCase()))?.[1];

/** A side that is not stated is taken to equal the first. Sides of 1 with no unit are only the writer's default. */
export function withSpacing<V extends Volume>(volume: V, sides: readonly number[], unit?: number): V {
  const isStated = (axis: number): boolean => Number.isFinite(sides[axis]) && sides[axis] !== 0;
  // Single precision and fractions leave noise in the last digits.
  const spacing = triple((axis) => Number(Math.abs(sides[isStated(axis) ? axis : 0]).toPrecision(7)));
  if (!isStated(0) || (unit === undefined && spacing.every((side) => side === 1))) return volume;
  return withNotices(
    { ...volume, spacing, unit },
    volume.shape[2] > 1 &&
      !isStated(2) &&
      "The file gives no distance between its planes, so it is taken to be a pixel's width.",
  );
}

export function describeSpacing({ spacing = [1, 1, 1], unit }: Volume): string {
  const sides = spacing.map((side) => Number((side * (unit ? unit / 1e-6 : 1)).toPrecision(6)));
  return `${sides.join(" × ")}${unit ? " µm" : ", with no unit"}`;
}

/** The shortest side. That along an axis of one voxel means nothing. */
export function cubeSide({ shape, spacing = [1, 1, 1] }: Volume): number {
  const sides = AXES.filter((axis) => shape[axis] > 1).map((axis) => spacing[axis]);
  return sides.length > 0 ? Math.min(...sides) : spacing[0];
}

function shapeInCubes(volume: Volume): Triple {
  const { shape, spacing = [1, 1, 1] } = volume;
  return triple((axis) => (shape[axis] > 1 ? Math.round((shape[axis] * spacing[axis]) / cubeSide(volume)) : 1));
}

/** Each cube takes the value of the voxel that its centre lies in, so labels stay labels. */
export function inCubes(volume: Volume): Volume {
  const [shape, side] = [shapeInCubes(volume), cubeSide(volume)];
  if (`${shape}` === `${volume.shape}`) return volume;
  requirePlaneSize(shape[0], shape[1], "The image, resampled to cubes");
  const from = (axis: number, k: number): number => Math.floor(((k + 0.5) * volume.shape[axis]) / shape[axis]);
  const columns = Int32Array.from({ length: shape[0] }, (_, x) => from(0, x));
  const plane = (z: number): ArrayLike<number> => {
    const values = volume.plane(from(2, z));
    const cubes = planeLike(values, shape[0] * shape[1]);
    for (let y = 0; y < shape[1]; y++) {
      const row = from(1, y) * volume.shape[0];
      for (let x = 0; x < shape[0]; x++) cubes[y * shape[0] + x] = values[row + columns[x]];
    }
    return cubes;
  };
  const proportions = volume.spacing?.map((each) => Number((each / side).toPrecision(4))).join(" : ");
  return withNotices(
    { ...volume, shape, plane, spacing: [side, side, side] },
    `The voxels are not cubes: their sides are as ${proportions}. The image is resampled from ${volume.shape.join(" × ")} to ${shape.join(" × ")}.`,
  );
}
