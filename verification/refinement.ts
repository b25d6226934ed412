/** Runs a user's case on finer and finer grids, and gives one of its results an error bar. */
import { InputError, RunError } from "../solver/errors.js";
import { AXES, AXIS_NAMES } from "../solver/lattice.js";
import { layOut } from "../solver/state/layout.js";
import { inFile, interpretCase, type LoadedCase } from "../workbench/case/case.js";
import { suggestion } from "../workbench/formats/text.js";
import { type CaseOptions, runCase } from "../workbench/run/run-case.js";
import type { Summary } from "../workbench/run/summary.js";
import { type Convergence, gridConvergence } from "./gci.js";

type Reader = (summary: Summary) => number | null | undefined;

/** The names are paths in summary.json. */
function quantitiesIn({ problem, stop }: LoadedCase): Map<string, Reader> {
  const known = new Map<string, Reader>();
  const hasPermeability = (problem.solid || problem.medium) && !problem.liquid && !problem.hardening && stop.steady;
  known.set("meanVelocity", ({ meanVelocity }) => Math.hypot(...meanVelocity.map(Number)));
  for (const axis of AXES) known.set(`meanVelocity.${AXIS_NAMES[axis]}`, ({ meanVelocity }) => meanVelocity[axis]);
  for (const axis of hasPermeability ? AXIS_NAMES : [])
    known.set(`permeability.${axis}`, ({ permeability }) => permeability?.[axis]);
  for (const key of ["final", "inflow"] as const) {
    known.set(`mass.${key}`, ({ mass }) => mass[key]);
    if (problem.solute) known.set(`solute.${key}`, ({ solute }) => solute?.[key]);
  }
  for (const key of problem.liquid && problem.medium ? (["meanDepth", "greatestDepth", "uptake"] as const) : []) {
    known.set(`penetration.${key}`, ({ penetration }) => penetration?.[key]);
  }
  return known.set("porosity", ({ porosity }) => porosity).set("time", ({ time }) => time);
}

/** Also takes meanVelocity[0], vx, and the last part of a path where that is unambiguous. */
function readerFor(name: string, loaded: LoadedCase): [string, Reader] {
  const known = quantitiesIn(loaded);
  const path = name
    .replace(/[.[]([012])\]?$/, (_, axis) => `.${AXIS_NAMES[axis]}`)
    .replace(/^v([xyz])$/, "meanVelocity.$1");
  const matching = [...known].filter(([key]) => key === path || key.endsWith(`.${path}`));
  if (matching.length === 1) return matching[0];
  throw new InputError(`--quantity ${name}: ${loaded.path} has no such result. ${suggestion(name, [...known.keys()])}`);
}

export interface Refinement extends Convergence {
  readonly quantity: string;
  /** Coarsest first. */
  readonly runs: readonly {
    readonly cells: readonly number[];
    readonly steps: number;
    readonly h: number;
    readonly value: number;
  }[];
}

/** The case's own grid is the coarsest. All results are in the case's units. */
export async function refine(
  base: LoadedCase,
  name: string,
  levels: number,
  ratio: number,
  options: CaseOptions = {},
): Promise<Refinement> {
  const [quantity, read] = readerFor(name, base);
  const cases = Array.from({ length: levels }, (_, level) =>
    level === 0 ? base : interpretCase(base.source, base.path, ratio ** level),
  );
  inFile(base.path, () => layOut(cases[levels - 1].problem, options));
  const runs: Refinement["runs"][number][] = [];
  for (const [level, loaded] of cases.entries()) {
    const { cells } = loaded.problem;
    options.onNotice?.(`Grid ${level + 1} of ${levels}: ${cells.join(" × ")}`);
    const { summary } = await runCase(loaded, options);
    if (summary.error) throw new RunError(`On ${cells.join(" × ")} cells: ${summary.error}`);
    const value = read(summary);
    if (typeof value !== "number")
      throw new InputError(
        `--quantity ${name}: the run has no such result. A permeability needs a steady flow that is driven along that axis.`,
      );
    // An axis of one cell gets thinner with the cell, and amounts are given for its original thickness.
    const thinning = /^(mass|solute)/.test(quantity)
      ? (ratio ** level) ** AXES.filter((axis) => cells[axis] === 1).length
      : 1;
    runs.push({ cells, steps: summary.steps, h: loaded.scales.length, value: value * thinning });
  }
  return { quantity, ...gridConvergence(runs.map(({ h, value }) => ({ h, value }))), runs };
}
