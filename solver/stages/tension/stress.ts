/**
 * Surface tension in the paper's model: a stress, built from the colour gradient F = Σ cᵢ φ(x + cᵢ), that is added to
 * the equilibrium of liquid and interface cells,
 *
 *     Δfeqᵢ = A ε τ wᵢ ((cᵢ·F)²/|F| − |F|)        Δfeq₀ = A ε τ w₀ |F|
 *
 * It carries no mass and no momentum. Theory gives γ = (20/9) A τ.
 */

import { totalOf, type Vector } from "../../kernel/algebra.js";
import { type Expr, parameter } from "../../kernel/expression.js";
import { I, pick } from "../../kernel/per-link.js";
import { inTurn, type Work } from "../../kernel/slabs.js";
import { DIRECTIONS } from "../../lattice.js";
import { type Coefficients, coefficients } from "../../model.js";
import type { Cell } from "../../state/cell.js";
import { CORE } from "../../state/domain.js";
import { GAS } from "../../state/surface.js";
import { cellsOf, type Tracer } from "../../state/tracer.js";
import { weight } from "../collide/equilibrium.js";
import { BAND, createBand } from "./band.js";
import { colourBehind, isWall } from "./wetting.js";

export function tensionTerm(gradient: Vector, { porosity, evenRate }: Coefficients): Expr[] {
  const size = gradient.dot(gradient).sqrt();
  const strength = parameter("tensionParameter").times(porosity).over(evenRate);
  return DIRECTIONS.map((i) => {
    const along = gradient.along(i);
    return strength.times(weight(i)).times(i === 0 ? size : along.times(along).over(size).minus(size));
  });
}

/** Beside a flat wall the stencil has five links into it, and sums to 8∇φ along it. */
function gradientAt(here: Cell): Vector {
  const { c, code, to } = here.link();
  const [gradient, wall] = [here.colour.minus(to.colour), isWall(here.domain, code).negated()].map((value) =>
    totalOf(c.times(value)),
  );
  const normal = gradient.dot(wall).dividedBy(wall.dot(wall).sqrt());
  const slope = gradient.dot(gradient).minus(normal.times(normal)).atLeast(0).sqrt().over(8);
  return gradient.plus(wall.times(wall.dot(wall).choose(colourBehind(here.colour, slope).minus(here.colour), 0)));
}

/** The result adds to a collision what the term contributes, in the cells that have a gradient. */
export function createTensionStress(tracer: Tracer): Work {
  const { here, domain } = tracer;
  // The term is multiplied by τ and relaxed with 1/τ, so hardening drops out.
  const [local, gradient] = [coefficients({ ...domain.physics, hardening: false }), gradientAt(here)];
  const gain = tensionTerm(gradient, local).map((value) => value.times(local.evenRate));
  const [cells, isSloped] = [
    [...cellsOf(BAND.inner), { only: here.is(GAS).not() }],
    gradient.dot(gradient).above(1e-24),
  ];
  const stores = [
    here.link(0).outgoing(CORE.f).add(gain[0], isSloped),
    here.link().outgoing(CORE.f).add(pick(gain, I), isSloped),
  ];
  return inTurn(createBand(tracer, []).inner, tracer.over(cells, stores, 1));
}
