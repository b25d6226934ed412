/**
 * The one switch. Both models run the same stages on
 *
 *     ∂V/∂t + ∇·(q V V) = −∇p + ν_L ∇²V − σ V + g
 *
 *                 q      ν_L      σ        g     relaxation
 *     paper       1/ε    ν_e      ε ν K⁻¹  ε G   BGK
 *     physical    1/ε²   ν_e/ε    ν K⁻¹    G     two rates, the odd one matched to the drag
 */

import { type Expr, lift, load, parameter, Symmetric, Vector } from "./kernel/index.js";
import type { Model, Problem } from "./problem.js";
import { thickening } from "./stages/harden.js";
import { declare, field } from "./state/arrays.js";

export type Variation = "absent" | "uniform" | "perCell";

/** What a kernel is compiled for. Every number is an argument. */
export interface Physics {
  readonly model: Model;
  readonly medium: Variation;
  readonly offDiagonal: boolean;
  readonly viscosityRatio: Variation;
  readonly acceleration: Variation;
  readonly massSource: Variation;
  readonly solute: boolean;
  readonly soluteSource: Variation;
  readonly hardening: boolean;
  readonly freeSurface: boolean;
  /** Whether some of that surface may be a front in a tight medium. */
  readonly fronts: boolean;
  readonly inertial: boolean;
  /** Whether the problem is on a long clock, which needs `floored` at a front and `faded` anywhere. */
  readonly heavy: boolean;
  readonly tension?: "curvature" | "stress";
}

export interface Coefficients {
  readonly porosity: Expr;
  /** q above. */
  readonly inertia: Expr;
  readonly drag: Symmetric;
  readonly acceleration: Vector;
  readonly massSource: Expr;
  /** 1/τ⁺ and 1/τ⁻, the rates at which the even and the odd part of the populations relax. */
  readonly evenRate: Expr;
  oddRate(velocity: Vector): Expr;
  /** Whether the equilibrium has its fourth moments corrected; see equilibrium.ts. */
  readonly isCorrected: boolean;
}

const real = field("real");

/** What may differ from cell to cell. Where it does not, it is a parameter of the same name. r is K⁻¹. */
export const COEFFICIENTS = declare({
  ...{ porosity: real, rMax: real, r00: real, r11: real, r22: real, r01: real, r02: real, r12: real },
  ...{ viscosityRatio: real, suction: real, porositySlope0: real, porositySlope1: real, porositySlope2: real },
  ...{ soluteSource: real, g0: real, g1: real, g2: real, massSource: real },
});
export type CoefficientName = keyof typeof COEFFICIENTS;

const RESISTANCE = [
  ["r00", "r01", "r02"],
  ["r01", "r11", "r12"],
  ["r02", "r12", "r22"],
] as const;

export function quantity(name: CoefficientName, variation: Variation, otherwise = 0, cell?: Expr): Expr {
  if (variation === "absent") return lift(otherwise);
  return variation === "uniform" ? parameter(name) : load(name, 0, cell);
}

/** The acceleration where it is uniform, and else 0. */
export const GRAVITY: Vector = Vector.of((axis) => parameter(`g${axis}`));

/** K⁻¹. */
export function resistanceOf({ medium, offDiagonal }: Physics, cell?: Expr): Symmetric {
  return new Symmetric((i, j) => (i === j || offDiagonal ? quantity(RESISTANCE[i][j], medium, 0, cell) : lift(0)));
}

/** 1/τ for a transport coefficient (τ − ½)/3. */
export function rateFor(coefficient: Expr): Expr {
  return lift(1).over(coefficient.times(3).plus(0.5));
}

/**
 * 1/Λ⁻ = Λ⁺/Λ + σmax with Λ± = τ± − ½. In open fluid Λ⁺Λ⁻ = Λ = 3/16, which holds walls half-way at any viscosity;
 * 1/8 makes a gap's flux exact in place of its profile, which suits exact cubes and the gaps between media on a long clock.
 * With inertia 4|V|²/ν_L counts as drag too, which keeps a fast flow stable at an open face.
 */
function dragMatchedRate(latticeViscosity: Expr, largestDrag: Expr): Expr {
  const inverse = parameter("overLambda").times(latticeViscosity.times(3)).plus(largestDrag);
  return inverse.over(inverse.over(2).plus(1));
}

/** With the true K, τ⁺ is all but ½, and flow leaks at jumps of K. ν_L ≥ 0.02 σmin damps that, and vanishes under refinement. */
function floored(latticeViscosity: Expr, largestResistance: Expr): Expr {
  return latticeViscosity.atLeast(
    largestResistance.atMost(parameter("leastResistance")).times(parameter("viscosity")).times(0.02),
  );
}

/** Below K = 0.01 inertia is nothing beside the drag, but its term in the forcing, qVF, grows with the drag and stirs up waves. */
function faded(convection: Expr, largestResistance: Expr): Expr {
  return convection.over(largestResistance.times(0.01).plus(1));
}

/**
 * Hardening raises the drag without bound, but the lattice viscosity only so far: to 0.5 in a tight medium, where it
 * matters only within a cell of a wall, and to at most 100 in open fluid. It is never lowered below where it began.
 */
function capped(viscosity: Expr, unhardened: Expr, largestResistance: Expr): Expr {
  return viscosity.atMost(lift(0.05).over(largestResistance.atLeast(5e-4)).atLeast(0.5).atLeast(unhardened));
}

/** `concentration` is used only where there are both a solute and hardening. */
export function coefficients(physics: Physics, concentration?: Expr): Coefficients {
  const porosity = quantity("porosity", physics.medium, 1);
  const resistance = resistanceOf(physics);
  const gravity = Vector.of((axis) => quantity(`g${axis}`, physics.acceleration));
  const largestResistance = quantity("rMax", physics.medium);
  const factor = physics.hardening ? thickening(physics.solute ? concentration : undefined) : lift(1);
  const viscosity = parameter("viscosity").times(factor);
  const effective = parameter("viscosity").times(quantity("viscosityRatio", physics.viscosityRatio, 1));
  const own = (physics.model === "paper" ? effective : effective.over(porosity)).atLeast(parameter("leastViscosity"));
  const unhardened = physics.heavy && physics.freeSurface ? floored(own, largestResistance) : own;
  const latticeViscosity = physics.hardening
    ? capped(unhardened.times(factor), unhardened, largestResistance)
    : unhardened;
  const shared = { porosity, massSource: quantity("massSource", physics.massSource), isCorrected: physics.inertial };

  if (physics.model === "paper") {
    const rate = rateFor(latticeViscosity);
    return {
      ...shared,
      inertia: lift(1).over(porosity),
      drag: resistance.times(porosity.times(viscosity)),
      acceleration: gravity.times(porosity),
      evenRate: rate,
      oddRate: () => rate,
    };
  }
  const convection = parameter("convection");
  const steadying = (velocity: Vector): Expr =>
    physics.inertial
      ? velocity.dot(velocity).times(convection).times(convection).times(4).over(latticeViscosity)
      : lift(0);
  return {
    ...shared,
    inertia: (physics.heavy ? faded(convection, largestResistance) : convection).over(porosity).over(porosity),
    drag: resistance.times(viscosity),
    acceleration: gravity,
    evenRate: rateFor(latticeViscosity),
    oddRate: (velocity) =>
      dragMatchedRate(latticeViscosity, viscosity.times(largestResistance).plus(steadying(velocity))),
  };
}

/** The mass of a full cell at density 1. Compression adds ρ − 1 to it, whatever the porosity. */
export const restMass = <T>(model: Model, porosity: T): T | 1 => (model === "paper" ? 1 : porosity);

/** γ/A = (20/9) τ: the surface tension that the paper's stress term has in theory, per unit of its parameter. */
export function tensionPerParameter(viscosity: number): number {
  return (20 / 9) * (3 * viscosity + 0.5);
}

/** The surface tension up to which a drop keeps its shape, as measured for each model. */
export function tensionLimit({ model, viscosity }: Pick<Problem, "model" | "viscosity">): number {
  return model === "paper" ? Math.min(0.02, viscosity) : Math.min(0.1, 2 * viscosity);
}
