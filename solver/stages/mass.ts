/**
 * What streaming means for an interface cell.
 *
 *     a link from gas is rebuilt       fᵢ = feqᵢ(ρ_gas, V) + feq₋ᵢ(ρ_gas, V) − f*₋ᵢ,  V from the previous step
 *     any other brings the mass        W (fᵢ − f*₋ᵢ),  W = 1 from liquid, the mean colour from interface, 0 from a wall
 *
 * The cell across a link sees the same two populations and the same W, so mass is only ever moved.
 */

import { all, any, type Expr, lift, not, overLinks, some, type Work } from "../kernel/index.js";
import { coefficients } from "../model.js";
import { type Cell, cellsOf, SURFACE, type Tracer, withRest } from "../state/index.js";
import { equilibriumParts } from "./collide/equilibrium.js";
import { moments } from "./collide/moments.js";

/** The share of a link that is open to mass. */
export function linkWeight(here: Cell, there: Cell): Expr {
  return there.isLiquid.choose(1, here.colour.plus(there.colour).times(0.5));
}

/** It leaves out front cells, which count as gas here, as a vent does. `laplace` is the pressure of surface tension. */
export function createMassExchange(tracer: Tracer, concentration: Expr, laplace: Expr = lift(0)): Work {
  const { here } = tracer;
  const [local, gas] = [coefficients(here.physics, concentration), laplace.times(3).plus(here.meniscus)];
  const { even } = equilibriumParts({ excessDensity: gas, velocity: here.flow.velocity }, local);
  const { to: there, weight, isVent, of, incoming, outgoing } = here.link();
  const [arriving, sent, resting] = [incoming(), outgoing().value, here.link(0).incoming()];
  const isGas = any(there.isGas, there.isFront, isVent);
  // The menisci lie in the dry cell ahead, which may draw harder than the cell itself.
  const extraDraw = there.suction.is(0) ? 0 : there.suction.minus(here.suction).atLeast(0).times(weight.times(6));
  const population = isGas.choose(of(even).times(2).minus(sent).minus(extraDraw), arriving.value);
  const gained = isGas.choose(0, linkWeight(here, there).times(arriving.value.minus(sent)));
  const f = withRest(resting.value, population);
  // The last of the gas in a medium escapes through the pores: the cell stays at its pressure until it is full.
  const isEnclosed = all(not(some(isGas)), local.porosity.below(1));
  f[0] = isEnclosed.choose(f[0].plus(gas.minus(moments(f, local).excessDensity)), f[0]);
  return tracer.afterCollision(...cellsOf(SURFACE.boundary), not(here.isDarcy), [
    arriving.set(population, isGas),
    resting.set(f[0], isEnclosed),
    here.at(SURFACE.mass).add(overLinks(gained)),
    ...here.flow.set(moments(f, local)),
    here.at(SURFACE.touchesGas).set(some(isGas)),
    here.at(SURFACE.touchesLiquid).set(some(there.isLiquid)),
  ]);
}
