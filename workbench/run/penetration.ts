/** How far liquid has gone into a medium, in lattice units. Depth runs from the medium's first plane. */

import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import type { GlueLine } from "../../solver/problem.js";
import type { Direction } from "../case/direction.js";

export interface Penetration {
  /** The wet volume of the medium over its cross-section. */
  readonly meanDepth: number;
  readonly greatestDepth: number;
  /** The liquid in the medium, as a volume for each unit of cross-section. */
  readonly uptake: number;
  /** The filled share of the pores, plane by plane. */
  readonly saturation: readonly number[];
}

export function penetrationOf(fields: Fields, { axis, reversed, from }: Direction): Penetration {
  const { cells } = fields.grid;
  const count = cells[axis];
  const [pores, filled, wet, liquid, fullest] = Array.from({ length: 5 }, () => new Float64Array(count));
  const { grid } = fields;
  const [fast, middle, slow] = grid.axes;
  const isPaper = fields.setting.model === "paper";
  const [min, max] = [[...grid.ownedBox.min], [...grid.ownedBox.max]];
  if (from !== undefined && reversed) max[axis] = Math.min(max[axis], from);
  else if (from !== undefined) min[axis] = Math.max(min[axis], from);
  const at = [0, 0, 0];
  for (at[slow] = min[slow]; at[slow] < max[slow]; at[slow]++) {
    for (at[middle] = min[middle]; at[middle] < max[middle]; at[middle]++) {
      const row = grid.offset(slow, at[slow]) + grid.offset(middle, at[middle]);
      for (let k = min[fast]; k < max[fast]; k++) {
        const cell = grid.cellAtSite(row + k);
        const porosity = cell < 0 ? 1 : fields.porosity(cell);
        if (porosity === 1) continue;
        const index = axis === fast ? k : at[axis];
        const plane = reversed ? count - 1 - index : index;
        const fill = fields.fill(cell);
        pores[plane] += porosity;
        if (fill === 0) continue;
        filled[plane] += fill * porosity;
        wet[plane] += fill;
        liquid[plane] += fields.cellMass(cell) * (isPaper ? porosity : 1);
        fullest[plane] = Math.max(fullest[plane], Math.min(1, fill));
      }
    }
  }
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

/** Into the board on each side of a glue line. */
export function penetrationOnSides({ axis, at }: GlueLine, fields: Fields): Record<"low" | "high", Penetration> {
  const [low, high] = [true, false].map((reversed) => penetrationOf(fields, { axis, reversed, from: at }));
  return { low, high };
}
