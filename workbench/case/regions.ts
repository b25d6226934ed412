/** Boxes and spheres, in cells. Along an axis of one cell a sphere does not end: it is a disc. */
import { AXES, type Triple } from "../../solver/lattice.js";
import type { Field } from "../../solver/problem.js";

export type Region =
  | { readonly box: { readonly min: Triple; readonly max: Triple } }
  | { readonly sphere: { readonly center: Triple; readonly radius: number } };

/** Whether a point lies in the region. */
export function inside(region: Region, cells: Triple): Field<boolean> {
  if ("box" in region) {
    const { min, max } = region.box;
    return (p) => p[0] >= min[0] && p[0] < max[0] && p[1] >= min[1] && p[1] < max[1] && p[2] >= min[2] && p[2] < max[2];
  }
  const { center, radius } = region.sphere;
  const axes = AXES.filter((axis) => cells[axis] > 1);
  return (p) => axes.reduce<number>((all, axis) => all + (p[axis] - center[axis]) ** 2, 0) < radius * radius;
}
