/** A medium as the kernel needs it: porosity, the resistance K⁻¹, and that tensor's largest eigenvalue. */

import { AXES, type Axis, type Triple, triple } from "./lattice.js";
import type { Medium, Tensor } from "./problem.js";

export const MEDIUM_QUANTITIES = ["porosity", "rMax", "r00", "r11", "r22", "r01", "r02", "r12"] as const;
type MediumValues = Record<(typeof MEDIUM_QUANTITIES)[number], number>;

export function tensor(entry: (row: number, column: number) => number): Tensor {
  const row = (i: number): Triple => triple((j) => entry(i, j));
  return [row(0), row(1), row(2)];
}

/** Σ value·axis⊗axis over three orthonormal axes. */
export function tensorWithAxes(values: Triple, axes: Tensor): Tensor {
  return tensor((i, j) => AXES.reduce<number>((total, k) => total + values[k] * (axes[k][i] * axes[k][j]), 0));
}

export function asTensor(k: Medium["permeability"]): Tensor {
  return tensor((i, j) => {
    const row = typeof k === "number" ? k : k[i];
    return typeof row === "number" ? (i === j ? row : 0) : row[j];
  });
}

/**
 * Principal values and axes by Jacobi's rotations. It keeps the small values of a high contrast to full relative
 * accuracy, and is quick enough to be called for every cell of a grid, which the general matrix libraries are not.
 */
export function principalAxes(symmetric: Tensor): { values: Triple; axes: Tensor } {
  const a = symmetric.map((row) => [...row]);
  const v = tensor((i, j) => Number(i === j)).map((row) => [...row]);
  for (let turn = 0, idle = 0; turn < 60 && idle < 3; turn++) {
    const [p, q, r] = [turn % 3, (turn + 1) % 3, (turn + 2) % 3];
    idle = a[p][q] * a[p][q] > 1e-34 * Math.abs(a[p][p] * a[q][q]) ? 0 : idle + 1;
    if (idle > 0) continue;
    const theta = (a[q][q] - a[p][p]) / (2 * a[p][q]);
    const t = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
    const c = 1 / Math.sqrt(t * t + 1);
    const rotate = (x: number, y: number): number[] => [c * (x - t * y), c * (y + t * x)];
    a[p][p] -= t * a[p][q];
    a[q][q] += t * a[p][q];
    a[p][q] = a[q][p] = 0;
    [a[r][p], a[r][q]] = [a[p][r], a[q][r]] = rotate(a[r][p], a[r][q]);
    for (const k of AXES) [v[p][k], v[q][k]] = rotate(v[p][k], v[q][k]);
  }
  return { values: triple((k) => a[k][k]), axes: tensor((k, i) => v[k][i]) };
}

/** Above this K, in cells², the layer of shear at a medium's edge is wider than a cell. */
export const TIGHT = 1.5;

/** Where that layer, √(K/ε), is thinner than this, the medium slides along a wall. */
export const THINNEST_LAYER = 0.1;

/** The greatest permeability along any of these axes; infinite in open fluid. */
export function easiest(medium: Medium | undefined, axes: readonly Axis[]): number {
  if (!medium) return Number.POSITIVE_INFINITY;
  const k = asTensor(medium.permeability);
  return axes.reduce<number>((most, axis) => Math.max(most, k[axis][axis]), 0);
}

export const frontPermeabilityAt = (trueViscosity: number): number => Math.min(30 * trueViscosity, TIGHT);

const OPEN_FLUID: MediumValues = { porosity: 1, rMax: 0, r00: 0, r11: 0, r22: 0, r01: 0, r02: 0, r12: 0 };

export function mediumValues(medium: Medium | undefined): MediumValues {
  if (!medium) return OPEN_FLUID;
  const { values, axes } = principalAxes(asTensor(medium.permeability));
  const resistances = triple((k) => 1 / values[k]);
  const [[r00, r01, r02], [, r11, r12], [, , r22]] = tensorWithAxes(resistances, axes);
  return { porosity: medium.porosity, rMax: Math.max(...resistances), r00, r11, r22, r01, r02, r12 };
}

/**
 * Cells mostly share a few media, which then need not be worked on again. Where each has its own, keeping them would
 * only burden the garbage collector, so that stops while none comes back.
 */
export function remembering<T>(work: (medium: Medium | undefined) => T): (medium: Medium | undefined) => T {
  const known = new Map<Medium | undefined, T>();
  let missed = 0;
  return (medium) => {
    missed = known.has(medium) ? 0 : missed + 1;
    const result = missed === 0 ? (known.get(medium) as T) : work(medium);
    if (missed > 0 && (missed < 64 || missed % 64 === 0) && known.size < 65_536) known.set(medium, result);
    return result;
  };
}
