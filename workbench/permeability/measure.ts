/** The permeability of an image: K = ν⟨V⟩/(−∇p + G), with ⟨V⟩ the mean over the whole sample, solid included. */

import { InputError } from "../../solver/errors.js";
import { openBackend } from "../../solver/kernel/backends.js";
import { ALONE } from "../../solver/kernel/ranks.js";
import { AXES, AXIS_NAMES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { FACE_NAMES, type Face, type Medium, type Problem } from "../../solver/problem.js";
import { Simulation } from "../../solver/simulation.js";
import type { Options } from "../../solver/state/layout.js";
import { type Volume, valueAt } from "../formats/images/volume.js";
import { type Slice, sliceOf, speedOf } from "../run/slice.js";
import { findPores, type Pores } from "./pores.js";
import { type Driving, type SolveOptions, type SteadyFlow, solveSteady } from "./steady-flow.js";

export interface Specimen {
  readonly volume: Volume;
  readonly isSolid: (voxel: number) => boolean;
  /** Voxels of these values are media, with K in voxel², whether or not `isSolid` holds for them. */
  readonly media?: ReadonlyMap<number, Medium>;
}

export interface PermeabilityOptions extends Options, SolveOptions {
  /** By default all that have more than one voxel. */
  readonly axes?: readonly Axis[];
  /** Repeats the sample and drives it by a force, in place of pressure on two faces and walls on the rest. */
  readonly periodic?: boolean;
  /** Chosen from the pores by default. The result does not depend on it. */
  readonly tau?: number;
  readonly onNotice?: (text: string) => void;
}

export interface AxisResult {
  readonly axis: Axis;
  readonly connectedPorosity: number;
  /** The mean flow along x, y and z as permeabilities in voxel²: in a periodic sample, a column of the tensor. */
  readonly column: Triple;
  /** The rest is absent where no pore spans the sample. */
  readonly error?: number;
  readonly trail?: readonly { readonly step: number; readonly seconds: number; readonly permeability: number }[];
  /** The speed over the mean, in a plane along the flow. */
  readonly slice?: Slice;
}

export interface Permeability {
  readonly porosity: number;
  readonly tau: number;
  readonly axes: readonly AxisResult[];
}

/** So small that inertia and compression are nil. Deviations from rest are stored, so it costs no digits. */
const DRIVING = 1e-12;

const typicalWidth = ({ hydraulicRadius }: Pores, shape: Triple): number =>
  Math.min(hydraulicRadius, Math.max(...shape) / 4);

/** The flow within a pore should settle in about one map of the acceleration. */
function relaxationTime(pores: Pores, shape: Triple): number {
  return 0.5 + 3 * Math.min(1, Math.max(0.1, typicalWidth(pores, shape) ** 2 / 25));
}

function drivingAlong(axis: Axis, shape: Triple, periodic: boolean): Driving {
  return {
    axis,
    gradient: DRIVING,
    pressure: periodic ? undefined : (position) => DRIVING * (shape[axis] / 2 - position),
  };
}

function problemAlong(
  { axis, pressure: pressureAt }: Driving,
  volume: Volume,
  { media }: Specimen,
  viscosity: number,
  { plain }: PermeabilityOptions,
): Problem {
  const cells = volume.shape;
  const voxel = valueAt(volume);
  const common = {
    cells,
    viscosity,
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

async function flowOf(
  problem: Problem,
  driving: Driving,
  poreWidth: number,
  options: PermeabilityOptions,
): Promise<Omit<SteadyFlow, "fields"> & { slice: Slice }> {
  const simulation = await Simulation.create(problem, options);
  try {
    const { fields, error, trail } = await solveSteady(simulation, driving, poreWidth, options);
    const { axis } = driving;
    const [normal] = AXES.filter((a) => a !== axis).sort((a, b) => problem.cells[a] - problem.cells[b] || b - a);
    const mean = Math.abs(trail[trail.length - 1].velocity[axis]);
    return { error, trail, slice: sliceOf(fields, (cell) => speedOf(cell) / mean, normal) };
  } finally {
    await simulation.close();
  }
}

export async function measurePermeability(
  specimen: Specimen,
  options: PermeabilityOptions = {},
): Promise<Permeability> {
  const { volume, media } = specimen;
  const {
    periodic = false,
    ranks = ALONE,
    onNotice,
    axes = AXES.filter((axis) => periodic || volume.shape[axis] > 1),
  } = options;
  const isSolid = (voxel: number): boolean => Number.isNaN(voxel) || (specimen.isSolid(voxel) && !media?.has(voxel));
  const pores = findPores(volume, isSolid, (voxel) => media?.get(voxel)?.porosity ?? 1, periodic, ranks);
  onNotice?.(`Porosity: ${Number(pores.porosity.toFixed(6))}`);
  if (periodic && pores.porosity === 1 && !media?.size)
    throw new InputError(
      "No voxel is solid, so a periodic sample has no finite permeability. Check the solid value or the threshold.",
    );
  const tau = options.tau ?? relaxationTime(pores, volume.shape);
  const viscosity = (tau - 0.5) / 3;
  const { notice } = openBackend(options.backend ?? "auto");
  if (notice) onNotice?.(notice);

  const results: AxisResult[] = [];
  for (const axis of axes) {
    const { porosity: connectedPorosity, volume: connected } = pores.along(axis);
    onNotice?.(
      `Along ${AXIS_NAMES[axis]}: ${connectedPorosity > 0 ? `connected porosity ${Number(connectedPorosity.toFixed(6))}` : "the pores do not percolate, so the permeability is 0"}`,
    );
    if (connectedPorosity === 0) {
      results.push({ axis, connectedPorosity, column: [0, 0, 0] });
      continue;
    }
    const driving = drivingAlong(axis, volume.shape, periodic);
    const { trail, error, slice } = await flowOf(
      problemAlong(driving, connected, specimen, viscosity, options),
      driving,
      typicalWidth(pores, volume.shape),
      options,
    );
    const asPermeability = (velocity: Triple): Triple => triple((a) => (viscosity * velocity[a]) / DRIVING);
    const steps = trail.map(({ step, seconds, velocity }) => ({
      step,
      seconds,
      permeability: asPermeability(velocity)[axis],
    }));
    results.push({
      axis,
      connectedPorosity,
      column: asPermeability(trail[trail.length - 1].velocity),
      error,
      slice,
      trail: steps,
    });
  }
  return { porosity: pores.porosity, tau, axes: results };
}
