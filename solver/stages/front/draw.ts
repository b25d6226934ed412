/** A front cell takes 6wᵢ eᵢ·V along each wet link, and the liquid gets its population back less that much. */

import type { Vector } from "../../kernel/algebra.js";
import { all, any, atLink, type Expr, not, overLinks, pick, type Store, some } from "../../kernel/index.js";
import { AXES, DIRECTIONS, OPPOSITE } from "../../lattice.js";
import { coefficients, GRAVITY } from "../../model.js";
import { type Cell, declare, entered, enteredSolute, field, SURFACE, stored } from "../../state/index.js";
import { equilibriumParts } from "../collide/equilibrium.js";
import { SOLUTE_SURFACE } from "../solute/surface.js";
import { halfCell, type WetLink } from "./half-cell.js";
import { CROSSED, slipOf } from "./slip.js";

export const FRONT = declare({ frontSlope: field("f64", 3) });

/**
 * `returned` is the population that the liquid is to get back. A reservoir feeds by its pressure, or by letting liquid
 * fall in. All five links through its side count as one, so that a wall or a solid beside the cell does not choke it.
 */
function wetLink(here: Cell, even: readonly Expr[]): WetLink & Record<"isFed" | "returned", Expr> {
  const [{ i, c, weight, to, isOpen, isDiagonal, first, incoming }, slip] = [here.link(), slipOf(here)];
  const [returned, push] = [slip.received(), first.pressure.minus(here.meniscus.over(3))];
  const feeds = any(push.above(0), all(push.equals(0), c.dot(GRAVITY).above(0)));
  const isFed = all(isOpen, not(isDiagonal)).choose(all(first.setsPressure, not(first.isVent), feeds));
  const [own, other] = [incoming().value.minus(pick(even, i)), returned.minus(pick(even, CROSSED[0]))];
  const excess = slip.slips.choose(own.plus(other).over(2), own);
  const share = to.isLiquid.choose(weight.times(6), isFed);
  const brings = to.isLiquid.choose(excess.dividedBy(weight.times(3)), isFed.choose(push));
  return { isFed, returned, share, brings, direction: slip.direction, yields: not(isFed) };
}

/** Between two wet links of one axis the liquid also flows towards the middle. Else fronts that meet would never close. */
function converging(here: Cell, { share, brings, yields }: WetLink, flux: Expr, ease: Vector): Expr {
  const { c, isDiagonal, of } = here.link();
  const [opposite, kappa] = [of((i) => OPPOSITE[i]), c.map((component) => component.times(component)).dot(ease)];
  const both = (value: Expr): Expr => kappa.times(value.plus(atLink(value, opposite)));
  const inwards = both(brings.minus(yields.times(flux))).dividedBy(both(yields).plus(1));
  return all(not(isDiagonal), share, atLink(share, opposite)).choose(inwards);
}

/** A cell gives its reservoirs no more than it holds or gets from the others, and takes no more than its pores. */
function fromReservoir(here: Cell, isFed: Expr, flux: Expr): Store[] {
  const { solute, surfaceConcentration, nextConcentration } = SOLUTE_SURFACE;
  const [mass, { first: opening }, carries] = [here.at(SURFACE.mass), here.link(), all(isFed, here.physics.solute)];
  const offered = isFed.choose(flux.atMost(here.porosity));
  const available = mass.value.plus(overLinks(offered.atLeast(0))).atLeast(0);
  const taken = offered.atLeast(available.negated().dividedBy(overLinks(offered.below(0)).atLeast(1)));
  const passing = all(carries, taken.below(0)).choose(here.get(surfaceConcentration), opening.concentration);
  return [
    mass.add(taken, isFed),
    ...entered(opening.number, taken, opening.pressure, passing, isFed),
    here.at(solute).add(taken.times(passing), carries),
    enteredSolute(taken.times(passing), carries),
    here.at(nextConcentration).set(passing, all(carries, taken.above(0))),
  ];
}

export function drawing(here: Cell): Store[] {
  const local = coefficients(here.physics, here.get(SOLUTE_SURFACE.surfaceConcentration));
  const { even } = equilibriumParts({ excessDensity: here.meniscus, velocity: here.flow.velocity }, local);
  const [link, { to: there, outgoing }] = [wetLink(here, DIRECTIONS.map(even)), here.link()];
  const { share, brings, yields, direction, returned } = link;
  const { velocity, slope, ease } = halfCell(here.colour, link, local);
  const flux = direction.dot(velocity).plus(converging(here, link, direction.dot(velocity), ease));
  const left = stored(here, returned.minus(share.times(flux)));
  const pressure = overLinks(share.choose(share.times(brings.minus(yields.times(flux)).minus(direction.dot(slope)))));
  const excessDensity = here.meniscus.plus(overLinks(share).choose(pressure.dividedBy(overLinks(share)).times(3)));
  return [
    outgoing().set(left, there.isLiquid),
    here.at(SURFACE.mass).add(overLinks(there.isLiquid.choose(returned.minus(left)))),
    ...fromReservoir(here, link.isFed, flux),
    ...here.flow.set({ excessDensity, velocity }),
    ...AXES.map((axis) => here.at(FRONT.frontSlope, axis).set(slope.at(axis))),
    here.at(SURFACE.touchesLiquid).set(some(there.isLiquid)),
  ];
}
