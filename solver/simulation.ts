/** A problem in memory, ready to be stepped. */

import { Fields, type Sample, type Setting } from "./fields.js";
import { createArena } from "./kernel/arena.js";
import { openBackend } from "./kernel/backends.js";
import { Pacer } from "./kernel/pacer.js";
import { balance } from "./kernel/slabs.js";
import { type Exchange, Team } from "./kernel/threads.js";
import { Q } from "./lattice.js";
import { COEFFICIENTS } from "./model.js";
import type { Problem } from "./problem.js";
import { compiledModule } from "./root.js";
import { rescaleFlux } from "./running/rescale.js";
import { readSurvey, type Survey } from "./running/survey.js";
import { createSchedule, JOB } from "./schedule.js";
import { initialise, initialiseSolute } from "./stages/initialise.js";
import { JUDGEMENT } from "./stages/reclassify/judge.js";
import { REDISTRIBUTION } from "./stages/reclassify/redistribute.js";
import { sampledArrays } from "./stages/sample.js";
import { view, viewIfAny } from "./state/arrays.js";
import { type Domain, strideFor } from "./state/domain.js";
import { Gearbox, IN_VISCOSITY } from "./state/gear.js";
import { createHalo } from "./state/halo.js";
import { Tally } from "./state/layers.js";
import { type Layout, layOut, type Options } from "./state/layout.js";
import { LEDGER, readFlowed, readPassages } from "./state/ledger.js";
import { quantitiesOf } from "./state/quantities.js";
import { Snapshots } from "./state/snapshot.js";
import { SURFACE } from "./state/surface.js";
import { writeTables } from "./state/tables.js";

/** An interface cell takes about as long as this many bulk cells. */
const INTERFACE_COST = 25;
/** From this many cells on, a step is so long that sharing it always pays. */
const LARGE_GRID = 400_000;

export class Simulation {
  /** The number of steps taken. */
  time = 0;
  private closed = false;
  private pores?: number;
  private surveyed?: Survey;
  readonly gearbox: Gearbox;
  private readonly setting: Setting;

  private constructor(
    readonly layout: Layout,
    readonly domain: Domain,
    readonly snapshots: Snapshots,
    private readonly team: Team,
    private readonly pacer: Pacer | undefined,
    /** Brings arrays up to date across ranks. */
    private readonly share: Exchange,
    /** Why the back end is not the native one, where `auto` had to choose another. */
    readonly notice?: string,
  ) {
    const { physics, parameters } = domain;
    const porosity = viewIfAny(domain, COEFFICIENTS.porosity) ?? parameters.porosity;
    this.setting = {
      grid: layout.grid,
      model: physics.model,
      porosity,
      restPressure: parameters.restPressure,
      wetTime: viewIfAny(domain, JUDGEMENT.wetTime),
    };
    this.gearbox = new Gearbox(domain);
    this.shareState();
  }

  static async create(problem: Problem, options: Options = {}): Promise<Simulation> {
    const { precision = "f64" } = options;
    const layout = layOut(problem, options);
    const { grid, shapes, threads, stepsPerPass, strips } = layout;
    const { physics, parameters, perCell } = quantitiesOf(problem, grid);
    const { name, backend, notice } = openBackend(options.backend ?? "auto");
    const { openings, layerStart, layerOffset, axes, ranks } = grid;
    const domain: Domain = {
      arena: createArena(shapes, backend.allocate),
      backend: name,
      precision,
      physics,
      parameters,
      hardening: problem.hardening,
      openings,
      axes,
      resolvedAxes: axes.filter((axis) => grid.cells[axis] > 1).sort(),
      layerStart,
      layerOffset,
      realAxes: grid.realAxes,
      hasGhosts: ranks.size > 1,
      wraps: grid.wraps,
      stride: strideFor(grid.cellCount, precision),
      stepsPerPass,
      strips,
    };
    writeTables(grid, domain.stride, strips?.count, domain.arena);
    initialise(domain, grid, problem, perCell);
    const halo = ranks.size > 1 ? createHalo(grid, domain, layout.arrays) : undefined;
    const script = compiledModule("solver/running/worker.js");
    const team = new Team(await createSchedule(domain, 0), threads, { script, data: domain }, halo);
    const isPaced = threads > 1 && !options.alwaysShare && !halo && grid.cellCount < LARGE_GRID;
    if (!isPaced) await team.hire();
    return new Simulation(
      layout,
      domain,
      new Snapshots(grid, domain, layout.arrays),
      team,
      isPaced ? new Pacer(team) : undefined,
      halo ?? (() => {}),
      notice,
    );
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
    const sample = sampledArrays(this.domain.physics).map((array) => [
      array.name,
      view(this.domain, array).subarray(0, this.layout.grid.cellCount),
    ]);
    this.share(Object.values(LEDGER), this.time);
    const time = this.gearbox.timeAt(this.time);
    const passages = readPassages(this.domain, 1 / this.gearbox.tempoAt(this.time), this.time, time);
    return new Fields(
      this.setting,
      this.time,
      Object.fromEntries(sample) as Sample,
      readFlowed(this.domain),
      time,
      passages,
    );
  }

  /** Of the last sample. */
  survey(): Survey {
    if (!this.surveyed) this.perform(JOB.survey);
    this.surveyed ??= readSurvey(this.domain);
    return this.surveyed;
  }

  /** Gives a saturated flow another viscosity, and steps that are longer in the same ratio. A steady flow stays steady. */
  regear(viscosity: number, convection: number): void {
    const { gearbox, domain, time } = this;
    rescaleFlux(this.layout.grid, domain, time, gearbox.gear.viscosity / viscosity);
    const length = domain.parameters.viscosity / viscosity;
    gearbox.shift({ step: time, time: gearbox.timeAt(time), length, viscosity, cure: IN_VISCOSITY, convection });
  }

  /** Starts from the flow of another simulation on the same grid, times a factor. */
  adoptFlow(other: Simulation, factor: number): void {
    const { grid } = this.layout;
    for (let layer = grid.first; layer < grid.last; layer++)
      this.snapshots.write(layer, this.time, ([f]) =>
        f.set(other.snapshots.read(layer, other.time)[0].map((value) => factor * value)),
      );
    if (grid.shape.solute?.initial) initialiseSolute(this.domain, grid, grid.shape.solute.initial);
  }

  /** Adds to each cell the density and the momentum that have been written into the view of the last sample. */
  nudge(): void {
    this.perform(JOB.nudge);
  }

  /** The 19 populations of a cell before its next collision, less their weights. */
  populations(x: number, y = 0, z = 0): number[] {
    const { grid } = this.layout;
    const cell = grid.cellAt(x, y, z);
    const layer = grid.layerStart.findLastIndex((first) => first <= cell);
    const at = Q * (cell - grid.layerStart[layer]);
    return cell < 0 ? [] : [...this.snapshots.read(layer, this.time)[0].subarray(at, at + Q)];
  }

  /** The number of cell updates so far. Gas is not updated. */
  get updates(): number {
    if (!this.domain.physics.freeSurface) return this.time * this.layout.fluidCells;
    this.share([REDISTRIBUTION.updates], this.time);
    return new Tally(this.domain, REDISTRIBUTION.updates).total();
  }

  /** On all ranks together. */
  get poreVolume(): number {
    const fields = this.pores === undefined ? this.sampled() : undefined;
    this.pores ??= fields?.sum((cell) => fields.porosity(cell)) ?? 0;
    return this.pores;
  }

  get faceWork(): number {
    return new Tally(this.domain, LEDGER.faceWork).total();
  }

  /** Every running total, layer by layer. */
  get tallies(): Record<string, number[]> {
    const tallies = this.layout.arrays.filter(({ holds }) => holds === "tally");
    this.share(tallies, this.time);
    return Object.fromEntries(tallies.map((tally) => [tally.name, [...view(this.domain, tally)]]));
  }

  /** Completes a restoration, once `snapshots` has been given every layer. */
  resumeAt(time: number, tallies: Record<string, readonly number[]>): void {
    this.time = time;
    for (const array of this.layout.arrays) view(this.domain, array).set(tallies[array.name] ?? []);
    this.shareState();
  }

  /** Takes steps on one thread, and returns the seconds that each stage took. */
  profile(steps: number): Record<string, number> {
    const { first, last } = this.layout.grid;
    const seconds = this.team.profile(JOB.step, this.time, steps, first, last);
    this.time += steps;
    return seconds;
  }

  /** Ends the worker threads. */
  async close(): Promise<void> {
    if (!this.closed) await this.team.close();
    this.closed = true;
  }

  /** What a step's first stages read of the ghost layers. */
  private shareState(): void {
    const { kind, fate, colour, surfaceFlow, boundary, wet, anchored } = SURFACE;
    this.share([kind, fate, colour, surfaceFlow, boundary, wet, anchored, JUDGEMENT.debt], this.time);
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
    const [wet, boundary] = this.domain.physics.freeSurface
      ? [SURFACE.wet, REDISTRIBUTION.receivers].map((tally) => new Tally(this.domain, tally))
      : [];
    const workBefore = [0];
    for (let layer = first; layer < last; layer++) {
      const work = wet
        ? wet.get(layer) + INTERFACE_COST * boundary.get(layer)
        : layerStart[layer + 1] - layerStart[layer];
      workBefore.push(workBefore[layer - first] + work);
    }
    return balance(workBefore, count).map((layer) => first + layer);
  }
}
