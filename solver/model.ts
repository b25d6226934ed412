/**
 * The one switch. Both models run the same stages on
 *
 *     ∂V/∂t + ∇·(q V V) = −∇p + ν_L ∇²V − σ V + g
 *
 *                 q      ν_L      σ        g     relaxation
 *     paper       1/ε    ν_e      ε ν K⁻¹  ε G   BGK
 *     physical    1/ε²   ν_e/ε    ν K⁻¹    G     two rates, the odd one matched to the drag
 */
import { Symmetric, Vector } from "./kernel/algebra.js";
import { type Expr, lift, load, parameter, ratio } from "./kernel/expression.js";
import type { Model } from "./problem.js";

export type Variation = "absent" | "uniform" | "perCell";

/** What a kernel is compiled for. Every number is an argument. */
export interface Physics {
  readonly model: Model;
  readonly medium: Variation;
  readonly offDiagonal: boolean;
  readonly viscosityRatio: Variation;
  readonly acceleration: Variation;
  readonly massSource: Variation;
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
  readonly oddRate: Expr;
}

export function quantity(name: string, variation: Variation, otherwise = 0): Expr {
  if (variation === "absent") return lift(otherwise);
  return variation === "uniform" ? parameter(name) : load(name);
}

/** 1/τ for a transport coefficient (τ − ½)/3. */
export function rateFor(coefficient: Expr): Expr {
  return lift(1).over(coefficient.times(3).plus(0.5));
}

/** 1/Λ⁻ = (16/3)Λ⁺ + σmax with Λ = τ − ½. In open fluid Λ⁺Λ⁻ = 3/16, which holds walls half-way at any viscosity. */
function dragMatchedRate(latticeViscosity: Expr, largestDrag: Expr): Expr {
  const inverse = ratio(16, 3).times(latticeViscosity.times(3)).plus(largestDrag);
  return inverse.over(inverse.over(2).plus(1));
}

export function coefficients(physics: Physics): Coefficients {
  const porosity = quantity("porosity", physics.medium, 1);
  const resistance = new Symmetric((i, j) =>
    i === j || physics.offDiagonal ? quantity(`r${Math.min(i, j)}${Math.max(i, j)}`, physics.medium) : lift(0),
  );
  const gravity = Vector.of((axis) => quantity(`g${axis}`, physics.acceleration));
  const viscosity = parameter("viscosity");
  const effectiveViscosity = viscosity.times(quantity("viscosityRatio", physics.viscosityRatio, 1));
  const shared = { porosity, massSource: quantity("massSource", physics.massSource) };

  if (physics.model === "paper") {
    const rate = rateFor(effectiveViscosity);
    return {
      ...shared,
      inertia: lift(1).over(porosity),
      drag: resistance.times(porosity.times(viscosity)),
      acceleration: gravity.times(porosity),
      evenRate: rate,
      oddRate: rate,
    };
  }
  const latticeViscosity = effectiveViscosity.over(porosity);
  return {
    ...shared,
    inertia: lift(1).over(porosity).over(porosity),
    drag: resistance.times(viscosity),
    acceleration: gravity,
    evenRate: rateFor(latticeViscosity),
    oddRate: dragMatchedRate(latticeViscosity, viscosity.times(quantity("rMax", physics.medium))),
  };
}

/** The mass of a full cell. Compression adds the same mass whatever the porosity, so `physical` has ρ − (1 − ε). */
export function capacity(model: Model, excessDensity: number, porosity: number): number {
  return excessDensity + (model === "paper" ? 1 : porosity);
}
