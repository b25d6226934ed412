/**
 * A front in a tight medium. Drag fixes only the mean flux of two opposite links, so the rules of mass.ts would let a cell
 * fill at V ≈ 0 whatever its K, and would put the gas half a cell ahead. A front cell is instead a Darcy half-cell
 * (half-cell.ts), which draws on its wet links (draw.ts), and then gets the populations of that state.
 */

import { all, type Expr, not, overLinks, pick, type Store, Vector, type Work } from "../../kernel/index.js";
import { coefficients } from "../../model.js";
import { type Cell, cellsOf, SURFACE, type Tracer } from "../../state/index.js";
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
  return all(isLinked, there.isFront).choose(linkWeight(here, there).times(least).times(weight.times(6)));
}

function completion(here: Cell): Store[] {
  const { i, c, weight, to: there, incoming } = here.link();
  const slope = Vector.of((axis) => here.at(FRONT.frontSlope, axis).value);
  const feq = equilibriumPopulations(here.flow, coefficients(here.physics));
  const f = there.isLiquid.choose(incoming().value, pick(feq, i).plus(slope.dot(c).times(weight.times(3))));
  const [gained, next] = [slide(here), SOLUTE_SURFACE.nextConcentration];
  const carried = gained.times(gained.above(0).choose(there.get(next), here.get(next)));
  return [
    here.link(0).incoming().set(feq[0]),
    incoming().set(f, not(there.isLiquid)),
    here.at(SURFACE.surfaceFlow).set(feq[0].plus(overLinks(f))),
    here.at(SURFACE.mass).add(overLinks(gained)),
    ...(here.physics.solute ? [here.at(SOLUTE_SURFACE.solute).add(overLinks(carried))] : []),
  ];
}

/** A seam must lie between the two. */
export function createFront(tracer: Tracer): Record<"draw" | "complete", Work> | undefined {
  const { here } = tracer;
  const inFronts = (stores: Store[]): Work => tracer.afterCollision(...cellsOf(SURFACE.boundary), here.isDarcy, stores);
  return here.physics.fronts ? { draw: inFronts(drawing(here)), complete: inFronts(completion(here)) } : undefined;
}
