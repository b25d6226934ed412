/** The fields as they are written out: named, in the case's units, and a block of cells at a time. */
import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { type Triple, triple } from "../../solver/lattice.js";
import { pressureAt } from "../../solver/problem.js";
import type { Grid } from "../../solver/state/grid.js";
import { type Scales, unitOf } from "../case/units.js";

export interface Box {
  readonly min: Triple;
  readonly max: Triple;
}

export interface Column {
  readonly name: string;
  /** The names of its components in a table. */
  readonly headings: readonly string[];
  /** Its components for each of the cells in turn. */
  read(fields: Fields, cells: Int32Array): Float64Array;
}

const [SOLID, ELSEWHERE] = [-1, -2];
const CELLS_PER_BLOCK = 16384;

/** The numbers of every `skip`th cell of a box, x fastest. They are negative in a solid, and on another rank. */
export function cellsIn(grid: Grid, { min, max }: Box, skip = 1): Int32Array {
  const own = grid.ownedBox;
  const [xs, ys, zs] = ([0, 1, 2] as const).map((axis) =>
    Int32Array.from({ length: Math.ceil((max[axis] - min[axis]) / skip) }, (_, k) => {
      const at = min[axis] + skip * k;
      return at >= own.min[axis] && at < own.max[axis] ? grid.offset(axis, at) : ELSEWHERE;
    }),
  );
  const cells = new Int32Array(xs.length * ys.length * zs.length);
  let next = 0;
  for (const z of zs)
    for (const y of ys)
      for (let k = 0; k < xs.length; k++)
        cells[next++] = (xs[k] | y | z) < 0 ? ELSEWHERE : grid.cellAtSite(xs[k] + y + z);
  return cells;
}

/** A box cut into runs of whole planes, or of whole rows, so that no field is ever copied whole. */
export function* blocksOf({ min, max }: Box): Generator<Box> {
  const [nx, ny] = triple((axis) => max[axis] - min[axis]);
  const [rows, planes] = [Math.ceil(CELLS_PER_BLOCK / nx), Math.max(1, Math.floor(CELLS_PER_BLOCK / (nx * ny)))];
  for (let z = min[2]; z < max[2]; z += planes)
    for (let y = min[1]; y < max[1]; y += rows)
      yield { min: [min[0], y, z], max: [max[0], Math.min(max[1], y + rows), Math.min(max[2], z + planes)] };
}

/** A column's values, whichever rank holds the cells. Every rank must ask. */
export function collect(fields: Fields, column: Column, cells: Int32Array): Float64Array {
  const values = column.read(fields, cells);
  if (fields.grid.ranks.size === 1) return values;
  const width = column.headings.length;
  for (const [theirs, held] of gather(fields.grid.ranks, [values, cells] as const))
    for (let at = 0; at < values.length; at++) if (held[Math.floor(at / width)] !== ELSEWHERE) values[at] = theirs[at];
  return values;
}

/** `source` is an array over the cells, or the one value that they all have. A solid gets 0. */
function picked(source: ArrayLike<number> | number, cells: Int32Array): Float64Array {
  const values = new Float64Array(cells.length);
  if (typeof source !== "number")
    for (let k = 0; k < cells.length; k++) values[k] = cells[k] < 0 ? 0 : source[cells[k]];
  else if (source !== 0) for (let k = 0; k < cells.length; k++) values[k] = cells[k] < 0 ? 0 : source;
  return values;
}

const scalar = (name: string, read: Column["read"]): Column => ({ name, headings: [name], read });

/** −1 where the liquid has not been. */
export function wetTimeColumn({ time }: Scales): Column {
  return scalar("wetTime", (fields, cells) => {
    const values = new Float64Array(cells.length);
    for (let k = 0; k < cells.length; k++) {
      const wet = cells[k] <= SOLID ? -1 : fields.wetTime(cells[k]);
      values[k] = wet < 0 ? -1 : wet * time;
    }
    return values;
  });
}

export function columnsFor(scales: Scales): Column[] {
  const [pressure, velocity] = [unitOf("pressure", scales), unitOf("velocity", scales)];
  return [
    scalar("porosity", ({ setting }, cells) => picked(setting.porosity, cells)),
    scalar("fill", ({ sample }, cells) => picked(sample.fill ?? 1, cells)),
    scalar("pressure", ({ sample, setting: { restPressure } }, cells) => {
      const values = picked(sample.excessDensity, cells);
      for (let k = 0; k < cells.length; k++)
        if (cells[k] > SOLID) values[k] = (restPressure + pressureAt(values[k])) * pressure;
      return values;
    }),
    {
      name: "velocity",
      headings: ["vx", "vy", "vz"],
      read({ sample: { vx, vy, vz } }, cells) {
        const values = new Float64Array(3 * cells.length);
        for (let k = 0; k < cells.length; k++) {
          const cell = cells[k];
          if (cell <= SOLID) continue;
          values[3 * k] = vx[cell] * velocity;
          values[3 * k + 1] = vy[cell] * velocity;
          values[3 * k + 2] = vz[cell] * velocity;
        }
        return values;
      },
    },
    scalar("concentration", ({ sample }, cells) => picked(sample.concentration ?? 0, cells)),
  ];
}
