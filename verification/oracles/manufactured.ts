/**
 * A steady solution on the periodic cube of side 2π, and the sources that make it one in each model's own equations:
 *
 *     ∇·(qVV) = −∇p + ∇·(ν_L (∇V + ∇Vᵀ)) − σV + g        ∇·(sCV) = ∇·(εD∇C) + Q        ν = ν_g exp(β(1 − C))
 *
 * with q = 1/ε², ν_L = ν/ε, σ = νK⁻¹, g = G, s = 1 (physical) or q = 1/ε, ν_L = ν, σ = ενK⁻¹, g = εG, s = ε (paper).
 */
import { rotatedTensor } from "./darcy.js";
import { add, cos, derivative, exp, type Function3, mul, reciprocal, sin } from "./jets.js";

export const [VISCOSITY, DIFFUSIVITY, BETA] = [1, 1, 0.5];
const AXES = [0, 1, 2];

/** An ABC flow and a Taylor–Green vortex, each free of divergence. */
export const velocity: readonly Function3[] = [
  ([x, y, z]) => add(mul(0.5, sin(z)), mul(0.3, cos(y)), mul(0.4, sin(x), cos(y), cos(z))),
  ([x, y, z]) => add(mul(0.4, sin(x)), mul(0.5, cos(z)), mul(-0.4, cos(x), sin(y), cos(z))),
  ([x, y]) => add(mul(0.3, sin(y)), mul(0.4, cos(x))),
];
export const pressure: Function3 = ([x, y, z]) => add(mul(2, sin(x), cos(z)), cos(add(y, 1)));
export const concentration: Function3 = ([x, y, z]) => add(0.5, mul(0.25, cos(x), sin(y)), mul(0.15, sin(add(z, 0.5))));
export const porosity: Function3 = ([x, y, z]) => add(0.65, mul(0.15, sin(add(x, y))), mul(0.1, cos(z)));
const viscosity: Function3 = (p) => mul(VISCOSITY, exp(mul(BETA, add(1, mul(-1, concentration(p))))));

/** K, or with `power` −1 its inverse. Its principal values and its axes both vary. */
export function permeability([x, y, z]: readonly number[], power = 1): ReturnType<typeof rotatedTensor> {
  const values = [2 + Math.sin(y), 0.7 + 0.2 * Math.cos(z), 0.3 + 0.1 * Math.sin(x)];
  return rotatedTensor(
    values.map((value) => value ** power),
    [1, 2, 3],
    0.8 + 0.5 * Math.sin(x + z),
  );
}

const divergence = (flux: (axis: number) => Function3, point: readonly number[]): number =>
  Number(add(...AXES.map((axis) => derivative(flux(axis), axis)(point))));

/** G. */
export function force(isPaper: boolean, point: readonly number[]): number[] {
  const perPorosity: Function3 = (p) => (isPaper ? 1 : reciprocal(porosity(p)));
  const momentumFlux =
    (a: number, b: number): Function3 =>
    (p) => {
      const strain = add(derivative(velocity[a], b)(p), derivative(velocity[b], a)(p));
      const advected = mul(reciprocal(porosity(p)), velocity[a](p), velocity[b](p));
      return add(mul(perPorosity(p), add(advected, mul(-1, viscosity(p), strain))), a === b ? pressure(p) : 0);
    };
  const [nu, speeds] = [Number(viscosity(point)), velocity.map((part) => Number(part(point)))];
  const weight = isPaper ? Number(porosity(point)) : 1;
  return permeability(point, -1).map((resistance, a) => {
    const drag = nu * resistance.reduce((all, r, b) => all + r * speeds[b], 0);
    return divergence((b) => momentumFlux(a, b), point) / weight + drag;
  });
}

/** Q. */
export function soluteSource(isPaper: boolean, point: readonly number[]): number {
  const flux =
    (axis: number): Function3 =>
    (p) =>
      add(
        mul(isPaper ? porosity(p) : 1, concentration(p), velocity[axis](p)),
        mul(-DIFFUSIVITY, porosity(p), derivative(concentration, axis)(p)),
      );
  return divergence(flux, point);
}
