/** Follows a free surface through a run. */
import type { Fields } from "../solver/fields.js";
import type { Problem } from "../solver/problem.js";
import { sliceOf } from "../workbench/run/slice.js";
import type { Lab } from "./lab.js";
import { largest, type Point, range } from "./numerics.js";
import type { Picture } from "./study.js";

export const MASS_TOLERANCE = 1e-12;

export interface Track<T> {
  /** At step 0, and after every interval. */
  readonly samples: T[];
  /** [step, relative change of the mass summed from the fields], less what flowed in. */
  readonly drift: Point[];
  readonly worstDrift: number;
}

export function track<T>(
  lab: Lab,
  problem: Problem,
  steps: number,
  interval: number,
  measure: (fields: Fields) => T,
): Promise<Track<T>> {
  return lab.using(problem, (simulation) => {
    const masses: Point[] = [];
    let most = 0;
    const samples = range(Math.round(steps / interval) + 1).map((k) => {
      const fields = simulation.advance(k === 0 ? 0 : interval);
      const { mass, flowed } = fields;
      most = Math.max(most, mass);
      masses.push([fields.step, mass - (flowed.in - flowed.out)]);
      return measure(fields);
    });
    const drift = masses.map(([step, mass]): Point => [step, (mass - masses[0][1]) / most]);
    return { samples, drift, worstDrift: largest(drift.map(([, change]) => change)) };
  });
}

export function frameOf(fields: Fields, label = `step ${fields.step}`): Picture["frames"][number] {
  return { label, slice: sliceOf(fields, (cell) => cell.concentration) };
}
