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

/** The sums that each plane has, side by side. The last is a maximum. */
const [PORES, FILLED, WET, LIQUID, FULLEST, SUMS] = [0, 1, 2, 3, 4, 5];

function addCell(sums: Float64Array, at: number, fields: Fields, cell: number): void {
  const porosity = fields.porosity(cell);
  if (porosity === 1) return;
  const fill = fields.fill(cell);
  sums[at + PORES] += porosity;
  if (fill === 0) return;
  sums[at + FILLED] += fill * porosity;
  sums[at + WET] += fill;
  sums[at + LIQUID] += fields.cellMass(cell) * (fields.setting.model === "paper" ? porosity : 1);
  sums[at + FULLEST] = Math.max(sums[at + FULLEST], Math.min(1, fill));
}

/** Over this rank's cells. */
function sumsByPlane(fields: Fields, { axis, reversed, from }: Direction): Float64Array {
  const { grid } = fields;
  const count = grid.cells[axis];
  const sums = new Float64Array(SUMS * count);
  const [fast, middle, slow] = grid.axes;
  const own = grid.ownedBox;
  const [min, max] = [[...own.min], [...own.max]];
  if (from !== undefined && reversed) max[axis] = Math.min(max[axis], from);
  else if (from !== undefined) min[axis] = Math.max(min[axis], from);
  const at = [0, 0, 0];
  for (at[slow] = min[slow]; at[slow] < max[slow]; at[slow]++) {
    for (at[middle] = min[middle]; at[middle] < max[middle]; at[middle]++) {
      const row = grid.offset(slow, at[slow]) + grid.offset(middle, at[middle]);
      for (let k = min[fast]; k < max[fast]; k++) {
        const cell = grid.cellAtSite(row + k);
        const index = axis === fast ? k : at[axis];
        if (cell >= 0) addCell(sums, SUMS * (reversed ? count - 1 - index : index), fields, cell);
      }
    }
  }
  return sums;
}

export function penetrationOf(fields: Fields, direction: Direction): Penetration {
  const { cells, ranks } = fields.grid;
  const count = cells[direction.axis];
  const sums = sumsByPlane(fields, direction);
  for (const [rank, theirs] of gather(ranks, sums).entries())
    for (let at = 0; rank !== ranks.rank && at < sums.length; at++)
      sums[at] = at % SUMS === FULLEST ? Math.max(sums[at], theirs[at]) : sums[at] + theirs[at];
  const saturation: number[] = [];
  const depths = { wet: 0, liquid: 0, greatest: 0, planes: 0 };
  for (let at = 0; at < sums.length; at += SUMS) {
    depths.wet += sums[at + WET];
    depths.liquid += sums[at + LIQUID];
    if (sums[at + FULLEST]) depths.greatest = saturation.length + sums[at + FULLEST];
    if (sums[at + PORES] || saturation.length > 0) saturation.push(sums[at + FILLED] / (sums[at + PORES] || 1));
    if (sums[at + PORES]) depths.planes = saturation.length;
  }
  const perArea = (total: number): number => (total * count) / (cells[0] * cells[1] * cells[2]);
  return {
    meanDepth: perArea(depths.wet),
    greatestDepth: depths.greatest,
    uptake: perArea(depths.liquid),
    saturation: saturation.slice(0, depths.planes),
  };
}

/** Into the board on each side of a glue line. */
export function penetrationOnSides({ axis, at }: GlueLine, fields: Fields): Record<"low" | "high", Penetration> {
  const [low, high] = [true, false].map((reversed) => penetrationOf(fields, { axis, reversed, from: at }));
  return { low, high };
}
