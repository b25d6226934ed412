/**
 * The solute, on a second set of populations h. Each relaxes towards C times a carrier k:
 *
 *     h*ᵢ = C k*ᵢ + (1 − 1/τ_D)(hᵢ − C kᵢ)        C = Σh / Σk
 *
 * paper      kᵢ = wᵢ ε (1 + 3cᵢ·V*),  V* = V + D∇ε/ε,  τ_D = ½ + 3D.   It solves ∂(εC)/∂t + ∇·(εCV) = ∇·(εD∇C).
 * physical   kᵢ = fᵢ − wᵢ(1 − θ), the fluid's own populations before and after their collision, with θ the smallest
 *            porosity and the rest population completing Σk to the cell's mass M;  τ_D = ½ + 3MD/(θ + ρ − 1).
 *            It solves ∂(εC)/∂t + ∇·(CV) = ∇·(εD∇C). The solute rides on the very link fluxes that carry the mass,
 *            so a uniform C stays uniform to round-off in any flow.
 *
 * It is stable while the carriers are positive, |V| < θ/3, and free of wiggles while |V| is below about 2εD.
 */

import { type Expr, parameter, sum, Vector, ZERO } from "../../kernel/index.js";
import { type Coefficients, type Physics, quantity, rateFor } from "../../model.js";
import { declare, populationSet } from "../../state/arrays.js";
import { expand, weight } from "../collide/equilibrium.js";
import { moments, total } from "../collide/moments.js";

export const SOLUTE = declare({ h: populationSet });

/** Σk: the solute in a full cell at unit concentration. */
function solvent(physics: Physics, f: readonly Expr[]): Expr {
  const porosity = quantity("porosity", physics.medium, 1);
  return physics.model === "paper" ? porosity : total(f).plus(porosity);
}

const sourceOf = (physics: Physics): Expr => quantity("soluteSource", physics.soluteSource);

export function concentrationOf(physics: Physics, f: readonly Expr[], h: readonly Expr[]): Expr {
  return total(h).plus(sourceOf(physics).over(2)).over(solvent(physics, f));
}

const completed = ([, ...moving]: readonly Expr[], whole: Expr): Expr[] => [whole.minus(sum(moving)), ...moving];

/** wᵢθ: what a physical carrier has beyond the stored deviation fᵢ − wᵢ. */
const offset = (i: number): Expr => weight(i).times(parameter("leastPorosity"));

export function carriers(physics: Physics, f: readonly Expr[], local: Coefficients): Expr[] {
  const { porosity } = local;
  if (physics.model === "physical") {
    const moving = f.map((deviation, i) => deviation.plus(offset(i)));
    return completed(moving, solvent(physics, f));
  }
  const variation = physics.medium === "perCell" ? "perCell" : "absent";
  const [{ velocity }, slope] = [moments(f, local), Vector.of((axis) => quantity(`porositySlope${axis}`, variation))];
  const flux = velocity.times(porosity).plus(slope.times(parameter("diffusivity")));
  return expand({ mass: porosity, flux, carried: ZERO }, ZERO);
}

/** `after` is the fluid's populations after their collision. */
export function collideSolute(physics: Physics, h: Expr[], f: Expr[], after: Expr[], local: Coefficients): Expr[] {
  const isPaper = physics.model === "paper";
  const concentration = concentrationOf(physics, f, h);
  const diffusivity = parameter("diffusivity");
  const carrying = total(f).plus(parameter("leastPorosity"));
  const rate = rateFor(isPaper ? diffusivity : diffusivity.times(solvent(physics, f)).over(carrying));
  const [kept, source] = [rate.negated().plus(1), sourceOf(physics)];
  // k* − (1 − 1/τ_D) k, with the constant part of the physical carriers gathered.
  const carried = isPaper
    ? carriers(physics, f, local).map((carrier) => carrier.times(rate))
    : f.map((before, i) => after[i].minus(before.times(kept)).plus(offset(i).times(rate)));
  const moving = h.map((population, i) => {
    const relaxed = concentration.times(carried[i]).plus(population.times(kept));
    return relaxed.plus(source.times(kept.plus(1).over(2)).times(weight(i)));
  });
  return completed(moving, total(h).plus(source));
}
