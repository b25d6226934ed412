/** How far liquid has gone into a medium, in lattice units. Depth runs from the medium's first plane. */

import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { AXES, type Axis } from "../../solver/lattice.js";
import { facesOf, type Problem } from "../../solver/problem.js";

export interface Direction {
  readonly axis: Axis;
  /** Whether depth grows as the coordinate falls. */
  readonly reversed: boolean;
}

export interface Penetration {
  /** The wet volume of the medium over its cross-section. */
  readonly meanDepth: number;
  readonly greatestDepth: number;
  /** The liquid in the medium, as a volume for each unit of cross-section. */
  readonly uptake: number;
  /** The filled share of the pores, plane by plane. */
  readonly saturation: readonly number[];
}

/** Inwards from the face that pushes hardest; without one, along gravity; without that, down the last long axis. */
export function directionOfPenetration(problem: Problem): Direction {
  const pushes = facesOf(problem).map((face, index) => {
    if (typeof face !== "object") return Number.NEGATIVE_INFINITY;
    if ("pressure" in face) return face.pressure;
    return (index & 1 ? -1 : 1) * face.velocity[index >> 1] > 0 ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY;
  });
  const hardest = pushes.indexOf(Math.max(...pushes));
  if (pushes[hardest] > Number.NEGATIVE_INFINITY) return { axis: AXES[hardest >> 1], reversed: hardest % 2 === 1 };
  const gravity = typeof problem.acceleration === "object" ? problem.acceleration : [0, 0, 0];
  const [axis] = AXES.toSorted(
    (a, b) =>
      Math.abs(gravity[b]) - Math.abs(gravity[a]) ||
      Number(problem.cells[b] > 1) - Number(problem.cells[a] > 1) ||
      b - a,
  );
  return { axis, reversed: gravity[axis] <= 0 };
}

export function penetrationOf(fields: Fields, { axis, reversed }: Direction): Penetration {
  const { cells } = fields.grid;
  const count = cells[axis];
  const [pores, filled, wet, liquid, fullest] = Array.from({ length: 5 }, () => new Float64Array(count));
  fields.grid.forEachCell((cell, centre) => {
    const porosity = fields.porosity(cell);
    if (porosity === 1) return;
    const plane = Math.floor(reversed ? count - centre[axis] : centre[axis]);
    const fill = fields.fill(cell);
    pores[plane] += porosity;
    filled[plane] += fill * porosity;
    wet[plane] += fill;
    liquid[plane] += fields.cellMass(cell) * (fields.setting.model === "paper" ? porosity : 1);
    fullest[plane] = Math.max(fullest[plane], Math.min(1, fill));
  });
  for (const [rank, theirs] of gather(
    fields.grid.ranks,
    [pores, filled, wet, liquid, fullest].map((values) => values.slice()),
  ).entries()) {
    for (let plane = 0; rank !== fields.grid.ranks.rank && plane < count; plane++) {
      for (const [k, sums] of [pores, filled, wet, liquid].entries()) sums[plane] += theirs[k][plane];
      fullest[plane] = Math.max(fullest[plane], theirs[4][plane]);
    }
  }
  const [first, last] = [pores.findIndex(Boolean), pores.findLastIndex(Boolean)];
  const deepest = fullest.findLastIndex(Boolean);
  const perArea = (values: Float64Array): number =>
    (values.reduce((all, value) => all + value) * count) / (cells[0] * cells[1] * cells[2]);
  return {
    meanDepth: perArea(wet),
    greatestDepth: deepest < 0 ? 0 : deepest - first + fullest[deepest],
    uptake: perArea(liquid),
    saturation:
      first < 0 ? [] : Array.from(filled.subarray(first, last + 1), (volume, k) => volume / (pores[first + k] || 1)),
  };
}
