/**
 * Interface cells become liquid when full and gas when empty, and their neighbours join the interface, so that
 * liquid never touches gas. Each pass writes only to its own layer, and reads those beside it.
 */

import { all, any, type Expr, inTurn, lift, not, overLinks, type Store, some, type Work } from "../../kernel/index.js";
import { OPPOSITE } from "../../lattice.js";
import { coefficients } from "../../model.js";
import { arrivals, type Cell, cellAt, view } from "../../state/index.js";
import { EMPTIES, EXPOSED, FILLS, STAYS, SURFACE, WAKES } from "../../state/surface.js";
import { appended, cellsOf, emptied, reachedFrom, SOURCE, TOTAL, type Tracer } from "../../state/tracer.js";
import { equilibriumPopulations } from "../collide/equilibrium.js";
import { moments } from "../collide/moments.js";
import { recruitedSolute } from "../solute/surface.js";

const isFated = (cell: Cell, fate: number): Expr => cell.get(SURFACE.fate).equals(fate);

/** Filling wins over an emptying beside it. Orphans stay while there is no body of liquid to take their mass. */
export function createResolution(tracer: Tracer): Work {
  const [{ here }, anchored] = [tracer, view(tracer.domain, SURFACE.anchored)];
  const mayEmpty = all(any(isFated(here, EMPTIES), TOTAL), not(some(isFated(here.link().to, FILLS))));
  const fate = isFated(here, FILLS).choose(FILLS, mayEmpty.choose(EMPTIES, STAYS));
  const stores = [here.at(SURFACE.fate).set(fate), ...appended(SURFACE.converting, not(fate.equals(STAYS)))];
  return inTurn(tracer.totalling(anchored), tracer.over(...cellsOf(SURFACE.converting, { empties: true }), stores));
}

/** Gas starts empty, in equilibrium with the mean of its wet neighbours. Liquid starts full, with the mass that it is about to send out. */
function joining(here: Cell): Store[] {
  const [{ physics }, wakes, { to: there, of, outgoing }] = [here, isFated(here, WAKES), here.link()];
  const mean = (value: Expr): Expr => overLinks(there.isGas.choose(0, value)).dividedBy(overLinks(not(there.isGas)));
  const around = { excessDensity: mean(there.flow.excessDensity), velocity: there.flow.velocity.map(mean) };
  const feq = equilibriumPopulations(around, coefficients(physics));
  // Only the square of this velocity is used, in one step, so the solute's effect on the drag is left out.
  const { velocity } = moments(arrivals(here), coefficients(physics, lift(1)));
  const [resting, returned] = [here.link(0).outgoing(), of((i) => feq[OPPOSITE[i]])];
  const excessDensity = resting.value.plus(overLinks(outgoing().value));
  return [
    resting.set(feq[0], wakes),
    outgoing().set(returned, wakes),
    ...here.flow.set(around, wakes),
    ...here.flow.set({ excessDensity, velocity }, not(wakes)),
    here.at(SURFACE.mass).set(wakes.choose(0, here.capacityAt(excessDensity))),
    ...(physics.solute ? recruitedSolute(here, wakes, excessDensity) : []),
  ];
}

/** Finds the new interface cells, and gives them their state for the next step. */
export function createRecruiting(tracer: Tracer): Work {
  const [{ here }, fills] = [tracer, isFated(cellAt(tracer.domain, SOURCE), FILLS)];
  const isWanted = all(isFated(here, STAYS), fills.choose(here.isGas, here.isLiquid));
  const stores = [here.at(SURFACE.fate).set(fills.choose(WAKES, EXPOSED)), ...appended(SURFACE.recruits)];
  const find = tracer.over([emptied(SURFACE.recruits)], ...reachedFrom(SURFACE.converting), isWanted, stores);
  return inTurn(find, tracer.afterCollision(...cellsOf(SURFACE.recruits), joining(here)));
}
