/**
 * The solute at a free surface. An interface cell keeps the amount that it holds, and exchanges it by finite volumes:
 * upwind on the link fluxes of the mass, and by diffusion through the wet part of each link. A liquid neighbour's
 * incoming population is set so that it sees the same exchange. Nothing crosses into the gas.
 */

import { any, type Expr, greatest, not, overLinks, parameter, pick, type Store } from "../../kernel/index.js";
import type { Work } from "../../kernel/slabs.js";
import { coefficients } from "../../model.js";
import { arrivals, type Cell, cellsOf, declare, field, SURFACE, saved, type Tracer, tally } from "../../state/index.js";
import { slipOf } from "../front/slip.js";
import { linkWeight } from "../mass.js";
import { carriers, SOLUTE } from "./index.js";

export const SOLUTE_SURFACE = declare({
  /** The amount that an interface cell holds. */
  solute: saved(field("f64")),
  /** What neighbours read during an exchange, and what the exchange arrives at. */
  surfaceConcentration: saved(field("f64")),
  nextConcentration: saved(field("f64")),
  soluteShare: field("f64"),
  straySolute: tally,
});

const { solute: HELD, surfaceConcentration: PRESENT, nextConcentration: NEXT } = SOLUTE_SURFACE;

/** The solute in a full interface cell at unit concentration. */
export const solventOf = (cell: Cell, excessDensity: Expr = cell.flow.excessDensity): Expr =>
  cell.physics.model === "paper" ? cell.porosity : cell.capacityAt(excessDensity);

export function equilibrated(here: Cell, concentration: Expr): Store[] {
  const h = carriers(here.physics, arrivals(here), coefficients(here.physics, concentration));
  const links = [here.link(0), here.link()];
  return links.map(({ i, incoming }) => incoming(SOLUTE.h).set(pick(h, i).times(concentration)));
}

/** A new interface cell has no solute if it was gas, and else all that it was about to send out. */
export function recruitedSolute(here: Cell, wakes: Expr, excessDensity: Expr): Store[] {
  const [{ to: there, outgoing }, resting] = [here.link(), here.link(0).outgoing(SOLUTE.h).value];
  const around = overLinks(there.isInterface.choose(there.get(PRESENT))).dividedBy(overLinks(there.isInterface));
  const amount = resting.plus(overLinks(outgoing(SOLUTE.h).value));
  const own = wakes.choose(around, amount.dividedBy(solventOf(here, excessDensity)));
  return [here.at(HELD).set(wakes.choose(0, amount)), here.at(PRESENT).set(own), here.at(NEXT).set(own)];
}

function exchange(here: Cell): Store[] {
  const [{ weight, to: there, outgoing }, { received }] = [here.link(), slipOf(here)];
  const [isPaper, own, last] = [here.physics.model === "paper", here.get(PRESENT), here.get(NEXT)];
  const [f, h] = [received(), received(SOLUTE.h)];
  const carrier = isPaper ? there.porosity.times(f.plus(weight)) : f.plus(weight.times(parameter("leastPorosity")));
  const theirs = there.isLiquid.choose(h.dividedBy(carrier), there.get(PRESENT));
  const moved = linkWeight(here, there).times(f.minus(outgoing().value));
  // What a front cell gets from other interface cells is seen to by the front.
  const isCarried = any(there.isLiquid, not(here.isDarcy, there.isDarcy));
  const flow = isCarried.choose(moved.times(isPaper ? here.porosity.plus(there.porosity).over(2) : 1));
  // The bound on the conductance keeps the explicit update stable in a cell that is nearly empty.
  const width = here.porosity.atMost(there.porosity).times(here.colour.atMost(there.colour));
  const conductance = width.times(weight).times(parameter("diffusivity").times(6).atMost(1));
  const [isIdle, upwind] = [any(there.number.equals(here.number), there.isGas), flow.above(0).choose(theirs, own)];
  const flux = isIdle.choose(0, flow.times(upwind).plus(conductance.times(theirs.minus(own))));
  // In a cell with next to no liquid the quotient is noise. It is bounded, and the amount that is held stays exact.
  const [held, liquid] = [here.get(HELD).plus(overLinks(flux)), here.fill.times(solventOf(here))];
  const seen = isIdle.choose(own, theirs);
  const [lowest, highest] = [greatest(seen.negated()).negated(), greatest(seen)];
  const bounded = held.dividedBy(liquid).atMost(highest.atLeast(own.atLeast(last)));
  const next = liquid.above(0).choose(bounded.atLeast(lowest.atMost(own.atMost(last))), own);
  return [outgoing(SOLUTE.h).set(h.minus(flux), there.isLiquid), here.at(HELD).set(held), here.at(NEXT).set(next)];
}

/** `prepare` sets an interface cell's populations to equilibrium before the collision, which needs C for the viscosity. */
export function createSoluteSurface(tracer: Tracer): Record<"prepare" | "exchange", Work> | undefined {
  const [{ here }, cells] = [tracer, cellsOf(SURFACE.boundary)];
  if (!here.physics.solute || !here.physics.freeSurface) return undefined;
  const prepare = tracer.over(...cells, [here.at(PRESENT).set(here.get(NEXT)), ...equilibrated(here, here.get(NEXT))]);
  return { prepare, exchange: tracer.afterCollision(...cells, exchange(here)) };
}
