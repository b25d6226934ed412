/**
 * A front in a tight medium. Drag fixes only the mean flux of two opposite links, so the rules of mass.ts would let a cell
 * fill at V ≈ 0 whatever its K, and would put the gas half a cell ahead. A front cell is instead a Darcy half-cell
 * (half-cell.ts), which draws on its wet links (draw.ts), and then gets the populations of that state.
 */

import { Vector } from "../../kernel/algebra.js";
import type { Expr, Store } from "../../kernel/expression.js";
import { I, pick, total } from "../../kernel/per-link.js";
import type { Work } from "../../kernel/slabs.js";
import { coefficients } from "../../model.js";
import type { Cell } from "../../state/cell.js";
import { CORE } from "../../state/domain.js";
import { LIQUID, SURFACE } from "../../state/surface.js";
import { cellsOf, type Tracer } from "../../state/tracer.js";
import { equilibriumPopulations } from "../collide/equilibrium.js";
import { linkWeight } from "../mass.js";
import { SOLUTE_SURFACE } from "../solute/surface.js";
import { velocityAlong } from "../stream/index.js";
import { drawing, FRONT } from "./draw.js";

/** Between two front cells: the smaller of their velocities along the link, if they agree, through its wet share. */
function slide(here: Cell): Expr {
  const { c, weight, code, isLinked, to: there } = here.link();
  const [own, theirs] = [here.flow.velocity.dot(c), there.flow.velocity.dot(velocityAlong(code)).negated()];
  const least = own.atMost(theirs).atLeast(0).plus(own.atLeast(theirs).atMost(0));
  return isLinked.and(there.isFront).choose(linkWeight(here, there).times(least).times(weight.times(6)), 0);
}

function completion(here: Cell): Store[] {
  const [{ physics }, { c, weight, to: there, incoming }] = [here.domain, here.link()];
  const slope = Vector.of((axis) => here.at(FRONT.frontSlope, axis).value);
  const feq = equilibriumPopulations(here.flow, coefficients(physics));
  const f = there.is(LIQUID).choose(incoming(CORE.f).value, pick(feq, I).plus(slope.dot(c).times(weight.times(3))));
  const [gained, next] = [slide(here), SOLUTE_SURFACE.nextConcentration];
  const carried = gained.times(gained.above(0).choose(there.get(next), here.get(next)));
  return [
    here.link(0).incoming(CORE.f).set(feq[0]),
    incoming(CORE.f).set(f, there.is(LIQUID).not()),
    here.at(SURFACE.surfaceFlow).set(feq[0].plus(total(f))),
    here.at(SURFACE.mass).add(total(gained)),
    ...(physics.solute ? [here.at(SOLUTE_SURFACE.solute).add(total(carried))] : []),
  ];
}

/** A seam must lie between the two. Both work on the populations of the next step. */
export function createFront(tracer: Tracer): Record<"draw" | "complete", Work> | undefined {
  const { here, domain } = tracer;
  if (!domain.physics.fronts) return undefined;
  const fronts = [...cellsOf(SURFACE.boundary), { only: here.isDarcy }];
  return { draw: tracer.over(fronts, drawing(here), 1), complete: tracer.over(fronts, completion(here), 1) };
}
