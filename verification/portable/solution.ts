/** The final fields of a case from any solver, in the case's units. */
import { existsSync } from "node:fs";
import { InputError } from "../../solver/errors.js";
import type { Fields } from "../../solver/fields.js";
import { AXES, AXIS_NAMES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import type { LoadedCase } from "../../workbench/case/case.js";
import { unitOf } from "../../workbench/case/units.js";
import { readTable } from "../../workbench/formats/table.js";
import { errorNorms, mean, range } from "../numerics.js";

export interface SolvedCell {
  readonly centre: Triple;
  readonly pressure: number;
  readonly velocity: Triple;
  readonly fill: number;
  readonly concentration: number;
}

export class Solution {
  constructor(
    readonly shape: Triple,
    /** x fastest. */
    readonly cells: readonly SolvedCell[],
  ) {}

  at(x: number, y = 0, z = 0): SolvedCell {
    return this.cells[x + this.shape[0] * (y + this.shape[1] * z)];
  }

  /** The cells along an axis, through the given cell. */
  line(axis: Axis, through: Triple = [0, 0, 0]): SolvedCell[] {
    return range(this.shape[axis]).map((k) => this.at(...triple((a) => (a === axis ? k : through[a]))));
  }

  get meanVelocity(): Triple {
    return triple((axis) => mean(this.cells.map(({ velocity }) => velocity[axis])));
  }

  /** The relative L2 error of a field, over all cells and components. */
  error(field: Exclude<keyof SolvedCell, "centre">, exact: (centre: Triple) => number | readonly number[]): number {
    const { cells } = this;
    return errorNorms(
      cells.flatMap((cell) => cell[field]),
      cells.flatMap(({ centre }) => exact(centre)),
    ).l2;
  }
}

function solutionOf(
  { problem, scales }: LoadedCase,
  valuesAt: (index: Triple, row: number) => Omit<SolvedCell, "centre">,
): Solution {
  const [nx, ny, nz] = problem.cells;
  const cells = range(nx * ny * nz).map((row) => {
    const index: Triple = [row % nx, Math.floor(row / nx) % ny, Math.floor(row / (nx * ny))];
    return { ...valuesAt(index, row), centre: triple((axis) => (index[axis] + 0.5) * scales.length) };
  });
  return new Solution(problem.cells, cells);
}

export function ownSolution(loaded: LoadedCase, fields: Fields): Solution {
  const [stress, speed] = [unitOf("pressure", loaded.scales), unitOf("velocity", loaded.scales)];
  return solutionOf(loaded, (index) => {
    const { pressure, velocity, fill, concentration } = fields.at(...index);
    return { pressure: stress * pressure, velocity: triple((axis) => speed * velocity[axis]), fill, concentration };
  });
}

/** Reads the fields.csv of another solver, and refuses it unless every value that the case needs is a number. */
export function readSolution(loaded: LoadedCase, path: string): Solution {
  if (!existsSync(path)) throw new InputError(`${path} was not written.`);
  const { source, problem, scales } = loaded;
  const table = readTable(path);
  const count = problem.cells[0] * problem.cells[1] * problem.cells[2];
  if (table.rows.length !== count)
    throw new InputError(`${path} has ${table.rows.length} rows of numbers, and the case has ${count} cells.`);
  const names = [
    "x",
    "y",
    "z",
    "pressure",
    "vx",
    "vy",
    "vz",
    source.liquid && "fill",
    source.solute && "concentration",
  ];
  const columns = names.map((name) => (name ? table.column(name) : undefined));
  return solutionOf(loaded, (index, k) => {
    const row = table.rows[k];
    const [x, y, z, pressure, vx, vy, vz, fill = 1, concentration = 0] = columns.map((column) =>
      column === undefined
        ? undefined
        : (table.optional(row, column) ?? table.fail(row, column, "the value is NaN or missing")),
    ) as number[];
    const astray = AXES.find(
      (axis) => problem.cells[axis] > 1 && Math.floor([x, y, z][axis] / scales.length + 1e-3) !== index[axis],
    );
    if (astray !== undefined)
      table.fail(
        row,
        table.column(AXIS_NAMES[astray]),
        `this row is for cell (${index.join(", ")}). Write the cells' centres, with x changing fastest`,
      );
    return { pressure, velocity: [vx, vy, vz], fill, concentration };
  });
}
