/** Finds a slow, saturated flow's steady mean velocity, and estimates how far off it still is. */

import { setImmediate } from "node:timers/promises";
import { RunError } from "../../solver/errors.js";
import type { Fields, Sample } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { AXES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { pressureAt } from "../../solver/problem.js";
import type { Grid } from "../../solver/state/grid.js";
import type { Progress } from "../run/drive.js";
import type { Simulation } from "../run/simulation.js";
import { Anderson } from "./anderson.js";
import { blockWidth, PoreNetwork } from "./network.js";
import { Sites } from "./sites.js";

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

/** The share of the reciprocal correction that is counted as its own error. */
const TRUST = 0.25;
const [LEAST_MAPS, MOST_STEPS] = [8, 2e6];

/** The network knows ducts and not media, and would have to be held whole by every rank. */
export const hasNetwork = (ranks: number, hasMedia: boolean): boolean => ranks === 1 && !hasMedia;

/**
 * The flow within a pore should settle in about one map. A higher viscosity makes that sooner, but slows the spread of
 * pressure, so it pays only where the network's blocks are small.
 */
export function paceOf(
  cells: Triple,
  poreWidth: number,
  isNetworked: boolean,
): { stepsPerMap: number; viscosity: number } {
  const isBrisk = isNetworked && blockWidth(cells) <= 6 && poreWidth < 2.5;
  const [stepsPerMap, least, factor] = isBrisk ? [16, 0.3, 0.15] : [32, 0.1, 0.04];
  return { stepsPerMap, viscosity: Math.min(1, Math.max(least, factor * poreWidth * poreWidth)) };
}

/** What drives the flow: a force, or a pressure that falls evenly from one face to the other. */
export interface Driving {
  readonly axis: Axis;
  readonly gradient: number;
  /** That even fall; nothing in a periodic sample. */
  readonly pressure?: (position: number) => number;
}

/** Σ V along x, y and z; and Σ V²/2 − p′²/2c², with p′ the pressure less its even fall. */
function layerSums(
  { excessDensity, vx, vy, vz }: Sample,
  evenPressure: Float32Array,
  from: number,
  to: number,
): number[] {
  const perDensity = pressureAt(1);
  let x = 0;
  let y = 0;
  let z = 0;
  let twice = 0;
  for (let k = from; k < to; k++) {
    const excess = perDensity * excessDensity[k] - evenPressure[k];
    x += vx[k];
    y += vy[k];
    z += vz[k];
    twice += vx[k] * vx[k] + vy[k] * vy[k] + vz[k] * vz[k] - (excess * excess) / perDensity;
  }
  return [x, y, z, twice / 2];
}

/** Those sums, as means over the whole sample. */
function glance({ grid, sample }: Fields, evenPressure: Float32Array): number[] {
  const { first, last, layerStart, ranks, cells } = grid;
  const own = Array.from({ length: last - first }, (_, k) =>
    layerSums(sample, evenPressure, layerStart[first + k], layerStart[first + k + 1]),
  );
  const layers = gather(ranks, own).flat();
  return [0, 1, 2, 3].map((n) => layers.reduce((all, sums) => all + sums[n], 0) / (cells[0] * cells[1] * cells[2]));
}

function evenPressures(grid: Grid, { axis, pressure }: Driving): Float32Array {
  const values = new Float32Array(grid.cellCount);
  if (!pressure) return values;
  const along = Float32Array.from({ length: grid.cells[axis] }, (_, k) => pressure(k + 0.5));
  new Sites(grid).perLayer((cell, { index }) => {
    values[cell] = along[index[axis]];
    return 0;
  });
  return values;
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
function accelerator(simulation: Simulation, poreWidth: number, stepsPerMap: number): (fields: Fields) => void {
  const { fluidCells, grid } = simulation.layout;
  const { physics, parameters } = simulation.domain;
  const anderson = new Anderson(fluidCells / grid.ranks.size);
  const network = hasNetwork(grid.ranks.size, physics.medium !== "absent")
    ? new PoreNetwork(grid, parameters.viscosity, poreWidth)
    : undefined;
  let massAtStart = network?.totals(simulation.advance(0).sample.excessDensity);
  return (fields) => {
    const { excessDensity } = fields.sample;
    if (network) {
      const mass = network.totals(excessDensity);
      const pressures = network.pressuresFor(mass.map((now, node) => (now - (massAtStart?.[node] ?? 0)) / stepsPerMap));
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
  const { grid } = simulation.layout;
  const isNetworked = !plain && hasNetwork(grid.ranks.size, simulation.domain.physics.medium !== "absent");
  const { stepsPerMap } = paceOf(grid.cells, poreWidth, isNetworked);
  const accelerate = plain ? undefined : accelerator(simulation, poreWidth, stepsPerMap);
  const { axis, pressure } = driving;
  const evenPressure = evenPressures(grid, driving);
  for (;;) {
    const earlier = glance(simulation.advance(stepsPerMap - 2), evenPressure);
    const fields = simulation.advance(2);
    const later = glance(fields, evenPressure);
    // By the reciprocal theorem the mean velocity still lacks ⟨V·∂V/∂t − p′ ∂ρ/∂t⟩/G, to second order.
    const lacking = (later[3] - earlier[3]) / 2 / driving.gradient;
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
