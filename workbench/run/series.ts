/** The probes and the open faces against time. It thins itself as the run goes on, to between 256 and 512 rows. */

import type { CellValues, Fields } from "../../solver/fields.js";
import { AXES, AXIS_NAMES } from "../../solver/lattice.js";
import type { Problem } from "../../solver/problem.js";
import { openingsOf } from "../../solver/state/openings.js";
import type { LoadedCase } from "../case/case.js";
import { type Dimension, unitOf } from "../case/units.js";
import type { Observer } from "./drive.js";

/** Each row starts with its step and its time. The rest is in the order of `probeColumns`, then `faceColumns`, in lattice units. */
export interface SeriesState {
  every: number;
  rows: number[][];
}

export interface SeriesColumn {
  /** Of the probe, face or patch. */
  readonly name: string;
  readonly quantity: string;
  readonly dimension?: Dimension;
}

const MOST_ROWS = 512;
/** From this size on, a flow that only settles is not worth a sample every few steps. */
const LARGE_GRID = 2 ** 18;

const OF_A_PROBE: readonly (Omit<SeriesColumn, "name"> & { value(cell: CellValues): number })[] = [
  { quantity: "fill", value: (cell) => cell.fill },
  { quantity: "pressure", dimension: "pressure", value: (cell) => cell.pressure },
  ...AXES.map((axis) => ({
    quantity: `v${AXIS_NAMES[axis]}`,
    dimension: "velocity" as const,
    value: (cell: CellValues) => cell.velocity[axis],
  })),
  { quantity: "concentration", value: (cell) => cell.concentration },
];
const OF_A_FACE = [
  { quantity: "flowRate", dimension: "flowRate" },
  { quantity: "pressure", dimension: "pressure" },
  { quantity: "concentration" },
] as const;

/** The openings that liquid can pass. */
export const openNames = (problem: Problem): string[] =>
  openingsOf(problem).flatMap(({ name, kind }) => (kind === "sliding" ? [] : [name]));

export function probeColumns({ probes = [] }: LoadedCase): SeriesColumn[] {
  return probes.flatMap(({ name }) => OF_A_PROBE.map(({ quantity, dimension }) => ({ name, quantity, dimension })));
}

export function faceColumns({ problem }: LoadedCase): SeriesColumn[] {
  return openNames(problem).flatMap((name) => OF_A_FACE.map((column) => ({ name, ...column })));
}

export class Series implements Observer {
  readonly state: SeriesState;
  private readonly faces: readonly string[];

  constructor(
    private readonly loaded: LoadedCase,
    state?: SeriesState,
  ) {
    const { problem, probes = [] } = loaded;
    const isQuiet =
      !problem.liquid &&
      !problem.solute &&
      probes.length === 0 &&
      problem.cells[0] * problem.cells[1] * problem.cells[2] >= LARGE_GRID;
    this.state = state ?? { every: isQuiet ? 640 : 10, rows: [] };
    this.faces = openNames(problem);
  }

  get every(): number {
    return this.faces.length > 0 || this.loaded.probes?.length ? this.state.every : 2 ** 31;
  }

  observe(fields: Fields): void {
    const { state } = this;
    state.rows.push(this.rowOf(fields));
    if (state.rows.length <= MOST_ROWS) return;
    state.every *= 2;
    state.rows = state.rows.filter(([step]) => step % state.every === 0);
  }

  /** With the final fields added. This one is left as it is, for the run may be resumed. */
  endingWith(fields: Fields): number[][] {
    return [...this.state.rows.filter(([step]) => step < fields.step), this.rowOf(fields)];
  }

  private rowOf(fields: Fields): number[] {
    const { probes = [] } = this.loaded;
    const places = probes.flatMap(({ cells }) => cells);
    const cellAt = fields.collect(places.length, (index) => places[index].position);
    let next = 0;
    const probed = probes.flatMap(({ cells }) => {
      const values = cells.map(() => cellAt(next++));
      return OF_A_PROBE.map(({ value }) => cells.reduce((all, { weight }, k) => all + weight * value(values[k]), 0));
    });
    const passing = fields.passages.filter(({ name }) => this.faces.includes(name));
    return [
      fields.step,
      fields.time,
      ...probed,
      ...passing.flatMap((passage) => OF_A_FACE.map(({ quantity }) => passage[quantity])),
    ];
  }
}

/** probes.csv and faces.csv, as far as the case has them: their headings, and their rows in the case's units. */
export function seriesTables(
  loaded: LoadedCase,
  rows: readonly number[][],
): { name: string; headings: string[]; rows: number[][] }[] {
  const { scales } = loaded;
  const [probes, faces] = [probeColumns(loaded), faceColumns(loaded)];
  const tables = [
    { name: "probes.csv", columns: probes, first: 2 },
    { name: "faces.csv", columns: faces, first: 2 + probes.length },
  ];
  return tables
    .filter(({ columns }) => columns.length > 0)
    .map(({ name, columns, first }) => {
      const units = columns.map(({ dimension }) => (dimension ? unitOf(dimension, scales) : 1));
      return {
        name,
        headings: ["time", ...columns.map((column) => `${column.name}.${column.quantity}`)],
        rows: rows.map((row) => [row[1] * scales.time, ...units.map((unit, k) => unit * row[first + k])]),
      };
    });
}
