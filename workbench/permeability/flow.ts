/** The steady flow through a sample along one axis. */
import { RunError } from "../../solver/errors.js";
import { AXES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { asTensor, principalAxes } from "../../solver/medium.js";
import { FACE_NAMES, type Face, type Medium, type Problem } from "../../solver/problem.js";
import { startWatch } from "../../solver/running/watch.js";
import type { Options } from "../../solver/state/layout.js";
import { settlingClock } from "../case/settling-clock.js";
import { product } from "../formats/images/array.js";
import { type Volume, valueAt } from "../formats/images/volume.js";
import { run } from "../run/drive.js";
import { Simulation } from "../run/simulation.js";
import { type Slice, sliceOf, speedOf } from "../run/slice.js";
import { type Coarseness, coarsenessOf } from "./resolution.js";
import { type Driving, requireSettled, type SolveOptions, type SteadyFlow, solveSteady } from "./steady-flow.js";

export interface FlowOptions extends Options, SolveOptions {
  /** Repeats the sample and drives it by a force, in place of pressure on two faces and walls on the rest. */
  readonly periodic?: boolean;
  /** Takes the voxels as exact cubes, and not as samples of a smooth shape. */
  readonly cubes?: boolean;
}

export interface Passage {
  readonly axis: Axis;
  /** NaN where no flow can pass. */
  readonly volume: Volume;
  readonly media?: ReadonlyMap<number, Medium>;
  readonly viscosity: number;
  readonly poreWidth: number;
  /** Whether all of the flow has to cross a medium somewhere. */
  readonly needsMedia: boolean;
}

export interface Flow {
  /** The mean velocities, as permeabilities in voxel². */
  readonly trail: readonly { readonly step: number; readonly seconds: number; readonly column: Triple }[];
  readonly error: number;
  readonly coarseness: Coarseness;
  readonly slice: Slice;
}

/** So small that compression is nil. Deviations from rest are stored, so it costs no digits. */
const DRIVING = 1e-11;
/** Within this many steps for each voxel of its length, the acceleration settles any sample that it suits. */
const PATIENCE = 16;
const MOST_SWEEPS = 60;

function drivingAlong(axis: Axis, shape: Triple, periodic?: boolean): Driving {
  return {
    axis,
    gradient: DRIVING,
    pressure: periodic ? undefined : (position) => DRIVING * (shape[axis] / 2 - position),
  };
}

function problemOf(
  { volume, media, viscosity }: Passage,
  { axis, pressure: pressureAt }: Driving,
  { plain, cubes }: FlowOptions,
): Problem {
  const cells = volume.shape;
  const voxel = valueAt(volume);
  const common = {
    cells,
    viscosity,
    cubes,
    convection: 0,
    inertial: false,
    solid: (centre: Triple) => Number.isNaN(voxel(centre)),
    medium: media?.size ? (centre: Triple) => media.get(voxel(centre)) : undefined,
  };
  if (!pressureAt) return { ...common, acceleration: triple((a) => (a === axis ? DRIVING : 0)) };
  const faceAt = (index: number): Face =>
    index >> 1 === axis
      ? { pressure: pressureAt((index & 1) * cells[axis]) }
      : cells[index >> 1] > 1
        ? "wall"
        : "periodic";
  const boundaries = Object.fromEntries(FACE_NAMES.map((name, index) => [name, faceAt(index)]));
  return { ...common, boundaries, initial: plain ? undefined : (centre) => ({ pressure: pressureAt(centre[axis]) }) };
}

/** Pressure creeps through a tight medium at any one viscosity, so that is swept up and down. */
async function swept(
  simulation: Simulation,
  problem: Problem,
  { media, poreWidth }: Passage,
  options: FlowOptions,
): Promise<SteadyFlow> {
  const { tolerance = 1e-3, onProgress } = options;
  const values = [...(media?.values() ?? [])].flatMap(
    ({ permeability }) => principalAxes(asTensor(permeability)).values,
  );
  const clock = settlingClock(problem, [Math.min(...values), Math.max(...values)], 4 * poreWidth);
  const steps = 2 * MOST_SWEEPS * (clock.rungs[1] - clock.rungs[0] + 1) * clock.stepsOnRung;
  const watch = startWatch(simulation);
  const { fields, reason, seconds } = await run(simulation, { steady: tolerance, steps }, { clock, watch, onProgress });
  if (reason === "diverged")
    throw new RunError(`The iteration diverged by step ${simulation.time}. Check the media's permeabilities.`);
  return { fields, error: watch.remaining, trail: [{ step: fields.step, seconds, velocity: fields.meanVelocity }] };
}

async function flowBy(
  problem: Problem,
  axis: Axis,
  options: FlowOptions,
  solve: (simulation: Simulation) => Promise<SteadyFlow>,
): Promise<Flow> {
  const simulation = await Simulation.create(problem, options);
  try {
    const { fields, error, trail } = await solve(simulation);
    const [normal] = AXES.filter((a) => a !== axis).sort((a, b) => problem.cells[a] - problem.cells[b] || b - a);
    const mean = Math.abs(trail[trail.length - 1].velocity[axis]);
    return {
      error,
      trail: trail.map(({ step, seconds, velocity }) => ({
        step,
        seconds,
        column: triple((a) => (problem.viscosity * velocity[a]) / DRIVING),
      })),
      slice: sliceOf(fields, (cell) => speedOf(cell) / mean, normal),
      coarseness: coarsenessOf(simulation, fields, axis, DRIVING * mean * product(problem.cells)),
    };
  } finally {
    await simulation.close();
  }
}

export async function flowThrough(passage: Passage, options: FlowOptions): Promise<Flow> {
  const { axis, volume, media, poreWidth, needsMedia } = passage;
  const { tolerance = 1e-3, plain } = options;
  const driving = drivingAlong(axis, volume.shape, options.periodic);
  const problem = problemOf(passage, driving, options);
  const maySweep = Boolean(media?.size) && !plain;
  const mostSteps = maySweep ? PATIENCE * Math.max(32, ...volume.shape) : undefined;
  let flow =
    maySweep && needsMedia
      ? undefined
      : await flowBy(problem, axis, options, (simulation) =>
          solveSteady(simulation, driving, poreWidth, options, mostSteps),
        );
  if (!flow || (maySweep && !(flow.error <= tolerance)))
    flow = await flowBy(problem, axis, options, (simulation) => swept(simulation, problem, passage, options));
  requireSettled(flow.error, tolerance, flow.trail[flow.trail.length - 1].step);
  return flow;
}
