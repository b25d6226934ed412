/** A front cell takes 6wᵢ eᵢ·V along each wet link, and the liquid gets its population back less that much. */

import { Vector } from "../../kernel/algebra.js";
import { all, type Expr, lift, parameter, type Store } from "../../kernel/expression.js";
import { atLink, I, IS_DIAGONAL, ofDirection, pick, some, total } from "../../kernel/per-link.js";
import { AXES, DIRECTIONS, OPPOSITE } from "../../lattice.js";
import { coefficients } from "../../model.js";
import { declare, field } from "../../state/arrays.js";
import { type Cell, crossed, kindsTouched } from "../../state/cell.js";
import { CORE } from "../../state/domain.js";
import { entered, enteredSolute } from "../../state/ledger.js";
import { LIQUID, SURFACE } from "../../state/surface.js";
import { equilibriumParts } from "../collide/equilibrium.js";
import { SOLUTE_SURFACE } from "../solute/surface.js";
import { halfCell, type WetLink } from "./half-cell.js";
import { crossedDiagonal, slipOf } from "./slip.js";

export const FRONT = declare({ frontSlope: field("f64", 3) });

/**
 * `returned` is the population that the liquid is to get back. A reservoir feeds by its pressure, or by letting liquid
 * fall in. All five links through its side count as one, so that a wall or a solid beside the cell does not choke it.
 */
function wetLink(here: Cell, even: readonly Expr[]): WetLink & Record<"isFed" | "returned", Expr> {
  const [{ c, weight, code, to, incoming }, slip] = [here.link(), slipOf(here)];
  const [{ isOpen, first }, returned] = [crossed(here.domain, code), slip.received(CORE.f)];
  const push = first.pressure.minus(here.meniscus.over(3));
  const feeds = push.above(0).or(push.equals(0).and(c.dot(Vector.of((axis) => parameter(`g${axis}`))).above(0)));
  const isFed = all(isOpen, IS_DIAGONAL.not()).choose(all(first.setsPressure, first.isVent.not(), feeds), 0);
  const own = incoming(CORE.f).value.minus(pick(even, I));
  const excess = slip.slips.choose(own.plus(returned.minus(pick(even, crossedDiagonal()))).over(2), own);
  const share = to.is(LIQUID).choose(weight.times(6), isFed);
  const brings = to.is(LIQUID).choose(excess.dividedBy(weight.times(3)), isFed.choose(push, 0));
  return { isFed, returned, share, brings, direction: slip.direction, yields: isFed.not() };
}

/** Between two wet links of one axis the liquid also flows towards the middle. Else fronts that meet would never close. */
function converging({ share, brings, yields, direction }: WetLink, flux: Expr, ease: Vector): Expr {
  const opposite = ofDirection(I, (i) => OPPOSITE[i]);
  const both = (value: Expr): Expr => value.plus(atLink(value, opposite));
  const kappa = Vector.of((axis) => direction.at(axis).times(ease.at(axis))).dot(direction);
  const inwards = kappa.times(both(brings.minus(yields.times(flux)))).dividedBy(kappa.times(both(yields)).plus(1));
  return all(IS_DIAGONAL.not(), share, atLink(share, opposite)).choose(inwards, 0);
}

/** A cell gives its reservoirs no more than it holds, and takes no more than its pores. */
function fromReservoir(here: Cell, isFed: Expr, flux: Expr): Store[] {
  const { solute, surfaceConcentration, nextConcentration } = SOLUTE_SURFACE;
  const [mass, { first: opening }] = [here.at(SURFACE.mass), crossed(here.domain, here.link().code)];
  const taken = flux.atLeast(mass.value.atLeast(0).negated().dividedBy(total(isFed))).atMost(here.porosity);
  const hasSolute = lift(Number(here.domain.physics.solute));
  const passing = hasSolute.and(taken.below(0)).choose(here.get(surfaceConcentration), opening.concentration);
  return [
    mass.add(taken, isFed),
    ...entered(opening.number, taken, opening.pressure, passing, isFed),
    here.at(solute).add(taken.times(passing), isFed.and(hasSolute)),
    enteredSolute(taken.times(passing), isFed.and(hasSolute)),
    here.at(nextConcentration).set(passing, all(isFed, hasSolute, taken.above(0))),
  ];
}

export function drawing(here: Cell): Store[] {
  const local = coefficients(here.domain.physics, here.get(SOLUTE_SURFACE.surfaceConcentration));
  const { even } = equilibriumParts({ excessDensity: here.meniscus, velocity: here.flow.velocity }, local);
  const [link, isLiquid] = [wetLink(here, DIRECTIONS.map(even)), here.link().to.is(LIQUID)];
  const { share, brings, yields, direction, returned } = link;
  const { velocity, slope, ease } = halfCell(here.colour, link, local);
  const flux = direction.dot(velocity).plus(converging(link, direction.dot(velocity), ease));
  const left = here.stored(returned.minus(share.times(flux)));
  const pressure = total(share.choose(share.times(brings.minus(yields.times(flux)).minus(direction.dot(slope))), 0));
  const excessDensity = here.meniscus.plus(total(share).choose(pressure.dividedBy(total(share)).times(3), 0));
  return [
    here.link().outgoing(CORE.f).set(left, isLiquid),
    here.at(SURFACE.mass).add(total(isLiquid.choose(returned.minus(left), 0))),
    ...fromReservoir(here, link.isFed, flux),
    ...here.flow.set({ excessDensity, velocity }),
    ...AXES.map((axis) => here.at(FRONT.frontSlope, axis).set(slope.at(axis))),
    here.at(SURFACE.touches).set(kindsTouched(lift(1), some(isLiquid))),
  ];
}
