/** A problem in memory, ready to be stepped. */

import { Fields, type Sample, type Setting } from "./fields.js";
import { createArena } from "./kernel/arena.js";
import { openBackend } from "./kernel/backends.js";
import { Pacer } from "./kernel/pacer.js";
import { balance } from "./kernel/slabs.js";
import { Team } from "./kernel/threads.js";
import { COEFFICIENTS } from "./model.js";
import type { Problem } from "./problem.js";
import { compiledModule } from "./root.js";
import { readSurvey, type Survey } from "./running/survey.js";
import { createSchedule, JOB } from "./schedule.js";
import { initialise } from "./stages/initialise.js";
import { JUDGEMENT } from "./stages/reclassify/judge.js";
import { REDISTRIBUTION } from "./stages/reclassify/redistribute.js";
import { sampledArrays } from "./stages/sample.js";
import { type Declared, view, viewIfAny } from "./state/arrays.js";
import { Gearbox } from "./state/gear.js";
import { createHalo } from "./state/halo.js";
import { type Domain, LEDGER, readLedger, SURFACE, strideFor, sumOf } from "./state/index.js";
import { type Layout, layOut, type Options } from "./state/layout.js";
import { quantitiesOf, type Vet } from "./state/quantities.js";
import { writeTables } from "./state/tables.js";

/** An interface cell takes about as long as this many bulk cells. */
const INTERFACE_COST = 12;
/** From this many cells on, a step is so long that sharing it always pays. */
const LARGE_GRID = 400_000;

type Parts = [layout: Layout, domain: Domain, team: Team, pacer?: Pacer, notice?: string];

/** Takes the memory, fills it, and binds the stages to it. The workers start meanwhile. */
export async function assemble(layout: Layout, options: Options, vet?: Vet): Promise<Parts> {
  const { precision = "f64" } = options;
  const { problem, grid, shapes, threads, stepsPerPass, strips } = layout;
  const { physics, parameters: numbers, perCell } = quantitiesOf(problem, grid, vet);
  const { name, backend, notice } = openBackend(options.backend ?? "auto");
  const { openings, layerStart, layerOffset, allLayers, realAxes, wraps, cells, cellCount } = grid;
  const [arena, stride] = [createArena(shapes, backend.allocate), strideFor(cellCount, precision)];
  const memory = { arena, backend: name, precision, stride, stepsPerPass, strips };
  const layers = { layerStart, layerOffset, wraps, hasGhosts: grid.ranks.size > 1 };
  const axes = { realAxes, resolvedAxes: realAxes.filter((axis) => cells[axis] > 1) };
  const parameters = { ...numbers, layerOffset, allLayers, openings: openings.length };
  const domain: Domain = { physics, parameters, hardening: problem.hardening, openings, ...memory, ...layers, ...axes };
  const halo = domain.hasGhosts ? createHalo(grid, domain, layout.arrays) : undefined;
  const script = compiledModule("solver/running/worker.js");
  const team = new Team(await createSchedule(domain, 0), threads, { script, data: domain }, halo);
  const isPaced = threads > 1 && !options.alwaysShare && !halo && cellCount < LARGE_GRID;
  const hiring = isPaced ? undefined : team.hire();
  try {
    writeTables(grid, stride, strips?.count, domain);
    initialise(domain, grid, problem, perCell);
  } catch (error) {
    await team.close();
    throw error;
  }
  await hiring;
  return [layout, domain, team, isPaced ? new Pacer(team) : undefined, notice];
}

export class Simulation {
  /** The number of steps taken. */
  time = 0;
  readonly gearbox: Gearbox;
  private closed = false;
  private pores?: number;
  private surveyed?: Survey;
  private readonly setting: Setting;

  protected constructor(
    readonly layout: Layout,
    readonly domain: Domain,
    protected readonly team: Team,
    private readonly pacer?: Pacer,
    /** Why the back end is not the native one, where `auto` had to choose another. */
    readonly notice?: string,
  ) {
    const [{ model }, { restPressure, porosity }, { grid }] = [domain.physics, domain.parameters, layout];
    const [porosities, wetTime] = [viewIfAny(domain, COEFFICIENTS.porosity), viewIfAny(domain, JUDGEMENT.wetTime)];
    this.setting = { grid, model, porosity: porosities ?? porosity, restPressure, wetTime };
    this.gearbox = new Gearbox(domain);
    this.shareState();
  }

  static async create(problem: Problem, options: Options = {}): Promise<Simulation> {
    return new Simulation(...(await assemble(layOut(problem, options), options)));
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
    return this.sampled();
  }

  /** The view of the last sample, without taking another. */
  sampled(): Fields {
    const { domain, gearbox, time: step } = this;
    const cellsOf = (array: Declared) => [array.name, view(domain, array).subarray(0, this.layout.grid.cellCount)];
    const sample: Sample = Object.fromEntries(sampledArrays(domain.physics).map(cellsOf));
    this.share(Object.values(LEDGER));
    const [flowed, passages] = readLedger(domain, 1 / gearbox.tempoAt(step), step, gearbox.timeAt(step));
    return new Fields(this.setting, step, sample, flowed, gearbox.timeAt(step), passages);
  }

  /** Of the last sample. */
  survey(): Survey {
    if (!this.surveyed) this.perform(JOB.survey);
    this.surveyed ??= readSurvey(this.domain);
    return this.surveyed;
  }

  /** Adds to each cell the density and the momentum that have been written into the view of the last sample. */
  nudge(): void {
    this.perform(JOB.nudge);
  }

  /** On all ranks together. */
  get poreVolume(): number {
    const fields = this.pores === undefined ? this.sampled() : undefined;
    this.pores ??= fields?.sum((cell) => fields.porosity(cell)) ?? 0;
    return this.pores;
  }

  get faceWork(): number {
    return sumOf(view(this.domain, LEDGER.faceWork));
  }

  /** Ends the worker threads. */
  async close(): Promise<void> {
    if (!this.closed) await this.team.close();
    this.closed = true;
  }

  /** Brings arrays up to date across ranks. */
  protected share(arrays: readonly Declared[]): void {
    this.team.exchange?.(arrays, this.time);
  }

  /** What a step's first stages read of the ghost layers. */
  protected shareState(): void {
    const { kind, fate, colour, surfaceFlow, boundary, wet, anchored } = SURFACE;
    this.share([kind, fate, colour, surfaceFlow, boundary, wet, anchored, JUDGEMENT.debt]);
  }

  private perform(job: number, steps = 1, shared = !this.pacer): void {
    if (this.closed) throw new Error("the simulation is closed");
    this.surveyed = undefined;
    this.team.run(job, this.time, steps, this.slabs(shared ? this.team.size : 1));
  }

  /** With a free surface the work follows the liquid, so the slabs are cut anew for each job. */
  private slabs(count: number): number[] {
    const { layerStart, first, last } = this.layout.grid;
    if (count === 1) return [first, last];
    const [wet, boundary] = [SURFACE.wet, REDISTRIBUTION.receivers].map((tally) => viewIfAny(this.domain, tally));
    const workBefore = [0];
    for (let layer = first, plane = first + this.domain.layerOffset; layer < last; layer++, plane++) {
      const work =
        wet && boundary ? wet[plane] + INTERFACE_COST * boundary[plane] : layerStart[layer + 1] - layerStart[layer];
      workBefore.push(workBefore[layer - first] + work);
    }
    return balance(workBefore, count).map((layer) => first + layer);
  }
}
