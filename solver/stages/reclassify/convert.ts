/**
 * Interface cells become liquid when full and gas when empty, and their neighbours join the interface, so that
 * liquid never touches gas. Each pass writes only to its own layer, and reads those beside it.
 */

import { Vector } from "../../kernel/algebra.js";
import { type Expr, lift, type Store } from "../../kernel/expression.js";
import { I, ofDirection, total } from "../../kernel/per-link.js";
import { inTurn, type Work } from "../../kernel/slabs.js";
import { OPPOSITE } from "../../lattice.js";
import { coefficients, type Flow } from "../../model.js";
import { Cell } from "../../state/cell.js";
import { CORE } from "../../state/domain.js";
import { Tally } from "../../state/layers.js";
import { EMPTIES, EXPOSED, FILLS, GAS, LIQUID, STAYS, SURFACE, WAKES } from "../../state/surface.js";
import { appended, cellsOf, emptied, GIVEN, reachedFrom, SOURCE, type Tracer } from "../../state/tracer.js";
import { equilibriumPopulations } from "../collide/equilibrium.js";
import { moments } from "../collide/moments.js";
import { recruitedSolute } from "../solute/surface.js";

const isFated = (cell: Cell, fate: number): Expr => cell.get(SURFACE.fate).equals(fate);

/** Filling wins over an emptying beside it. Orphans stay while there is no body of liquid to take their mass. */
export function createResolution(tracer: Tracer): Work {
  const { here } = tracer;
  const mayEmpty = isFated(here, EMPTIES)
    .or(GIVEN)
    .and(here.touches((other) => isFated(other, FILLS)).not());
  const fate = isFated(here, FILLS).choose(FILLS, mayEmpty.choose(EMPTIES, STAYS));
  const resolve = tracer.over(cellsOf(SURFACE.converting, { empties: true }), [
    here.at(SURFACE.fate).set(fate),
    ...appended(SURFACE.converting, fate.equals(STAYS).not()),
  ]);
  const anchored = new Tally(tracer.domain, SURFACE.anchored);
  return (first, last, time) => {
    tracer.given = anchored.total();
    resolve(first, last, time);
  };
}

/** The mean of a cell's wet neighbours. */
function flowAround(here: Cell): Flow {
  const { to: there } = here.link();
  const mean = (of: (flow: Flow) => Expr): Expr =>
    total(there.is(GAS).choose(0, of(there.flow))).dividedBy(total(there.is(GAS).not()));
  return {
    excessDensity: mean((flow) => flow.excessDensity),
    velocity: Vector.of((axis) => mean((flow) => flow.velocity.at(axis))),
  };
}

/** Gas starts empty, in equilibrium with the liquid round it. Liquid starts full, with the mass that it is about to send out. */
function joining(here: Cell): Store[] {
  const [{ physics }, wakes, around] = [here.domain, isFated(here, WAKES), flowAround(here)];
  const feq = equilibriumPopulations(around, coefficients(physics));
  const [resting, sent] = [0, I].map((i) => here.link(i).outgoing(CORE.f));
  // Only the square of this velocity is used, in one step, so the solute's effect on the drag is left out.
  const { velocity } = moments(here.populations(CORE.f), coefficients(physics, lift(1)));
  const excessDensity = resting.value.plus(total(sent.value));
  return [
    resting.set(feq[0], wakes),
    sent.set(
      ofDirection(I, (i) => feq[OPPOSITE[i]]),
      wakes,
    ),
    ...here.flow.set(around, wakes),
    ...here.flow.set({ excessDensity, velocity }, wakes.not()),
    here.at(SURFACE.mass).set(wakes.choose(0, here.capacity(excessDensity))),
    ...(physics.solute ? recruitedSolute(here, wakes, excessDensity) : []),
  ];
}

/** Finds the new interface cells, and gives them their state for the next step. */
export function createRecruiting(tracer: Tracer): Work {
  const { here, domain } = tracer;
  const fills = isFated(new Cell(domain, SOURCE), FILLS);
  const isWanted = isFated(here, STAYS).and(fills.choose(here.is(GAS), here.is(LIQUID)));
  const find = tracer.over(
    [{ stores: [emptied(SURFACE.recruits)] }, ...reachedFrom(SURFACE.converting), { only: isWanted }],
    [here.at(SURFACE.fate).set(fills.choose(WAKES, EXPOSED)), ...appended(SURFACE.recruits)],
  );
  return inTurn(find, tracer.over(cellsOf(SURFACE.recruits), joining(here), 1));
}
