/**
 * Density, velocity and force from a cell's populations, with the drag taken implicitly:
 *
 *     ρ = Σ fᵢ      J = Σ cᵢ fᵢ      V = (I + σ/2)⁻¹ (J/ρ + g/2)      F = 2(ρV − J)
 *
 * Populations are stored as fᵢ − wᵢ, their deviation from rest, so that single precision keeps its digits.
 */

import { type Expr, IDENTITY, load, sum, Vector } from "../../kernel/index.js";
import { OPPOSITE, PAIRS, VELOCITIES } from "../../lattice.js";
import type { Coefficients } from "../../model.js";
import type { Declared, Flow } from "../../state/arrays.js";

export const populations = ({ name }: Declared): Expr[] => VELOCITIES.map((_, i) => load(name, i));

export const pairSum = (f: readonly Expr[], i: number): Expr => f[i].plus(f[OPPOSITE[i]]);
export const pairDifference = (f: readonly Expr[], i: number): Expr => f[i].minus(f[OPPOSITE[i]]);

export function total(f: readonly Expr[]): Expr {
  return sum([f[0], ...PAIRS.map((i) => pairSum(f, i))]);
}

export function moments(f: readonly Expr[], local: Coefficients): Flow & { massFlux: Vector; force: Vector } {
  const excessDensity = total(f).plus(local.massSource.over(2));
  const density = excessDensity.plus(1);
  const momentum = Vector.of((axis) => sum(PAIRS.map((i) => pairDifference(f, i).times(VELOCITIES[i][axis]))));
  const implicit = local.drag.times(0.5).plus(IDENTITY);
  const massFlux = implicit.solve(momentum.plus(local.acceleration.over(2).times(density)));
  return { excessDensity, massFlux, velocity: massFlux.over(density), force: massFlux.minus(momentum).times(2) };
}
