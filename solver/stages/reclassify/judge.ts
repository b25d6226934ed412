/** Decides at the end of a step what becomes of each interface cell. */

import { all, any, type Expr, inTurn, lift, not, overLinks, type Store, type Work } from "../../kernel/index.js";
import { type Cell, declare, entered, enteredSolute, field, saved } from "../../state/index.js";
import { EMPTIES, FED, FILLS, ORPHANED, STAYS, SURFACE, VENTED } from "../../state/surface.js";
import { appended, cellsOf, END_TIME, emptied, type Tracer, tallied } from "../../state/tracer.js";
import { SOLUTE_SURFACE } from "../solute/surface.js";

/** Keeps a cell from changing back and forth. A front needs far more, or its cells flicker and pump. */
const [MARGIN, FRONT_MARGIN] = [0.001, 0.5];

export const JUDGEMENT = declare({
  /** The time at which the cell was first half full; −1 until then. */
  wetTime: saved(field("f64")),
  /** What a front cell that is less than empty owes, for each unit of its neighbours' colour. */
  debt: saved(field("f64")),
});

/**
 * In open fluid a cell with no gas beside it fills at once, and one with no liquid empties; else it would hover.
 * Not so in a medium, where streaks one cell wide are real, and those rules would move liquid across dry ground.
 */
function fateOf(here: Cell): Expr {
  const lacks = (touches: typeof SURFACE.kind): Expr => all(here.isOpenFluid, not(here.get(touches)));
  const fills = all(not(here.has(VENTED)), any(here.fill.above(1 + MARGIN), lacks(SURFACE.touchesGas)));
  const empties = here.fill.below(here.isDarcy.choose(-FRONT_MARGIN, -MARGIN));
  const otherwise = empties.choose(EMPTIES, lacks(SURFACE.touchesLiquid).choose(ORPHANED, STAYS));
  return fills.choose(FILLS, here.has(FED).choose(STAYS, otherwise));
}

/** What a cell on a vent holds beyond its brim runs out, in equal parts if it has several. */
function spill(here: Cell): Store[] {
  const [mass, held, link] = [here.at(SURFACE.mass), here.at(SOLUTE_SURFACE.solute), here.link()];
  const [change, isVent] = [
    here.capacity.atLeast(here.porosity).minus(mass.value),
    all(link.isVent, not(link.isDiagonal)),
  ];
  const [spills, lost] = [change.below(0), change.times(held.value.dividedBy(mass.value))];
  const concentration = lift(here.physics.solute).choose(here.get(SOLUTE_SURFACE.nextConcentration));
  return [
    ...entered(link.first.number, change.dividedBy(overLinks(isVent)), lift(0), concentration, spills.choose(isVent)),
    mass.add(change, spills),
    ...(here.physics.solute ? [held.add(lost, spills), enteredSolute(lost, spills)] : []),
  ];
}

/** Whether a cell lends to one beside it that is less than empty. */
export const lends = ({ colour, number }: Cell, to: Cell): Expr =>
  all(colour.above(0.5), not(number.equals(to.number)));

export function createJudge(tracer: Tracer): Work {
  const [{ here, domain }, cells] = [tracer, cellsOf(SURFACE.boundary)];
  const [fate, wetTime, anchored] = [fateOf(here), here.at(JUDGEMENT.wetTime), tallied(SURFACE.anchored)];
  const [mass, { to: there }] = [here.get(SURFACE.mass), here.link()];
  const lenders = overLinks(lends(there, here).choose(there.colour));
  const judge = tracer.over([emptied(SURFACE.converting), anchored.set(0)], ...cells, [
    here.at(JUDGEMENT.debt).set(mass.below(0).choose(lenders.choose(mass.negated().dividedBy(lenders))), here.isDarcy),
    anchored.add(here.get(SURFACE.touchesLiquid)),
    here.at(SURFACE.fate).set(fate),
    ...appended(SURFACE.converting, not(fate.equals(STAYS))),
    wetTime.set(END_TIME, all(wetTime.value.below(0), any(fate.equals(FILLS), not(here.fill.below(0.5))))),
  ]);
  const hasVent = domain.openings.some(({ kind }) => kind === "vent");
  return inTurn(hasVent && tracer.over(...cells, here.has(VENTED), spill(here)), judge);
}
