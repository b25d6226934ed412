/** Finds a slow, saturated flow's steady mean velocity, and estimates how far off it still is. */

import { setImmediate } from "node:timers/promises";
import { RunError } from "../../solver/errors.js";
import type { Fields } from "../../solver/fields.js";
import type { Axis, Triple } from "../../solver/lattice.js";
import { AXES, triple } from "../../solver/lattice.js";
import { pressureAt } from "../../solver/problem.js";
import type { Progress } from "../../solver/running/run.js";
import type { Simulation } from "../../solver/simulation.js";
import { Anderson } from "./anderson.js";
import { PoreNetwork } from "./network.js";

export interface SolveOptions {
  /** The relative error of the mean velocity that may remain; 1e-3 by default. */
  readonly tolerance?: number;
  /** Takes plain steps, with no acceleration. */
  readonly plain?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

export interface SteadyFlow {
  readonly fields: Fields;
  /** The estimate of the relative error that remains. */
  readonly error: number;
  readonly trail: readonly { readonly step: number; readonly seconds: number; readonly velocity: Triple }[];
}

const STEPS_PER_MAP = 32;
const [DEEPEST, SHALLOWEST, HISTORY_BYTES] = [8, 2, 2 ** 29];
/** The share of the reciprocal correction that is counted as its own error. */
const TRUST = 0.25;
const [LEAST_MAPS, MOST_STEPS] = [8, 2e6];

/** What drives the flow: a force, or a pressure that falls evenly from one face to the other. */
export interface Driving {
  readonly axis: Axis;
  readonly gradient: number;
  /** That even fall; nothing in a periodic sample. */
  readonly pressure?: (position: number) => number;
}

/** All that is needed of the earlier of two samples. A whole copy would weigh on a large image. */
interface Glance {
  readonly step: number;
  readonly kineticEnergy: number;
  readonly excessDensity: Float64Array;
}

function kineticEnergy(fields: Fields): number {
  const { vx, vy, vz } = fields.sample;
  return fields.sumOfLayers((from, to) => {
    let total = 0;
    for (let k = from; k < to; k++) total += vx[k] * vx[k] + vy[k] * vy[k] + vz[k] * vz[k];
    return total / 2;
  });
}

/**
 * What the mean velocity along the driving still lacks, from two samples a few steps apart. By the reciprocal theorem
 * it is ⟨V·∂V/∂t − p′ ∂ρ/∂t⟩/G, with V and p′, the pressure less its even fall, at their steady values. Taking the
 * present values for those leaves an error of second order.
 */
function shortfall(before: Glance, after: Fields, { gradient }: Driving, evenPressure: Float32Array): number {
  const [then, now] = [before.excessDensity, after.sample.excessDensity];
  const perDensity = pressureAt(1);
  const stored = after.sumOfLayers((from, to) => {
    let total = 0;
    for (let k = from; k < to; k++)
      total += ((perDensity * (then[k] + now[k])) / 2 - evenPressure[k]) * (now[k] - then[k]);
    return total;
  });
  const power = kineticEnergy(after) - before.kineticEnergy - stored;
  return power / (after.step - before.step) / gradient / after.grid.cells.reduce((all, count) => all * count);
}

/** How far the last third of the estimates strays from the newest, along the given axes. */
function spread(trail: SteadyFlow["trail"], axes: readonly Axis[]): number {
  const last = trail[trail.length - 1].velocity;
  const gaps = trail
    .slice(Math.floor((2 * trail.length) / 3))
    .flatMap(({ velocity }) => axes.map((axis) => Math.abs(velocity[axis] - last[axis])));
  return trail.length < LEAST_MAPS ? Number.POSITIVE_INFINITY : gaps.reduce((most, gap) => Math.max(most, gap));
}

/** The result moves the simulation on from the fields that a map has reached, towards the steady state. */
function accelerator(simulation: Simulation, poreWidth: number): (fields: Fields) => void {
  const { fluidCells, grid } = simulation.layout;
  const { physics, parameters } = simulation.domain;
  const anderson = new Anderson(
    Math.max(SHALLOWEST, Math.min(DEEPEST, Math.floor((HISTORY_BYTES * grid.ranks.size) / (16 * fluidCells)))),
  );
  // The network knows ducts and not media, and would have to be held whole by every rank.
  const network =
    grid.ranks.size === 1 && physics.medium === "absent"
      ? new PoreNetwork(grid, parameters.viscosity, poreWidth)
      : undefined;
  let massAtStart = network?.totals(simulation.advance(0).sample.excessDensity);
  return (fields) => {
    const { excessDensity } = fields.sample;
    if (network) {
      const mass = network.totals(excessDensity);
      const pressures = network.pressuresFor(
        mass.map((now, node) => (now - (massAtStart?.[node] ?? 0)) / STEPS_PER_MAP),
      );
      network.raise(excessDensity, pressures);
      anderson.correct(fields);
      network.raise(excessDensity, pressures);
      massAtStart = network.totals(excessDensity).map((added, node) => mass[node] + added);
    } else anderson.correct(fields);
    simulation.nudge();
  };
}

export function requireSettled(error: number, tolerance: number, step: number): void {
  if (error <= tolerance) return;
  throw new RunError(
    Number.isNaN(error)
      ? `The iteration diverged by step ${step}. Try a larger --tau.`
      : `The flow has not settled to ${tolerance} after ${step} steps; it is at ${error.toPrecision(2)}. Raise --tolerance, or use --precision f64.`,
  );
}

/**
 * Plain stepping gives the mean velocity as it is, without the reciprocal correction. With `mostSteps` the flow is
 * returned by then, settled or not.
 */
export async function solveSteady(
  simulation: Simulation,
  driving: Driving,
  poreWidth: number,
  { tolerance = 1e-3, plain, onProgress }: SolveOptions = {},
  mostSteps?: number,
): Promise<SteadyFlow> {
  const trail: SteadyFlow["trail"][number][] = [];
  const began = performance.now();
  const accelerate = plain ? undefined : accelerator(simulation, poreWidth);
  const { axis, pressure } = driving;
  const { grid } = simulation.layout;
  const evenPressure = new Float32Array(grid.cellCount);
  if (pressure)
    grid.forEachCell((cell, centre) => {
      evenPressure[cell] = pressure(centre[axis]);
    });
  const excessDensity = new Float64Array(grid.cellCount);
  for (;;) {
    const first = simulation.advance(STEPS_PER_MAP - 2);
    const earlier = first.meanVelocity;
    excessDensity.set(first.sample.excessDensity);
    const before = { step: first.step, kineticEnergy: kineticEnergy(first), excessDensity };
    const fields = simulation.advance(2);
    const [later, lacking] = [fields.meanVelocity, shortfall(before, fields, driving, evenPressure)];
    const velocity = triple((a) => (earlier[a] + later[a]) / 2 + (a === axis && !plain ? lacking : 0));
    trail.push({ step: fields.step, seconds: (performance.now() - began) / 1000, velocity });
    const error =
      Math.max(spread(trail, pressure ? [axis] : AXES), Math.abs(lacking) * (plain || !pressure ? 1 : TRUST)) /
      Math.abs(velocity[axis]);
    if (!(error > tolerance) || fields.step >= (mostSteps ?? MOST_STEPS)) {
      if (mostSteps === undefined) requireSettled(error, tolerance, fields.step);
      return { fields, error, trail };
    }
    onProgress?.({ step: fields.step, remaining: error });
    await setImmediate();
    accelerate?.(fields);
  }
}
