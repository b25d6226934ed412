/** Measurements of a body of liquid. */
import type { Fields } from "../solver/fields.js";
import { AXES, type Triple, triple } from "../solver/lattice.js";
import { largest, mean, total } from "./numerics.js";
import { cellsOf, type Located } from "./probes.js";

export const wetCells = (fields: Fields): Located[] => cellsOf(fields, (cell) => fields.fill(cell) !== 0);
export const volumeOf = (fields: Fields): number => fields.sum((cell) => fields.fill(cell));

function meanOver(cells: readonly Located[], value: (cell: Located) => number): number {
  return total(cells.map((cell) => cell.fill * value(cell))) / total(cells.map(({ fill }) => fill));
}

/** The mean of `value` over the liquid. */
export const liquidMean = (fields: Fields, value: (cell: Located) => number): number =>
  meanOver(wetCells(fields), value);

export function centroid(fields: Fields, wet: readonly Located[] = wetCells(fields)): Triple {
  return triple((axis) => meanOver(wet, ({ centre }) => centre[axis]));
}

/** The points where the fill crosses ½ on the lines between neighbouring cell centres. */
function surfacePoints(fields: Fields, wet: readonly Located[]): Triple[] {
  const { grid } = fields;
  const points: Triple[] = [];
  for (const { centre, fill } of wet.filter((cell) => !(cell.fill < 0.5)))
    for (const axis of AXES)
      for (const side of [-1, 1]) {
        const next = triple((a) => Math.floor(centre[a]) + (a === axis ? side : 0));
        const other = next[axis] < 0 || next[axis] >= grid.cells[axis] ? -1 : grid.cellAt(...next);
        if (other < 0 || fields.fill(other) >= 0.5) continue;
        const reach = (side * (fill - 0.5)) / (fill - fields.fill(other));
        points.push(triple((a) => centre[a] + (a === axis ? reach : 0)));
      }
  return points;
}

/** (r_max − r_min)/r_mean of the surface about the centroid. An exact circle scores about 0.17/R. */
export function roundness(fields: Fields): number {
  const wet = wetCells(fields);
  const centre = centroid(fields, wet);
  const radii = surfacePoints(fields, wet).map((point) =>
    Math.hypot(...AXES.map((axis) => point[axis] - centre[axis])),
  );
  return (largest(radii) - Math.min(...radii)) / mean(radii);
}

/** The radius of the disc or ball with the liquid's volume. */
export function equivalentRadius(fields: Fields): number {
  return fields.grid.cells[2] === 1
    ? Math.sqrt(volumeOf(fields) / Math.PI)
    : Math.cbrt((3 * volumeOf(fields)) / (4 * Math.PI));
}
