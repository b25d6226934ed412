/** The layout is the plan of a simulation: its grid, arrays and threads, chosen before any memory is taken. */

import { availableParallelism } from "node:os";
import { checkSpelling, InputError } from "../errors.js";
import { bytesOf, type Precision, requireMemory, type Shapes } from "../kernel/arena.js";
import type { BackendChoice } from "../kernel/backends.js";
import { gather, type Ranks } from "../kernel/ranks.js";
import type { Problem } from "../problem.js";
import { arraysFor } from "../schedule.js";
import { sampledArrays } from "../stages/sample.js";
import type { Declared } from "./arrays.js";
import { checkProblem } from "./checks.js";
import { strideFor } from "./domain.js";
import { Grid } from "./grid.js";
import { quantitiesOf } from "./quantities.js";
import { writeTables } from "./tables.js";

/** None of these but the precision changes a result. */
export interface Options {
  readonly backend?: BackendChoice;
  readonly precision?: Precision;
  /** By default one for each core, on grids large enough to gain from them. */
  readonly threads?: number;
  /** Uses every thread all the time. Otherwise a small grid falls back on one while that is faster. */
  readonly alwaysShare?: boolean;
  /** How many steps may share one pass through memory; by default as many as the cache allows. */
  readonly stepsPerPass?: number;
  /** The processes that share the run, under MPI. */
  readonly ranks?: Ranks;
}

export interface Layout {
  readonly grid: Grid;
  /** The cells that are not solid, on all ranks together. */
  readonly fluidCells: number;
  readonly threads: number;
  readonly stepsPerPass: number;
  readonly arrays: readonly Declared[];
  readonly shapes: Shapes;
  /** On this rank: the bytes that stepping uses, and those of one sample of the fields. */
  readonly memory: { readonly stepping: number; readonly sample: number };
}

const CELLS_PER_THREAD = 4000;
/** The cache that a thread can count on, and the most steps worth sharing a pass. */
const [CACHE_BYTES, DEEPEST_PASS] = [12 * 2 ** 20, 8];

export function layOut(problem: Problem, options: Options = {}): Layout {
  const { precision = "f64", threads: asked } = options;
  if (asked !== undefined && !(Number.isInteger(asked) && asked > 0))
    throw new InputError("threads must be a positive whole number.");
  checkSpelling(options, "The options", ["backend", "precision", "threads", "alwaysShare", "stepsPerPass", "ranks"]);
  checkProblem(problem);
  const grid = new Grid(problem, options.ranks);
  const fluidCells = gather(grid.ranks, grid.layerStart[grid.last] - grid.layerStart[grid.first]).reduce(
    (all, count) => all + count,
  );
  if (fluidCells === 0)
    throw new InputError("solids: every cell is solid. Check the regions, and the value that marks solid.");
  const threads = Math.min(
    asked ?? Math.min(availableParallelism(), Math.ceil((grid.cellCount + 1) / CELLS_PER_THREAD)),
    grid.last - grid.first,
  );

  const { physics, perCell } = quantitiesOf(problem);
  const arrays = arraysFor(physics, perCell.names);
  const stride = strideFor(grid.cellCount, precision);
  const sizes = {
    stride,
    layers: grid.layers,
    allLayers: grid.allLayers,
    openings: grid.openings.length,
    threads,
    ...writeTables(grid, stride),
  };
  const shapesOf = (some: readonly Declared[]): Shapes =>
    Object.fromEntries(
      some.map(({ name, type, length }) => [name, { type: type === "real" ? precision : type, length: length(sizes) }]),
    );
  const [shapes, sample] = [shapesOf(arrays), bytesOf(shapesOf(sampledArrays(physics)))];
  const stepping = bytesOf(shapes) - sample + grid.indexBytes;
  requireMemory(stepping + sample, `A grid of ${problem.cells.join(" × ")} (grid.cells)`);
  const fitting = Math.max(2, Math.min(DEEPEST_PASS, Math.floor((CACHE_BYTES * grid.layers) / stepping)));
  const stepsPerPass = options.stepsPerPass ?? (stepping < CACHE_BYTES ? 1 : fitting);
  return { grid, fluidCells, threads, stepsPerPass, arrays, shapes, memory: { stepping, sample } };
}
