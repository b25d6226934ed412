/** A case's probes: points, each as the cells round it and their weights. */

import { InputError } from "../../solver/errors.js";
import { AXES, AXIS_NAMES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { facesOf, type Problem } from "../../solver/problem.js";
import type { Context } from "./geometry.js";
import type { Case } from "./schema.js";

export interface Probe {
  readonly name: string;
  readonly cells: readonly { readonly position: Triple; readonly weight: number }[];
}

/** Linear between the centres of the cells that are not solid, and level beyond the outermost. */
export function probesOf({ probes = [] }: Case, problem: Problem, { cells, convert }: Context): Probe[] {
  const faces = facesOf(problem);
  const isSolid = (position: Triple): boolean => problem.solid?.(triple((axis) => position[axis] + 0.5)) ?? false;
  return probes.map(({ name, at: given }, k) => {
    const key = `probes[${k}]`;
    if (probes.findIndex((other) => other.name === name) < k)
      throw new InputError(`${key}.name is "${name}", as another probe's is. Choose another.`);
    const at = convert.vector(given, "length", `${key}.at`);
    const outside = AXES.find((axis) => cells[axis] > 1 && !(at[axis] >= 0 && at[axis] <= cells[axis]));
    if (outside !== undefined) {
      const extent = Number((cells[outside] * convert.scales.length).toPrecision(6));
      throw new InputError(
        `${key}.at lies outside the grid, which runs from 0 to ${extent} along ${AXIS_NAMES[outside]}. Move it within.`,
      );
    }
    const within = (axis: Axis, index: number): number => Math.max(0, Math.min(cells[axis] - 1, index));
    if (isSolid(triple((axis) => within(axis, Math.floor(at[axis])))))
      throw new InputError(`${key}.at lies in a solid. Move it into the fluid.`);
    const corners = Array.from({ length: 8 }, (_, corner) => {
      const index = triple((axis) => Math.floor(at[axis] - 0.5) + ((corner >> axis) & 1));
      const wrapped = (axis: Axis): number => ((index[axis] % cells[axis]) + cells[axis]) % cells[axis];
      return {
        position: triple((axis) => (faces[2 * axis] === "periodic" ? wrapped(axis) : within(axis, index[axis]))),
        weight: AXES.reduce<number>((all, axis) => all * (1 - Math.abs(at[axis] - 0.5 - index[axis])), 1),
      };
    }).filter(({ position, weight }) => weight > 0 && !isSolid(position));
    const total = corners.reduce((all, { weight }) => all + weight, 0);
    return { name, cells: corners.map(({ position, weight }) => ({ position, weight: weight / total })) };
  });
}
