/** Decides at the end of a step what becomes of each interface cell. */

import { all, type Expr, lift, type Store } from "../../kernel/expression.js";
import { IS_DIAGONAL, total } from "../../kernel/per-link.js";
import { inTurn, type Work } from "../../kernel/slabs.js";
import { declare, field, saved } from "../../state/arrays.js";
import { type Cell, crossed, leadsToVent } from "../../state/cell.js";
import { entered, enteredSolute } from "../../state/ledger.js";
import { EMPTIES, FED, FILLS, GAS, LIQUID, ORPHANED, STAYS, SURFACE, VENTED } from "../../state/surface.js";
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

const touches = (here: Cell, kind: number): Expr => here.get(SURFACE.touches).bits(1 << kind);

/**
 * In open fluid a cell with no gas beside it fills at once, and one with no liquid empties; else it would hover.
 * Not so in a medium, where streaks one cell wide are real, and those rules would move liquid across dry ground.
 */
function fateOf(here: Cell, fill: Expr): Expr {
  const isAlone = (kind: number): Expr => here.isOpenFluid.and(touches(here, kind).not());
  const fills = here
    .has(VENTED)
    .not()
    .and(fill.above(1 + MARGIN).or(isAlone(GAS)));
  const otherwise = fill
    .below(here.isDarcy.choose(-FRONT_MARGIN, -MARGIN))
    .choose(EMPTIES, isAlone(LIQUID).choose(ORPHANED, STAYS));
  return fills.choose(FILLS, here.has(FED).choose(STAYS, otherwise));
}

/** What a cell on a vent holds beyond its brim runs out, in equal parts if it has several. */
function spill(here: Cell): Store[] {
  const [{ domain }, mass, held, { code }] = [here, here.at(SURFACE.mass), here.at(SOLUTE_SURFACE.solute), here.link()];
  const [excess, hasSolute] = [
    mass.value.minus(here.capacity().atLeast(here.porosity)),
    lift(Number(domain.physics.solute)),
  ];
  const [spills, isVent] = [excess.above(0), leadsToVent(domain, code).and(IS_DIAGONAL.not())];
  const [part, lost] = [
    excess.negated().dividedBy(total(isVent)),
    excess.negated().times(held.value.dividedBy(mass.value)),
  ];
  const concentration = hasSolute.choose(here.get(SOLUTE_SURFACE.nextConcentration), 0);
  return [
    ...entered(crossed(domain, code).first.number, part, lift(0), concentration, spills.choose(isVent, 0)),
    mass.add(excess.negated(), spills),
    held.add(lost, spills.and(hasSolute)),
    enteredSolute(lost, spills.and(hasSolute)),
  ];
}

/** Whether a cell lends to one beside it that is less than empty. */
export const lends = (lender: Cell, debtor: Cell): Expr =>
  lender.colour.above(0.5).and(lender.number.equals(debtor.number).not());

function debtOf(here: Cell): Expr {
  const [mass, { to: there }] = [here.get(SURFACE.mass), here.link()];
  const lenders = total(lends(there, here).choose(there.colour, 0));
  return mass.below(0).choose(lenders.choose(mass.negated().dividedBy(lenders), 0), 0);
}

export function createJudge(tracer: Tracer): Work {
  const { here, domain } = tracer;
  const [fate, wetTime, anchored] = [fateOf(here, here.fill()), here.at(JUDGEMENT.wetTime), tallied(SURFACE.anchored)];
  const judge = tracer.over(
    [{ stores: [emptied(SURFACE.converting), anchored.set(0)] }, ...cellsOf(SURFACE.boundary)],
    [
      here.at(JUDGEMENT.debt).set(debtOf(here), here.isDarcy),
      anchored.add(1, touches(here, LIQUID)),
      here.at(SURFACE.fate).set(fate),
      ...appended(SURFACE.converting, fate.equals(STAYS).not()),
      wetTime.set(END_TIME, all(wetTime.value.below(0), fate.equals(FILLS).or(here.fill().below(0.5).not()))),
    ],
  );
  const hasVent = domain.openings.some(({ kind }) => kind === "vent");
  return inTurn(hasVent && tracer.over([...cellsOf(SURFACE.boundary), { only: here.has(VENTED) }], spill(here)), judge);
}
