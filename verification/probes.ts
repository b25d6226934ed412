/** Measurements that studies take from the fields. */
import type { CellValues, Fields } from "../solver/fields.js";
import { type Axis, type Triple, triple } from "../solver/lattice.js";
import { range } from "./numerics.js";

export type Located = CellValues & { readonly centre: Triple };

/** Every cell that is not solid, or those that are wanted. */
export function cellsOf(fields: Fields, wanted: (cell: number) => boolean = () => true): Located[] {
  const cells: Located[] = [];
  // A spread would take ten times as long.
  fields.grid.forEachCell((cell, centre) => wanted(cell) && cells.push(Object.assign(fields.ofCell(cell), { centre })));
  return cells;
}

/** The cells along an axis, through the given cell. */
export function lineOf(fields: Fields, axis: Axis, through: Triple = [0, 0, 0]): CellValues[] {
  return range(fields.grid.cells[axis]).map((k) => fields.at(...triple((a) => (a === axis ? k : through[a]))));
}

/** The least-squares amplitude of `shape` in `value`. */
export function amplitude(
  fields: Fields,
  value: (cell: CellValues) => number,
  shape: (centre: Triple) => number,
): number {
  let [projection, norm] = [0, 0];
  fields.grid.forEachCell((cell, centre) => {
    projection += value(fields.ofCell(cell)) * shape(centre);
    norm += shape(centre) ** 2;
  });
  return projection / norm;
}

export function valuesOf({ fill, pressure, velocity, concentration }: CellValues): number[] {
  return [fill, pressure, ...velocity, concentration];
}

/** The number of values whose bits differ. A value that is not finite always counts. */
export function differingValues(a: Fields, b: Fields): number {
  const [first, second] = [a, b].map((fields) => cellsOf(fields).flatMap(valuesOf));
  return first.filter((value, k) => !Object.is(value, second[k]) || !Number.isFinite(value)).length;
}
