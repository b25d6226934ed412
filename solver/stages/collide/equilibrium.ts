/**
 * The equilibrium and Guo's forcing term. Both have the form
 *
 *     wᵢ [ m + 3 cᵢ·j + (9/2)(cᵢ·V)(cᵢ·u) − (3/2) V·u ]
 *
 * with (m, j, u) = (ρ − 1, ρV, qρV) for the equilibrium and (source, F, 2qF) for the forcing. The form is linear
 * in (m, j, u), so the collision combines the two first and expands them into 19 directions once.
 *
 * D3Q19 lacks the corners of the cube, so that form gets the moments xxyy wrong, and drives a false secondary flow in a
 * duct. Adding k Σ Vₐuₐ over the axes where cₐ = 0, with k = 1/6 at rest, −1/12 along axes and 1/24 along diagonals,
 * mends them and leaves all lower moments alone.
 */
import { type Expr, ratio, type Scalar, sum, Vector } from "../../kernel/index.js";
import { AXES, type Axis, axesOf, DIRECTIONS, VELOCITIES, WEIGHTS_IN_36THS } from "../../lattice.js";
import type { Coefficients } from "../../model.js";
import type { Flow } from "../../state/arrays.js";

/** m, j and u above; u is the momentum that the flow carries along. */
type Expansion = { readonly mass: Expr; readonly flux: Vector; readonly carried: Vector };

export const weight = (i: number): Expr => ratio(WEIGHTS_IN_36THS[i], 36);

export function equilibrium(excessDensity: Expr, massFlux: Vector, { inertia }: Coefficients): Expansion {
  return { mass: excessDensity, flux: massFlux, carried: massFlux.times(inertia) };
}

export function forcing(force: Vector, { inertia, massSource }: Coefficients): Expansion {
  return { mass: massSource, flux: force, carried: force.times(inertia.times(2)) };
}

/** An expansion, and the factors by which its even and its odd part count. */
type Term = readonly [expansion: Expansion, even: Scalar, odd: Scalar];
type Parts = Record<"even" | "odd", (i: number) => Expr>;

const LIGHTEST = ratio(1, 36);

/**
 * The sum of some terms, as the part that directions i and −i share and the part that changes sign. It is written in
 * components, which the directions then have in common, and with the smallest weight taken into the factors.
 */
export function parts(terms: readonly Term[], velocity: Vector, isCorrected: boolean): Parts {
  const mass = sum(terms.map(([term, even]) => term.mass.times(LIGHTEST.times(even))));
  const weighted = (share: (term: Term) => Vector): Vector =>
    Vector.of((a) => sum(terms.map((term) => share(term).at(a))));
  const flux = weighted(([term, , odd]) => term.flux.times(LIGHTEST.times(3).times(odd)));
  const carried = weighted(([term, even]) => term.carried.times(LIGHTEST.times(4.5).times(even)));
  const product = (a: Axis, b: Axis): Expr => velocity.at(a).times(carried.at(b));
  const isotropic = mass.minus(sum(AXES.map((a) => product(a, a))).over(3));
  function even(i: number): Expr {
    const [c, axes] = [VELOCITIES[i], axesOf(i)];
    const [a, b] = axes;
    const normal = axes.reduce((all, axis) => all.plus(product(axis, axis)), isotropic);
    const shear = b === undefined ? 0 : sum([product(a, b), product(b, a)]).times(c[a] * c[b]);
    const across = sum(AXES.filter((axis) => isCorrected && c[axis] === 0).map((axis) => product(axis, axis)));
    return sum([normal.plus(shear).times(WEIGHTS_IN_36THS[i]), across.times(ratio([4, -2, 1][axes.length], 3))]);
  }
  return { even, odd: (i) => flux.dot(Vector.from(VELOCITIES[i])).times(WEIGHTS_IN_36THS[i]) };
}

const whole = ({ even, odd }: Parts): Expr[] => DIRECTIONS.map((i) => even(i).plus(odd(i)));

export function expand(expansion: Expansion, velocity: Vector, isCorrected = false): Expr[] {
  return whole(parts([[expansion, 1, 1]], velocity, isCorrected));
}

export function equilibriumParts({ excessDensity, velocity }: Flow, local: Coefficients): Parts {
  const expansion = equilibrium(excessDensity, velocity.times(excessDensity.plus(1)), local);
  return parts([[expansion, 1, 1]], velocity, local.isCorrected);
}

export const equilibriumPopulations = (flow: Flow, local: Coefficients): Expr[] => whole(equilibriumParts(flow, local));
