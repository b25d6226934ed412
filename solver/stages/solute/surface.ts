/**
 * The solute at a free surface. An interface cell keeps the amount that it holds, and exchanges it by finite volumes:
 * upwind on the link fluxes of the mass, and by diffusion through the wet part of each link. A liquid neighbour's
 * incoming population is set so that it sees the same exchange. Nothing crosses into the gas.
 */

import { type Expr, parameter, type Store } from "../../kernel/expression.js";
import { greatest, I, pick, total } from "../../kernel/per-link.js";
import type { Work } from "../../kernel/slabs.js";
import { coefficients } from "../../model.js";
import { declare, field, saved, tally } from "../../state/arrays.js";
import type { Cell } from "../../state/cell.js";
import { CORE } from "../../state/domain.js";
import { GAS, INTERFACE, LIQUID, SURFACE } from "../../state/surface.js";
import { cellsOf, type Tracer } from "../../state/tracer.js";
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
export function solventOf(cell: Cell, excessDensity?: Expr): Expr {
  return cell.domain.physics.model === "paper" ? cell.porosity : cell.capacity(excessDensity);
}

export function equilibrated(here: Cell, concentration: Expr): Store[] {
  const { physics } = here.domain;
  const h = carriers(physics, here.populations(CORE.f), coefficients(physics, concentration)).map((k) =>
    k.times(concentration),
  );
  return [here.link(0).incoming(SOLUTE.h).set(h[0]), here.link().incoming(SOLUTE.h).set(pick(h, I))];
}

/** A new interface cell has no solute if it was gas, and else all that it was about to send out. */
export function recruitedSolute(here: Cell, wakes: Expr, excessDensity: Expr): Store[] {
  const { to: there, outgoing } = here.link();
  const around = total(there.is(INTERFACE).choose(there.get(PRESENT), 0)).dividedBy(total(there.is(INTERFACE)));
  const amount = here
    .link(0)
    .outgoing(SOLUTE.h)
    .value.plus(total(outgoing(SOLUTE.h).value));
  const concentration = wakes.choose(around, amount.dividedBy(solventOf(here, excessDensity)));
  return [
    here.at(HELD).set(wakes.choose(0, amount)),
    ...[PRESENT, NEXT].map((array) => here.at(array).set(concentration)),
  ];
}

function exchange(here: Cell): Store[] {
  const [{ weight, to: there, outgoing }, { received }] = [here.link(), slipOf(here)];
  const [isPaper, isLiquid, own] = [here.domain.physics.model === "paper", there.is(LIQUID), here.get(PRESENT)];
  const [f, h] = [received(CORE.f), received(SOLUTE.h)];
  const carrier = isPaper ? there.porosity.times(f.plus(weight)) : f.plus(weight.times(parameter("leastPorosity")));
  const theirs = isLiquid.choose(h.dividedBy(carrier), there.get(PRESENT));
  const moved = linkWeight(here, there).times(f.minus(outgoing(CORE.f).value));
  // What a front cell gets from other interface cells is seen to by the front.
  const isCarried = isLiquid.or(here.isDarcy.or(there.isDarcy).not());
  const flow = isCarried.choose(moved.times(isPaper ? here.porosity.plus(there.porosity).over(2) : 1), 0);
  // The bound on the conductance keeps the explicit update stable in a cell that is nearly empty.
  const width = here.porosity.atMost(there.porosity).times(here.colour.atMost(there.colour));
  const conductance = width.times(weight).times(parameter("diffusivity").times(6).atMost(1));
  const isIdle = there.number.equals(here.number).or(there.is(GAS));
  const flux = isIdle.choose(
    0,
    flow.times(flow.above(0).choose(theirs, own)).plus(conductance.times(theirs.minus(own))),
  );
  // In a cell with next to no liquid the quotient is noise. It is bounded, and the amount that is held stays exact.
  const [seen, held, liquid] = [
    isIdle.choose(own, theirs),
    here.get(HELD).plus(total(flux)),
    here.fill().times(solventOf(here)),
  ];
  const highest = greatest(seen).atLeast(own).atLeast(here.get(NEXT));
  const lowest = greatest(seen.negated()).negated().atMost(own).atMost(here.get(NEXT));
  const next = liquid.above(0).choose(held.dividedBy(liquid).atMost(highest).atLeast(lowest), own);
  return [outgoing(SOLUTE.h).set(h.minus(flux), isLiquid), here.at(HELD).set(held), here.at(NEXT).set(next)];
}

/** `prepare` sets an interface cell's populations to equilibrium before the collision, which needs C for the viscosity. */
export function createSoluteSurface(tracer: Tracer): Record<"prepare" | "exchange", Work> | undefined {
  const [{ here, domain }, cells] = [tracer, cellsOf(SURFACE.boundary)];
  if (!domain.physics.solute || !domain.physics.freeSurface) return undefined;
  const prepare = tracer.over(cells, [here.at(PRESENT).set(here.get(NEXT)), ...equilibrated(here, here.get(NEXT))]);
  return { prepare, exchange: tracer.over(cells, exchange(here), 1) };
}
