/** Short ways to write a study's cases in SI, to run them, and to read their results. */

import type { CellValues } from "../solver/fields.js";
import { type Axis, type Triple, triple } from "../solver/lattice.js";
import { assess } from "../workbench/case/assessment.js";
import { interpretCase, type LoadedCase, validateCase } from "../workbench/case/case.js";
import type { Case, CaseRegion } from "../workbench/case/schema.js";
import { unitOf } from "../workbench/case/units.js";
import type { CaseResult } from "../workbench/run/run-case.js";
import type { Lab } from "./lab.js";
import { total } from "./numerics.js";
import { lineOf } from "./probes.js";

export type Sketch = Omit<Case, "version" | "units"> & Partial<Pick<Case, "units">>;

export const WATER = { dynamicViscosity: 1e-3, density: 1000 };
export const OIL = { dynamicViscosity: 0.1, density: 1000 };
export const WALLS_IN_Y = { yMin: "wall", yMax: "wall" } as const;

export const gridOf = (x: number, y: number, z: number, spacing: number): Case["grid"] => ({
  cells: [x, y, z],
  spacing,
});

/** A box that ends only along one axis. */
export function slab(axis: Axis, from: number, to: number): CaseRegion {
  const corner = (at: number, otherwise: number): [number, number, number] => [
    ...triple((a) => (a === axis ? at : otherwise)),
  ];
  return { box: { min: corner(from, 0), max: corner(to, 1e3) } };
}

export function loadSketch(sketch: Sketch): LoadedCase {
  return interpretCase(validateCase({ version: 1, units: "SI", ...sketch }), "a study's case");
}

export interface Ran extends CaseResult {
  /** A cell's values in the case's units. */
  at(x: number, y?: number, z?: number): CellValues;
  /** The wet length of the row along an axis through a cell. */
  wetLength(axis: Axis, through: Triple): number;
  /** NaN where the case has no penetration. */
  readonly depth: number;
  warns(about: RegExp): number;
}

/** With `mostSteps`, that bound and the estimate of `check` are gated too. */
export async function runSketch(
  lab: Lab,
  sketch: Sketch | LoadedCase,
  name?: string,
  mostSteps?: number,
): Promise<Ran> {
  const loaded = "problem" in sketch ? sketch : loadSketch(sketch);
  const bounded = mostSteps
    ? { ...loaded, source: { ...loaded.source, stop: { ...loaded.source.stop, steps: mostSteps + 1 } } }
    : loaded;
  const result = await lab.run({
    ...bounded,
    stop: { ...loaded.stop, steps: loaded.stop.steps ?? bounded.source.stop?.steps },
  });
  const { fields, summary } = result;
  const { scales } = loaded;
  if (mostSteps) {
    lab.regression.atMost(`${name}: steps`, summary.steps, mostSteps);
    const ratio = assess(loaded).expectedSteps.steps / summary.steps;
    lab.regression.atMost(`${name}: factor by which check misses them`, Math.max(ratio, 1 / ratio), 3);
  }
  return {
    ...result,
    at(x, y, z) {
      const cell = fields.at(x, y, z);
      return {
        ...cell,
        pressure: cell.pressure * unitOf("pressure", scales),
        velocity: triple((a) => cell.velocity[a] * unitOf("velocity", scales)),
      };
    },
    wetLength: (axis, through) => scales.length * total(lineOf(fields, axis, through).map(({ fill }) => fill)),
    depth: summary.penetration?.meanDepth ?? Number.NaN,
    warns: (about) => (summary.warnings ?? []).filter((text) => about.test(text)).length,
  };
}

/** A result that may be missing, for a gate, which NaN fails. */
export const known = (value: number | null | undefined): number => value ?? Number.NaN;
