/** Boxes, spheres and cylinders, in cells. Along an axis of one cell a round region does not end: a sphere is a disc. */

import { AXES, dot, type Triple, triple } from "../../solver/lattice.js";
import type { Field } from "../../solver/problem.js";

export interface Cylinder {
  /** The middles of its two ends. */
  readonly from: Triple;
  readonly to: Triple;
  readonly radius: number;
}

export type Region =
  | { readonly box: { readonly min: Triple; readonly max: Triple } }
  | { readonly sphere: { readonly center: Triple; readonly radius: number } }
  | { readonly cylinder: Cylinder };

/** What a cylinder is within the axes that have more than one cell: seen along its own axis, a disc. */
export function flattened(region: Region, cells: Triple): Region {
  if (!("cylinder" in region)) return region;
  const { radius } = region.cylinder;
  const [from, to] = [region.cylinder.from, region.cylinder.to].map((end) =>
    triple((axis) => (cells[axis] > 1 ? end[axis] : 0)),
  );
  return `${from}` === `${to}` ? { sphere: { center: from, radius } } : { cylinder: { from, to, radius } };
}

/** A point's way from a flattened cylinder's first end: along its axis, and the rest. */
export function placeIn(
  { from, to }: Cylinder,
  point: ArrayLike<number>,
  cells: Triple,
): { along: number; length: number; axis: Triple; off: Triple } {
  const span = triple((a) => to[a] - from[a]);
  const length = Math.sqrt(dot(span, span));
  const [axis, way] = [triple((a) => span[a] / length), triple((a) => (cells[a] > 1 ? point[a] - from[a] : 0))];
  const along = dot(way, axis);
  return { along, length, axis, off: triple((a) => way[a] - along * axis[a]) };
}

/** Whether a point lies in the region. */
export function inside(given: Region, cells: Triple): Field<boolean> {
  const region = flattened(given, cells);
  if ("box" in region) {
    const { min, max } = region.box;
    return (p) => p[0] >= min[0] && p[0] < max[0] && p[1] >= min[1] && p[1] < max[1] && p[2] >= min[2] && p[2] < max[2];
  }
  if ("cylinder" in region) {
    return (p) => {
      const { along, length, off } = placeIn(region.cylinder, p, cells);
      return along >= 0 && along <= length && dot(off, off) < region.cylinder.radius ** 2;
    };
  }
  const { center, radius } = region.sphere;
  const axes = AXES.filter((axis) => cells[axis] > 1);
  return (p) => axes.reduce<number>((all, axis) => all + (p[axis] - center[axis]) ** 2, 0) < radius * radius;
}

/** A box that holds all of the region. */
export function boundsOf(given: Region, cells: Triple): { readonly min: Triple; readonly max: Triple } {
  const region = flattened(given, cells);
  if ("box" in region) return region.box;
  const { from, to, radius } =
    "sphere" in region ? { ...region.sphere, from: region.sphere.center, to: region.sphere.center } : region.cylinder;
  return {
    min: triple((a) => (cells[a] > 1 ? Math.min(from[a], to[a]) - radius : 0)),
    max: triple((a) => (cells[a] > 1 ? Math.max(from[a], to[a]) + radius : 1)),
  };
}
