/** The layout is the plan of a simulation: its grid, arrays and threads, chosen before any memory is taken. */

import { availableParallelism } from "node:os";
import { bytesOf, bytesPer, type Precision, type Shapes } from "../kernel/arena.js";
import type { BackendChoice } from "../kernel/backends.js";
import { gather, type Ranks } from "../kernel/ranks.js";
import type { Strips } from "../kernel/slabs.js";
import { Q } from "../lattice.js";
import type { Problem } from "../problem.js";
import { arraysFor } from "../schedule.js";
import { sampledArrays } from "../stages/sample.js";
import type { Declared } from "./arrays.js";
import { strideFor } from "./domain.js";
import { Grid } from "./grid.js";
import { quantitiesOf } from "./quantities.js";
import { sizeTables } from "./tables.js";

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
  readonly problem: Problem;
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

/**
 * A pass of d steps has d + 2 layers in hand. Where they are far from fitting in the cache, it takes them in bands of rows.
 * A solute's kernel is bound by its arithmetic, and only loses by that.
 */
function stripsFor(grid: Grid, { solute, liquid }: Problem, precision: Precision): Strips | undefined {
  const [rowLength, rows] = grid.axes.map((axis) => grid.cells[axis]);
  const rowsInCache = CACHE_BYTES / (rowLength * Q * bytesPer(precision));
  const band = Math.max(2 * DEEPEST_PASS, Math.floor(rowsInCache / (DEEPEST_PASS + 2)) - DEEPEST_PASS);
  const isPlain = !grid.hasSolids && !liquid && !solute && grid.openings.length === 0 && grid.ranks.size === 1;
  return isPlain && 4 * rows > rowsInCache && rows >= 2 * band ? { count: rows, band } : undefined;
}

export function layOut(problem: Problem, options: Options = {}): Layout {
  const [{ precision = "f64" }, grid] = [options, new Grid(problem, options.ranks)];
  const { layers, allLayers, layerStart, first, last, cellCount } = grid;
  const fluidCells = gather(grid.ranks, layerStart[last] - layerStart[first]).reduce((all, count) => all + count);
  const worthwhile = Math.min(availableParallelism(), Math.ceil((cellCount + 1) / CELLS_PER_THREAD));
  const threads = Math.min(options.threads ?? worthwhile, last - first);
  const quantities = quantitiesOf(problem);
  const [{ physics }, arrays] = [quantities, arraysFor(quantities)];
  const stride = strideFor(grid.cellCount, precision);
  const strips = options.stepsPerPass === undefined ? stripsFor(grid, problem, precision) : undefined;
  const counts = { strips: strips?.count ?? 1, stride, layers, allLayers, openings: grid.openings.length, threads };
  const sizes = { ...counts, ...sizeTables(grid, stride, strips?.count) };
  const shapeOf = ({ type, length }: Declared) => ({ type: type === "real" ? precision : type, length: length(sizes) });
  const shapesOf = (some: Declared[]): Shapes => Object.fromEntries(some.map((array) => [array.name, shapeOf(array)]));
  const [shapes, sample] = [shapesOf(arrays), bytesOf(shapesOf(sampledArrays(physics)))];
  const stepping = bytesOf(shapes) - sample + grid.indexBytes;
  const fitting = Math.max(2, Math.min(DEEPEST_PASS, Math.floor((CACHE_BYTES * grid.layers) / stepping)));
  const stepsPerPass = options.stepsPerPass ?? (stepping < CACHE_BYTES ? 1 : strips ? DEEPEST_PASS : fitting);
  return { problem, grid, fluidCells, threads, stepsPerPass, strips, arrays, shapes, memory: { stepping, sample } };
}
