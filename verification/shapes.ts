/** Measurements of a body of liquid. */
import type { Fields } from "../solver/fields.js";
import { AXES, type Triple, triple } from "../solver/lattice.js";
import { largest, mean, total } from "./numerics.js";
import { cellsOf, type Located } from "./probes.js";

export const wetCells = (fields: Fields): Located[] => cellsOf(fields, (cell) => fields.fill(cell) !== 0);
export const volumeOf = (fields: Fields): number => fields.sum((cell) => fields.fill(cell));

/** The mean of `value` over the liquid. */
export function liquidMean(fields: Fields, value: (cell: Located) => number): number {
  const cells = wetCells(fields);
  return total(cells.map((cell) => cell.fill * value(cell))) / total(cells.map(({ fill }) => fill));
}

export const centroid = (fields: Fields): Triple => triple((axis) => liquidMean(fields, ({ centre }) => centre[axis]));

/** The points where the fill crosses ½ on the lines between neighbouring cell centres. */
function surfacePoints(fields: Fields): Triple[] {
  const { cells } = fields.grid;
  return wetCells(fields).flatMap(({ centre, fill }) =>
    AXES.flatMap((axis) =>
      [-1, 1].flatMap((side) => {
        const next = triple((a) => Math.floor(centre[a]) + (a === axis ? side : 0));
        if (fill < 0.5 || next[axis] < 0 || next[axis] >= cells[axis]) return [];
        const other = fields.at(...next);
        if (other.fill >= 0.5 || other.porosity === 0) return [];
        return [triple((a) => centre[a] + (a === axis ? (side * (fill - 0.5)) / (fill - other.fill) : 0))];
      }),
    ),
  );
}

/** (r_max − r_min)/r_mean of the surface about the centroid. An exact circle scores about 0.17/R. */
export function roundness(fields: Fields): number {
  const centre = centroid(fields);
  const radii = surfacePoints(fields).map((point) => Math.hypot(...AXES.map((axis) => point[axis] - centre[axis])));
  return (largest(radii) - Math.min(...radii)) / mean(radii);
}

/** The radius of the disc or ball with the liquid's volume. */
export function equivalentRadius(fields: Fields): number {
  return fields.grid.cells[2] === 1
    ? Math.sqrt(volumeOf(fields) / Math.PI)
    : Math.cbrt((3 * volumeOf(fields)) / (4 * Math.PI));
}
