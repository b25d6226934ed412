/**
 * What streaming means for an interface cell.
 *
 *     a link from gas is rebuilt       fᵢ = feqᵢ(ρ_gas, V) + feq₋ᵢ(ρ_gas, V) − f*₋ᵢ,  V from the previous step
 *     any other brings the mass        W (fᵢ − f*₋ᵢ),  W = 1 from liquid, the mean colour from interface, 0 from a wall
 *
 * The cell across a link sees the same two populations and the same W, so mass is only ever moved.
 */

import { type Expr, lift } from "../kernel/expression.js";
import type { Stage } from "../kernel/slabs.js";
import { OPPOSITE, VELOCITIES } from "../lattice.js";
import { COEFFICIENTS, coefficients } from "../model.js";
import { CORE, type Domain } from "../state/domain.js";
import { DARCY, GAS, INTERFACE, LIQUID, SURFACE } from "../state/surface.js";
import { equilibriumPopulations, weight } from "./collide/equilibrium.js";
import { moments } from "./collide/moments.js";
import { SOLUTE_SURFACE } from "./solute/surface.js";
import { fieldAt, flowAt, incoming, outgoing, overList, vectorOf } from "./stream/gather.js";

export const isLiquidAt = (i: number): Expr => fieldAt(SURFACE.kind, [i]).value.has(LIQUID);
export const isFrontAt = (i: number): Expr =>
  fieldAt(SURFACE.kind, [i])
    .value.has(INTERFACE)
    .choose(fieldAt(SURFACE.traits, [i]).value.has(DARCY), 0);

/** The share of a link that is open to mass. */
export function linkWeight(i: number): Expr {
  return isLiquidAt(i).choose(
    1,
    fieldAt(SURFACE.colour)
      .value.plus(fieldAt(SURFACE.colour, [i]).value)
      .times(0.5),
  );
}

const anyOf = (conditions: readonly Expr[]): Expr => conditions.reduce((all, condition) => all.choose(1, condition));

/** It leaves out front cells, which count as gas here, as a vent does. `laplace` is the pressure of surface tension. */
export function createMassExchange(domain: Domain, laplace: Expr = lift(0)): Stage["run"] {
  const { physics, openings } = domain;
  const hasSuction = COEFFICIENTS.suction.name in domain.arena.arrays;
  const local = coefficients(physics, fieldAt(SOLUTE_SURFACE.surfaceConcentration).value);
  const flow = flowAt(SURFACE.surfaceFlow);
  const gas = laplace.times(3).plus(hasSuction ? fieldAt(SURFACE.meniscus).value : 0);
  const feq = equilibriumPopulations({ excessDensity: gas, velocity: vectorOf(flow.velocity) }, local);
  const vents = openings.some(({ kind }) => kind === "vent") ? fieldAt(SURFACE.ventLinks).value : lift(0);

  const links = VELOCITIES.slice(1).map((_, k) => {
    const i = k + 1;
    const [arriving, sent] = [incoming(CORE.f, i).value, outgoing(CORE.f, i).value];
    const isGas = anyOf([
      fieldAt(SURFACE.kind, [i]).value.below(INTERFACE),
      physics.fronts ? isFrontAt(i) : lift(0),
      vents.has(1 << i),
    ]);
    // The menisci lie in the dry cell ahead, which may draw harder than the cell itself.
    const [ahead, own] = [[i], []].map((path) => fieldAt(COEFFICIENTS.suction, path).value);
    const extraDraw = hasSuction ? ahead.minus(own).atLeast(0).times(weight(i).times(6)) : 0;
    return {
      isGas,
      population: isGas.choose(feq[i].plus(feq[OPPOSITE[i]]).minus(sent).minus(extraDraw), arriving),
      gained: isGas.choose(0, linkWeight(i).times(arriving.minus(sent))),
    };
  });
  const touchesGas = anyOf(links.map(({ isGas }) => isGas));
  const f = [incoming(CORE.f, 0).value, ...links.map(({ population }) => population)];
  // The last of the gas in a medium escapes through the pores: the cell stays at its pressure until it is full.
  const isEnclosed = physics.medium === "absent" ? lift(0) : touchesGas.choose(0, local.porosity.below(1));
  f[0] = isEnclosed.choose(f[0].plus(gas.minus(moments(f, local).excessDensity)), f[0]);
  const { excessDensity, velocity } = moments(f, local);
  const mass = fieldAt(SURFACE.mass);
  const stores = [
    ...f.map((population, i) => incoming(CORE.f, i).store(population)),
    mass.store(mass.value.plus(links.reduce((all, { gained }) => all.plus(gained), lift(0)))),
    flow.density.store(excessDensity),
    ...flow.velocity.map((place, axis) => place.store(velocity.components[axis])),
    fieldAt(SURFACE.touches).store(
      touchesGas.choose(1 << GAS, 0).plus(anyOf(links.map((_, k) => isLiquidAt(k + 1))).choose(1 << LIQUID, 0)),
    ),
  ];
  return overList(domain, SURFACE.boundary, stores, { ahead: 1, fronts: physics.fronts ? false : undefined });
}
