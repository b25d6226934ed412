/** A problem in memory, ready to be stepped. */

import { availableParallelism } from "node:os";
import { type Domain, sampledArrays, shapesFor, strideFor, writeTables } from "./domain.js";
import { InputError } from "./errors.js";
import { Fields, type Sample, type Setting } from "./fields.js";
import { Grid } from "./grid.js";
import { bytesOf, createArena, integers, type Precision, reals, requireMemory, type Shapes } from "./kernel/arena.js";
import { type BackendChoice, openBackend } from "./kernel/backends.js";
import { Pacer } from "./kernel/pacer.js";
import { balance } from "./kernel/slabs.js";
import { Team } from "./kernel/threads.js";
import { forEachCell } from "./kernel/worklist.js";
import { VELOCITIES } from "./lattice.js";
import { tensionLimit } from "./lattice-numbers.js";
import { Tally } from "./layers.js";
import type { Problem } from "./problem.js";
import { quantitiesOf } from "./quantities.js";
import { compiledModule } from "./root.js";
import { createSchedule, JOB } from "./schedule.js";
import { initialise } from "./stages/initialise.js";

export interface Options {
  readonly backend?: BackendChoice;
  readonly precision?: Precision;
  /** By default one for each core, on grids large enough to gain from them. Results do not depend on it. */
  readonly threads?: number;
  /** Uses every thread all the time. Otherwise a small grid falls back on one while that is faster. */
  readonly alwaysShare?: boolean;
  /** How many steps may share one pass through memory. It is chosen from the size of a layer, and changes no result. */
  readonly stepsPerPass?: number;
}

/** An interface cell takes about as long as this many bulk cells. */
const INTERFACE_COST = 25;
const CELLS_PER_THREAD = 4000;
/** From this many cells on, a step is so long that sharing it always pays. */
const LARGE_GRID = 400_000;

export interface Layout {
  readonly grid: Grid;
  readonly threads: number;
  readonly shapes: Shapes;
  /** Bytes that stepping uses, and bytes of one sample of the fields. */
  readonly memory: { readonly stepping: number; readonly sample: number };
}

/** Sizes a problem without taking its memory. */
export function layOut(problem: Problem, { precision = "f64", threads: asked }: Options = {}): Layout {
  if (!(problem.viscosity > 0)) throw new InputError(`The viscosity is ${problem.viscosity}; it must be above 0.`);
  if (asked !== undefined && !(Number.isInteger(asked) && asked > 0))
    throw new InputError("threads must be a positive whole number.");
  if (problem.liquid && (problem.surfaceTension ?? 0) > tensionLimit(problem)) {
    const [given, limit] = [problem.surfaceTension ?? 0, tensionLimit(problem)].map((value) =>
      Number(value.toPrecision(4)),
    );
    throw new InputError(
      `fluid.surfaceTension is ${given} in lattice units; at this viscosity the stable limit is ${limit}. Lower it, raise the viscosity, or in SI shorten grid.timeStep.`,
    );
  }
  const grid = new Grid(problem);
  if (grid.cellCount === 0)
    throw new InputError("solids: every cell is solid. Check the regions, and the value that marks solid.");
  const worthwhile = Math.min(availableParallelism(), Math.ceil(grid.cellCount / CELLS_PER_THREAD));
  const threads = Math.min(asked ?? worthwhile, grid.layers);
  const { physics, perCell } = quantitiesOf(problem);
  const shapes = shapesFor(grid, physics, perCell.names, precision, threads);
  const sample = bytesOf(Object.fromEntries(sampledArrays(physics).map((name) => [name, shapes[name]])));
  const memory = { stepping: bytesOf(shapes) - sample + grid.indexBytes, sample };
  requireMemory(memory.stepping + memory.sample, `A grid of ${problem.cells.join(" × ")} (grid.cells)`);
  return { grid, threads, shapes, memory };
}

/** The cache that a thread can count on, and the most steps worth sharing a pass. */
const [CACHE_BYTES, DEEPEST_PASS] = [12 * 2 ** 20, 8];

function stepsPerPass({ memory, grid }: Layout): number {
  if (memory.stepping < CACHE_BYTES) return 1;
  return Math.max(2, Math.min(DEEPEST_PASS, Math.floor((CACHE_BYTES * grid.layers) / memory.stepping)));
}

export class Simulation {
  /** The number of steps taken. */
  time = 0;
  private closed = false;
  private readonly setting: Setting;

  private constructor(
    readonly layout: Layout,
    readonly domain: Domain,
    private readonly team: Team,
    private readonly pacer: Pacer | undefined,
    /** Why the back end is not the native one, where `auto` had to choose another. */
    readonly notice?: string,
  ) {
    const { arena, physics, parameters } = domain;
    const porosity = physics.medium === "perCell" ? reals(arena, "porosity") : parameters.porosity;
    this.setting = { grid: layout.grid, model: physics.model, porosity };
  }

  static async create(problem: Problem, options: Options = {}): Promise<Simulation> {
    const { precision = "f64" } = options;
    const layout = layOut(problem, options);
    const { grid, shapes, threads } = layout;
    const { physics, parameters, perCell } = quantitiesOf(problem);
    const { name, backend, notice } = openBackend(options.backend ?? "auto");
    const arena = createArena(shapes, backend.allocate);
    const stride = strideFor(grid.cellCount, precision);
    const { faces, layerStart, axes } = grid;
    const resolvedAxes = axes.filter((axis) => grid.cells[axis] > 1).sort();
    const wraps = faces[2 * axes[2]] === "periodic";
    const geometry = { faces, axes, resolvedAxes, layerStart, wraps, layerOffset: 0, stride };
    const domain: Domain = {
      arena,
      backend: name,
      precision,
      physics,
      parameters,
      hardening: problem.hardening,
      stepsPerPass: options.stepsPerPass ?? stepsPerPass(layout),
      ...geometry,
    };
    writeTables(grid, stride, arena);
    initialise(domain, grid, problem, perCell);
    const team = await Team.start(await createSchedule(domain, 0), threads, compiledModule("solver/worker.js"), domain);
    const isPaced = threads > 1 && !options.alwaysShare && grid.cellCount < LARGE_GRID;
    return new Simulation(layout, domain, team, isPaced ? new Pacer() : undefined, notice);
  }

  step(steps = 1): void {
    if (!(Number.isInteger(steps) && steps >= 0)) throw new RangeError(`cannot take ${steps} steps`);
    const take = (count: number, shared: boolean): void => {
      this.perform(JOB.step, count, shared);
      this.time += count;
    };
    if (this.pacer) this.pacer.run(steps, this.domain.stepsPerPass, take);
    else take(steps, true);
  }

  /**
   * Takes `steps` steps and returns the fields, with the velocity averaged over the last two. With 0 steps it is that of
   * this step alone. The result is a view, which the next call overwrites: `copy()` it to keep it.
   */
  advance(steps: number): Fields {
    this.step(steps === 0 ? 0 : steps - 1);
    this.perform(JOB.sample);
    if (steps > 0) {
      this.step();
      this.perform(JOB.sampleMean);
    }
    const { arena } = this.domain;
    const sample = sampledArrays(this.domain.physics).map((name) => [
      name,
      reals(arena, name).subarray(0, this.layout.grid.cellCount),
    ]);
    return new Fields(this.setting, this.time, Object.fromEntries(sample) as Sample, this.flowed());
  }

  private flowed(): Fields["flowed"] {
    const [entered, left, solute] = ["flowedIn", "flowedOut", "soluteInflow"].map((name) =>
      new Tally(this.domain, name).total(),
    );
    return { in: entered, out: left, solute };
  }

  /** The 19 populations of a cell before its next collision, less their weights. */
  populations(x: number, y = 0, z = 0): number[] {
    const { grid } = this.layout;
    const { arena } = this.domain;
    const [f, work, workStart] = [reals(arena, "f"), integers(arena, "work"), integers(arena, "workStart")];
    const list = (this.time & 1) * grid.layers;
    const cell = grid.cellAt(x, y, z);
    const layer = grid.layerStart.findLastIndex((first) => first <= cell);
    let found: number[] = [];
    forEachCell(work, workStart[list + layer], workStart[list + layer + 1], (row, shift) => {
      if (work[row] + shift === cell) found = VELOCITIES.map((_, i) => f[work[row + i] + shift]);
    });
    return found;
  }

  /** The number of cell updates so far. */
  get updates(): number {
    return this.domain.physics.freeSurface
      ? new Tally(this.domain, "updates").total()
      : this.time * this.layout.grid.cellCount;
  }

  /** Takes steps on one thread, and returns the seconds that each stage took. */
  profile(steps: number): Record<string, number> {
    const seconds = this.team.profile(JOB.step, this.time, steps, this.layout.grid.layers);
    this.time += steps;
    return seconds;
  }

  /** Ends the worker threads. */
  async close(): Promise<void> {
    if (!this.closed) await this.team.close();
    this.closed = true;
  }

  private perform(job: number, steps = 1, shared = !this.pacer): void {
    if (this.closed) throw new Error("the simulation is closed");
    this.team.run(job, this.time, steps, shared ? this.slabs() : [0, this.layout.grid.layers]);
  }

  /** With a free surface the work follows the liquid, so the slabs are cut anew for each job. */
  private slabs(): number[] {
    const { layerStart, layers } = this.layout.grid;
    if (!this.domain.physics.freeSurface || this.team.size === 1) return balance(layerStart, this.team.size);
    const [wet, boundary] = [new Tally(this.domain, "wet"), new Tally(this.domain, "receivers")];
    const workBefore = [0];
    for (let layer = 0; layer < layers; layer++)
      workBefore.push(workBefore[layer] + wet.get(layer) + INTERFACE_COST * boundary.get(layer));
    return balance(workBefore, this.team.size);
  }
}
