/**
 * What streaming means for an interface cell.
 *
 *     a link from gas is rebuilt       fᵢ = feqᵢ(ρ_gas, V) + feq₋ᵢ(ρ_gas, V) − f*₋ᵢ,  V from the previous step
 *     any other brings the mass        W (fᵢ − f*₋ᵢ),  W = 1 from liquid, the mean colour from interface, 0 from a wall
 *
 * The cell across a link sees the same two populations and the same W, so mass is only ever moved.
 */

import { any, type Expr, lift } from "../kernel/expression.js";
import { I, ofDirection, some, total } from "../kernel/per-link.js";
import type { Work } from "../kernel/slabs.js";
import { coefficients } from "../model.js";
import { type Cell, kindsTouched, leadsToVent, withRest } from "../state/cell.js";
import { CORE } from "../state/domain.js";
import { GAS, LIQUID, SURFACE } from "../state/surface.js";
import { cellsOf, type Tracer } from "../state/tracer.js";
import { equilibriumParts } from "./collide/equilibrium.js";
import { moments } from "./collide/moments.js";

/** The share of a link that is open to mass. */
export function linkWeight(here: Cell, there: Cell): Expr {
  return there.is(LIQUID).choose(1, here.colour.plus(there.colour).times(0.5));
}

/** It leaves out front cells, which count as gas here, as a vent does. `laplace` is the pressure of surface tension. */
export function createMassExchange(tracer: Tracer, concentration: Expr, laplace: Expr = lift(0)): Work {
  const { here, domain } = tracer;
  const local = coefficients(domain.physics, concentration);
  const gas = laplace.times(3).plus(here.meniscus);
  const { even } = equilibriumParts({ excessDensity: gas, velocity: here.flow.velocity }, local);

  const { code, to: there, weight, incoming, outgoing } = here.link();
  const [arriving, sent, resting] = [incoming(CORE.f), outgoing(CORE.f).value, here.link(0).incoming(CORE.f)];
  const isGas = any(there.is(GAS), there.isFront, leadsToVent(domain, code));
  // The menisci lie in the dry cell ahead, which may draw harder than the cell itself.
  const extraDraw = there.suction.is(0) ? 0 : there.suction.minus(here.suction).atLeast(0).times(weight.times(6));
  const population = isGas.choose(ofDirection(I, even).times(2).minus(sent).minus(extraDraw), arriving.value);
  const gained = isGas.choose(0, linkWeight(here, there).times(arriving.value.minus(sent)));
  const [f, touchesGas] = [withRest(resting.value, population), some(isGas)];
  // The last of the gas in a medium escapes through the pores: the cell stays at its pressure until it is full.
  const isEnclosed = touchesGas.not().and(local.porosity.below(1));
  f[0] = isEnclosed.choose(f[0].plus(gas.minus(moments(f, local).excessDensity)), f[0]);
  const stores = [
    arriving.set(population, isGas),
    resting.set(f[0], isEnclosed),
    here.at(SURFACE.mass).add(total(gained)),
    ...here.flow.set(moments(f, local)),
    here.at(SURFACE.touches).set(kindsTouched(touchesGas, some(there.is(LIQUID)))),
  ];
  return tracer.over([...cellsOf(SURFACE.boundary), { only: here.isDarcy.not() }], stores, 1);
}
