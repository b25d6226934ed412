/** A problem in memory, ready to be stepped. */

import { availableParallelism } from "node:os";
import { type Domain, SAMPLED_ARRAYS, shapesFor, strideFor, writeTables } from "./domain.js";
import { InputError } from "./errors.js";
import { compensatedSum, Fields, type Sample, type Setting } from "./fields.js";
import { Grid } from "./grid.js";
import {
  bytesOf,
  createArena,
  doubles,
  integers,
  type Precision,
  reals,
  requireMemory,
  type Shapes,
} from "./kernel/arena.js";
import { type BackendChoice, openBackend } from "./kernel/backends.js";
import { balance } from "./kernel/slabs.js";
import { Team } from "./kernel/threads.js";
import { forEachCell } from "./kernel/worklist.js";
import { VELOCITIES } from "./lattice.js";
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
}

const CELLS_PER_THREAD = 20_000;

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
  const grid = new Grid(problem);
  if (grid.cellCount === 0)
    throw new InputError("solids: every cell is solid. Check the regions, and the value that marks solid.");
  const worthwhile = Math.min(availableParallelism(), Math.ceil(grid.cellCount / CELLS_PER_THREAD));
  const threads = Math.min(asked ?? worthwhile, grid.layers);
  const shapes = shapesFor(grid, quantitiesOf(problem).perCell.names, precision, threads);
  const sample = bytesOf(Object.fromEntries(SAMPLED_ARRAYS.map((name) => [name, shapes[name]])));
  const memory = { stepping: bytesOf(shapes) - sample + grid.indexBytes, sample };
  requireMemory(memory.stepping + memory.sample, `A grid of ${problem.cells.join(" × ")} (grid.cells)`);
  return { grid, threads, shapes, memory };
}

export class Simulation {
  /** The number of steps taken. */
  time = 0;
  private closed = false;
  private readonly setting: Setting;
  private readonly bounds: readonly number[];

  private constructor(
    readonly layout: Layout,
    readonly domain: Domain,
    private readonly team: Team,
    /** Why the back end is not the native one, where `auto` had to choose another. */
    readonly notice?: string,
  ) {
    const { arena, physics, parameters } = domain;
    const porosity = physics.medium === "perCell" ? reals(arena, "porosity") : parameters.porosity;
    this.setting = { grid: layout.grid, model: physics.model, porosity };
    this.bounds = balance(layout.grid.layerStart, team.size);
  }

  static async create(problem: Problem, options: Options = {}): Promise<Simulation> {
    const { precision = "f64" } = options;
    const layout = layOut(problem, options);
    const { grid, shapes, threads } = layout;
    const { physics, parameters, perCell } = quantitiesOf(problem);
    const { name, backend, notice } = openBackend(options.backend ?? "auto");
    const arena = createArena(shapes, backend.allocate);
    const stride = strideFor(grid.cellCount, precision);
    const { faces, layerStart } = grid;
    const domain: Domain = { arena, backend: name, precision, physics, parameters, faces, layerStart, stride };
    writeTables(grid, stride, arena);
    initialise(domain, grid, problem, perCell);
    const team = await Team.start(await createSchedule(domain, 0), threads, compiledModule("solver/worker.js"), domain);
    const simulation = new Simulation(layout, domain, team, notice);
    simulation.perform(JOB.start);
    return simulation;
  }

  step(steps = 1): void {
    if (!(Number.isInteger(steps) && steps >= 0)) throw new RangeError(`cannot take ${steps} steps`);
    this.perform(JOB.step, steps);
    this.time += steps;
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
    const sample = SAMPLED_ARRAYS.map((name) => [name, reals(arena, name).subarray(0, this.layout.grid.cellCount)]);
    return new Fields(this.setting, this.time, Object.fromEntries(sample) as Sample, this.flowed());
  }

  private flowed(): { in: number; out: number } {
    const [entered, left] = ["flowedIn", "flowedOut"].map((name) => {
      const byLayer = doubles(this.domain.arena, name);
      return compensatedSum(0, byLayer.length, (layer) => byLayer[layer]);
    });
    return { in: entered, out: left };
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
    return this.time * this.layout.grid.cellCount;
  }

  /** Ends the worker threads. */
  async close(): Promise<void> {
    if (!this.closed) await this.team.close();
    this.closed = true;
  }

  private perform(job: number, steps = 1): void {
    if (this.closed) throw new Error("the simulation is closed");
    this.team.run(job, this.time, steps, this.bounds);
  }
}
