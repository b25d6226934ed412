/** Runs a user's case on finer and finer grids, and gives one of its results an error bar. */
import { InputError, RunError } from "../solver/errors.js";
import { AXES } from "../solver/lattice.js";
import { inFile, interpretCase, type LoadedCase } from "../workbench/case/case.js";
import { latticeNumbers } from "../workbench/case/lattice-numbers.js";
import { planOf } from "../workbench/case/plan.js";
import type { CaseRegion } from "../workbench/case/schema.js";
import { Converter } from "../workbench/case/units.js";
import { type CaseOptions, runCase } from "../workbench/run/run-case.js";
import type { Summary } from "../workbench/run/summary.js";
import { type Circumstances, type Convergence, gridConvergence } from "./gci.js";
import { inTurn, range } from "./numerics.js";
import { type Quantity, quantityNamed } from "./quantities.js";

/** About what single precision leaves in a result, as a share of it. */
const SINGLE_PRECISION = 2e-5;
/**
 * What a long clock leaves, on any grid: its fluid is a little compressible, and a little too heavy. A time goes with the
 * square of a depth, and what is read at one instant ripples as a front passes from cell to cell.
 */
const LONG_CLOCK: Readonly<Record<string, number>> = { s: 0.01, "m/s": 0.02, "m³/s": 0.02, Pa: 0.02 };
const LONG_CLOCK_OTHERWISE = 0.004;

export interface Refinement extends Convergence {
  readonly quantity: string;
  /** Of the values and of h. Empty for a pure number, and in lattice units. */
  readonly unit: string;
  readonly lengthUnit: string;
  /** Those of the finest run. They are about the case, and the error bar does not cover them. */
  readonly runWarnings: readonly string[];
  /** Coarsest first. */
  readonly runs: readonly {
    readonly cells: readonly number[];
    readonly steps: number;
    readonly h: number;
    readonly value: number;
  }[];
}

export interface Rung {
  readonly loaded: LoadedCase;
  readonly summary: Summary;
  readonly quantity: Quantity;
  readonly value: number;
}

const isWhole = (cells: number): boolean => Math.abs(cells - Math.round(cells)) < 1e-6;

function followsGrid({ box }: CaseRegion, { source, scales, problem: { cells } }: LoadedCase): boolean {
  const convert = new Converter(source.units, scales);
  const isOnPlane = (at: number, count: number): boolean => count === 1 || at <= 0 || at >= count || isWhole(at);
  const corners = box && [box.min, box.max].map((corner) => convert.vector(corner, "length", "box"));
  return corners?.every((corner) => AXES.every((axis) => isOnPlane(corner[axis], cells[axis]))) ?? false;
}

/**
 * A shape that is drawn by whole cells is another shape on each grid, or the same wrong one on several. Its results
 * jump about, or converge at a fine order to the wrong limit, and no test on the values can tell.
 */
function staircases(grids: readonly LoadedCase[]): string[] {
  const lists = grids[0].source;
  const [first, ...more] = (["solids", "media", "patches"] as const).flatMap((list) =>
    (lists[list] ?? []).flatMap(({ region }, k) =>
      region && !grids.every((grid) => followsGrid(region, grid)) ? [`${list}[${k}]`] : [],
    ),
  );
  if (first === undefined) return [];
  return [
    `The surface of ${first}${more.length > 0 ? ` and of ${more.length} more` : ""} does not lie on the planes of the grid. ` +
      "It is drawn by whole cells, up to half a cell off, and that error does not fall steadily. " +
      "Put the faces of boxes on those planes; for a round shape, see what a radius half a cell larger changes.",
  ];
}

function glueOffPlane({ source: { glueLine, units }, scales }: LoadedCase): boolean {
  return glueLine !== undefined && !isWhole(new Converter(units, scales).scalar(glueLine.at, "length", "glueLine.at"));
}

/** As a share of the value: from stopping, from rounding, and from a clock that is chosen anew for each grid. */
function errorOfRun(medium: Rung, { loaded, summary, quantity }: Rung): number {
  const stopping = summary.stopReason === "steady" ? (loaded.stop.steady ?? 0) : 0;
  const rounding = summary.precision === "f32" ? SINGLE_PRECISION : 0;
  if (summary.clock === "long" || summary.clock === "adaptive")
    return stopping + rounding + (LONG_CLOCK[quantity.unit] ?? LONG_CLOCK_OTHERWISE);
  const [before, now] = [medium.loaded, loaded].map(
    ({ problem, terrain }) => latticeNumbers(problem, terrain).densityDifference,
  );
  return stopping + rounding + (now > 0.9 * before ? now : 0);
}

function endings(rungs: readonly Rung[]): string[] {
  const reasons = [...new Set(rungs.map(({ summary }) => summary.stopReason))];
  if (rungs[0].quantity.unit === "s" && reasons.includes("steady"))
    return ["The time at which a run is called steady is no property of the flow."];
  if (reasons.length > 1)
    return [`The runs end for different reasons (${reasons.join(", ")}), so they do not compare.`];
  return rungs[0].loaded.stop.steady !== undefined && reasons[0] === "steps"
    ? ["The runs reach stop.steps before they are steady."]
    : [];
}

/** Judges runs, coarsest first, by their values and by what is known of the case. */
export function judge(rungs: readonly Rung[], { formalOrder }: Circumstances = {}): Convergence {
  const deciding = rungs.slice(-3);
  const [, medium, fine] = deciding;
  const grids = deciding.map((rung) => rung.loaded);
  return gridConvergence(
    rungs.map((rung) => ({ h: rung.loaded.scales.length, value: rung.value })),
    {
      formalOrder,
      noise: Math.abs(fine.quantity.scale?.(fine.summary) ?? fine.value) * errorOfRun(medium, fine),
      doubts: [
        ...staircases(grids),
        ...(grids.some(glueOffPlane)
          ? ["glueLine.at is not on a plane of the grid, and each grid moves it to its nearest. Put it on one."]
          : []),
        ...endings(deciding),
      ],
    },
  );
}

async function measure(
  loaded: LoadedCase,
  quantity: Quantity,
  refinement: number,
  options: CaseOptions,
): Promise<Rung> {
  const { cells } = loaded.problem;
  const { summary } = await runCase(loaded, options);
  if (summary.error) throw new RunError(`On ${cells.join(" × ")} cells: ${summary.error}`);
  const value = quantity.read(summary);
  if (typeof value !== "number") {
    const remedy = quantity.needs ? ` It needs ${quantity.needs}.` : "";
    throw new InputError(
      `--quantity ${quantity.name}: the run on ${cells.join(" × ")} cells has no such result.${remedy}`,
    );
  }
  // An axis of one cell gets thinner with the cell, and amounts are given for its original thickness.
  const thinning = quantity.isAmount ? refinement ** cells.filter((count) => count === 1).length : 1;
  return { loaded, summary, quantity, value: value * thinning };
}

/** Runs each grid. The case's own is the coarsest. */
export function climb(
  base: LoadedCase,
  quantity: Quantity,
  levels: number,
  ratio: number,
  options: CaseOptions,
): Promise<Rung[]> {
  const cases = range(levels).map((level) =>
    level === 0 ? base : interpretCase(base.source, base.path, ratio ** level),
  );
  inFile(base.path, () => planOf(cases[levels - 1].problem, options));
  return inTurn(cases, (loaded, level) => {
    options.onNotice?.(`Grid ${level + 1} of ${levels}: ${loaded.problem.cells.join(" × ")}`);
    return measure(loaded, quantity, ratio ** level, options);
  });
}

/** All results are in the case's units. */
export async function refine(
  base: LoadedCase,
  name: string,
  levels: number,
  ratio: number,
  options: CaseOptions & Pick<Circumstances, "formalOrder"> = {},
): Promise<Refinement> {
  const quantity = quantityNamed(name, base);
  const rungs = await climb(base, quantity, levels, ratio, options);
  const [unit, lengthUnit] = base.source.units === "SI" ? [quantity.unit, "m"] : ["", ""];
  const runs = rungs.map(({ loaded, summary, value }) => ({
    cells: loaded.problem.cells,
    steps: summary.steps,
    h: loaded.scales.length,
    value,
  }));
  return {
    quantity: quantity.name,
    unit,
    lengthUnit,
    ...judge(rungs, options),
    runWarnings: rungs[levels - 1].summary.warnings ?? [],
    runs,
  };
}
