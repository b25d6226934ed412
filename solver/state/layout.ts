/** The layout is the plan of a simulation: its grid, arrays and threads, chosen before any memory is taken. */

import { availableParallelism } from "node:os";
import { checkSpelling, InputError } from "../errors.js";
import { bytesOf, bytesPer, type Precision, requireMemory, type Shapes } from "../kernel/arena.js";
import type { BackendChoice } from "../kernel/backends.js";
import { gather, type Ranks } from "../kernel/ranks.js";
import type { Strips } from "../kernel/slabs.js";
import { Q } from "../lattice.js";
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
  readonly strips?: Strips;
  readonly arrays: readonly Declared[];
  readonly shapes: Shapes;
  /** On this rank: the bytes that stepping uses, and those of one sample of the fields. */
  readonly memory: { readonly stepping: number; readonly sample: number };
}

const CELLS_PER_THREAD = 4000;
/** The cache that a thread can count on, and the most steps worth sharing a pass. */
const [CACHE_BYTES, DEEPEST_PASS] = [12 * 2 ** 20, 8];

const [STRIP_ROWS, BANDED_PASS] = [4, 4];

/** A pass of d steps has d + 2 layers in hand. Where they are far from fitting in the cache, it takes them in bands. */
function stripsFor(grid: Grid, { solute, liquid }: Problem, precision: Precision): Strips | undefined {
  const [rowLength, rows] = grid.axes.map((axis) => grid.cells[axis]);
  const rowsInCache = CACHE_BYTES / (rowLength * Q * bytesPer(precision) * (solute ? 2 : 1));
  const count = Math.floor(rows / STRIP_ROWS);
  const band = Math.max(2 * BANDED_PASS, Math.floor(rowsInCache / (BANDED_PASS + 2) / STRIP_ROWS) - BANDED_PASS);
  const isPlain = !grid.hasSolids && !liquid && grid.openings.length === 0 && grid.ranks.size === 1;
  return isPlain && BANDED_PASS * rows > rowsInCache && count >= 2 * band ? { count, band } : undefined;
}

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
  const strips = options.stepsPerPass === undefined ? stripsFor(grid, problem, precision) : undefined;
  const sizes = {
    strips: strips?.count ?? 1,
    stride,
    layers: grid.layers,
    allLayers: grid.allLayers,
    openings: grid.openings.length,
    threads,
    ...writeTables(grid, stride, strips?.count),
  };
  const shapesOf = (some: readonly Declared[]): Shapes =>
    Object.fromEntries(
      some.map(({ name, type, length }) => [name, { type: type === "real" ? precision : type, length: length(sizes) }]),
    );
  const [shapes, sample] = [shapesOf(arrays), bytesOf(shapesOf(sampledArrays(physics)))];
  const stepping = bytesOf(shapes) - sample + grid.indexBytes;
  requireMemory(stepping + sample, `A grid of ${problem.cells.join(" × ")} (grid.cells)`);
  const fitting = Math.max(2, Math.min(DEEPEST_PASS, Math.floor((CACHE_BYTES * grid.layers) / stepping)));
  const stepsPerPass = options.stepsPerPass ?? (stepping < CACHE_BYTES ? 1 : strips ? BANDED_PASS : fitting);
  return { grid, fluidCells, threads, stepsPerPass, strips, arrays, shapes, memory: { stepping, sample } };
}
