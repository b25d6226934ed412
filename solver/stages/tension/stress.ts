/**
 * Surface tension in the paper's model: a stress, built from the colour gradient F = Σ cᵢ φ(x + cᵢ), that is added to
 * the equilibrium of liquid and interface cells,
 *
 *     Δfeqᵢ = A ε τ wᵢ ((cᵢ·F)²/|F| − |F|)        Δfeq₀ = A ε τ w₀ |F|
 *
 * It carries no mass and no momentum. Theory gives γ = (20/9) A τ.
 */

import { type Expr, inTurn, not, overLinks, parameter, pick, Vector, type Work } from "../../kernel/index.js";
import { VELOCITIES } from "../../lattice.js";
import { type Coefficients, coefficients } from "../../model.js";
import { type Cell, cellsOf, type Tracer } from "../../state/index.js";
import { weight } from "../collide/equilibrium.js";
import { BAND, createBand } from "./band.js";
import { colourBehind } from "./wetting.js";

export function tensionTerm(gradient: Vector, { porosity, evenRate }: Coefficients): Expr[] {
  const size = gradient.squared.sqrt();
  const strength = parameter("tensionParameter").times(porosity).over(evenRate);
  return VELOCITIES.map((c, i) => {
    const along = gradient.dot(Vector.from(c));
    return strength.times(weight(i)).times(i === 0 ? size : along.times(along).over(size).minus(size));
  });
}

/** Beside a flat wall the stencil has five links into it, and sums to 8∇φ along it. */
function gradientAt(here: Cell): Vector {
  const { c, isWall, to } = here.link();
  const [gradient, wall] = [here.colour.minus(to.colour), isWall.negated()].map((value) =>
    c.times(value).map(overLinks),
  );
  const normal = gradient.dot(wall).dividedBy(wall.squared.sqrt());
  const slope = gradient.squared.minus(normal.times(normal)).atLeast(0).sqrt().over(8);
  return gradient.plus(wall.times(wall.squared.choose(colourBehind(here.colour, slope).minus(here.colour))));
}

/** The result adds to a collision what the term contributes, in the cells that have a gradient. */
export function createTensionStress(tracer: Tracer): Work {
  const { here } = tracer;
  // The term is multiplied by τ and relaxed with 1/τ, so hardening drops out.
  const [local, gradient] = [coefficients({ ...here.physics, hardening: false }), gradientAt(here)];
  const [gain, isSloped] = [
    tensionTerm(gradient, local).map((value) => value.times(local.evenRate)),
    gradient.squared.above(1e-24),
  ];
  const stores = [here.link(0), here.link()].map(({ i, outgoing }) => outgoing().add(pick(gain, i), isSloped));
  return inTurn(createBand(tracer, []).inner, tracer.afterCollision(...cellsOf(BAND.inner), not(here.isGas), stores));
}
