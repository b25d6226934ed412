/**
 * The equilibrium and Guo's forcing term. Both have the form
 *
 *     wᵢ [ m + 3 cᵢ·j + (9/2)(cᵢ·V)(cᵢ·u) − (3/2) V·u ]
 *
 * with (m, j, u) = (ρ − 1, ρV, qρV) for the equilibrium and (source, F, 2qF) for the forcing. The form is linear
 * in (m, j, u), so the collision combines the two first and expands them into 19 directions once.
 */
import { Vector } from "../kernel/algebra.js";
import { type Expr, ratio, sum } from "../kernel/expression.js";
import { AXES, type Axis, VELOCITIES, WEIGHTS_IN_36THS } from "../lattice.js";
import type { Coefficients } from "../model.js";
import type { Flow } from "./moments.js";

export interface Expansion {
  readonly mass: Expr;
  readonly flux: Vector;
  /** u above: the momentum that the flow carries along. */
  readonly carried: Vector;
}

export const weight = (i: number): Expr => ratio(WEIGHTS_IN_36THS[i], 36);

export function equilibrium({ excessDensity, velocity }: Flow, { inertia }: Coefficients): Expansion {
  const flux = velocity.times(excessDensity.plus(1));
  return { mass: excessDensity, flux, carried: flux.times(inertia) };
}

export function forcing(force: Vector, { inertia, massSource }: Coefficients): Expansion {
  return { mass: massSource, flux: force, carried: force.times(inertia.times(2)) };
}

/** The part that directions i and −i share. It is written in components, which the pairs then have in common. */
export function evenPart({ mass, carried }: Omit<Expansion, "flux">, velocity: Vector, i: number): Expr {
  const c = VELOCITIES[i];
  const product = (a: Axis, b: Axis): Expr => velocity.at(a).times(carried.at(b).times(4.5));
  const isotropic = mass.minus(sum(AXES.map((a) => product(a, a))).over(3));
  const [a, b] = AXES.filter((axis) => c[axis] !== 0);
  const normal = [a, b].reduce((all, axis) => (axis === undefined ? all : all.plus(product(axis, axis))), isotropic);
  if (b === undefined) return normal.times(weight(i));
  const shear = product(a, b)
    .plus(product(b, a))
    .times(c[a] * c[b]);
  return normal.plus(shear).times(weight(i));
}

/** The part that changes sign with the direction. */
export function oddPart({ flux }: Pick<Expansion, "flux">, i: number): Expr {
  return flux.times(weight(i).times(3)).dot(Vector.from(VELOCITIES[i]));
}

export function expand(expansion: Expansion, velocity: Vector): Expr[] {
  return VELOCITIES.map((_, i) => evenPart(expansion, velocity, i).plus(oddPart(expansion, i)));
}

export function equilibriumPopulations(flow: Flow, local: Coefficients): Expr[] {
  return expand(equilibrium(flow, local), flow.velocity);
}
