/** The simulation as users get it: its problem is checked first, and its state can be read, stored, handed on and timed. */

import { runStages, type Stage } from "../../solver/kernel/slabs.js";
import { Q } from "../../solver/lattice.js";
import type { Problem } from "../../solver/problem.js";
import { JOB } from "../../solver/schedule.js";
import { assemble, Simulation as BareSimulation } from "../../solver/simulation.js";
import { initialiseSolute } from "../../solver/stages/initialise.js";
import { REDISTRIBUTION } from "../../solver/stages/reclassify/redistribute.js";
import { sumOf, view } from "../../solver/state/index.js";
import type { Options } from "../../solver/state/layout.js";
import { planOf } from "../case/plan.js";
import { checkMedium } from "../case/problem-checks.js";
import { regear } from "./rescale.js";
import { StoredSnapshots } from "./stored-snapshots.js";

export class Simulation extends BareSimulation {
  readonly snapshots: StoredSnapshots = new StoredSnapshots(this.layout.grid, this.domain, this.layout.arrays);

  static override async create(problem: Problem, options: Options = {}): Promise<Simulation> {
    return new Simulation(...(await assemble(planOf(problem, options), options, checkMedium)));
  }

  /** Gives a saturated flow another viscosity, and steps that are longer in the same ratio. A steady flow stays steady. */
  regear(viscosity: number, convection: number): void {
    regear(this, viscosity, convection);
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
    this.share([REDISTRIBUTION.updates]);
    return sumOf(view(this.domain, REDISTRIBUTION.updates));
  }

  /** Every running total, layer by layer. */
  get tallies(): Record<string, number[]> {
    const tallies = this.layout.arrays.filter(({ holds }) => holds === "tally");
    this.share(tallies);
    return Object.fromEntries(tallies.map((tally) => [tally.name, [...view(this.domain, tally)]]));
  }

  /** Completes a restoration, once `snapshots` has been given every layer. */
  resumeAt(time: number, tallies: Record<string, readonly number[]>): void {
    this.time = time;
    for (const array of this.layout.arrays) view(this.domain, array).set(tallies[array.name] ?? []);
    this.shareState();
  }

  /** Takes steps on one thread, with a clock at each seam, and returns the seconds that each stage took. */
  profile(steps: number): Record<string, number> {
    const [{ first, last }, { jobs, exchange }] = [this.layout.grid, this.team];
    const seconds: Record<string, number> = {};
    let began = performance.now();
    const lap = (name: string): void => {
      const now = performance.now();
      seconds[name] = (seconds[name] ?? 0) + (now - began) / 1000;
      began = now;
    };
    const seam = ({ name, shares }: Stage, now: number): void => {
      lap(name);
      exchange?.(shares, now + 1);
      if (exchange) lap("halo");
    };
    runStages(jobs[JOB.step], { first, last, thinnest: last - first, seam }, this.time, steps);
    this.time += steps;
    return seconds;
  }
}
