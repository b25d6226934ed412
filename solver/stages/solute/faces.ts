/**
 * The solute at pressure and velocity faces. What flows out takes the cell's concentration with it, and what flows in
 * brings the face's, 0 by default. A wall that is given a concentration holds it, by anti-bounce-back.
 */

import { all, type Expr, parameter, type Store } from "../../kernel/expression.js";
import { total } from "../../kernel/per-link.js";
import { enteredSolute } from "../../state/ledger.js";
import { INTERFACE } from "../../state/surface.js";
import type { FaceCell, OpenLink } from "../faces/rules.js";
import { SOLUTE } from "./index.js";
import { SOLUTE_SURFACE } from "./surface.js";

/** `own` is the cell's concentration. `passing` is that of the net mass through each side. */
export function soluteAtFaces(
  { cell, before }: FaceCell,
  own: Expr,
  { first, second, mass, replacement, acts }: OpenLink,
  side: Record<"acts" | "mass", Expr>,
): { stores: Store[]; passing: Expr } {
  const [isPaper, isInterface, { weight, outgoing }] = [
    cell.domain.physics.model === "paper",
    cell.is(INTERFACE),
    cell.link(),
  ];
  // The paper's solute moves with εV, where the mass moves with ρV.
  const perMass = isPaper ? cell.porosity.dividedBy(before.excessDensity.plus(1)) : 1;
  const [sent, carried] = [outgoing(SOLUTE.h), own.times(mass).times(perMass)];
  const carrier = isPaper
    ? cell.porosity.times(weight)
    : weight.times(parameter("leastPorosity")).plus(replacement).minus(mass.over(2));
  const held = first.concentration.plus(second.concentration).times(carrier).minus(sent.value);
  const returned = cell.stored(
    all(first.holds, second.holds, isInterface.not()).choose(held, sent.value.plus(carried)),
  );
  const [enters, supply] = [all(side.acts, side.mass.above(0), first.isSliding.not()), first.concentration];
  const brought = total(enters.choose(side.mass.times(perMass).times(supply.minus(own)), 0));
  const gained = total(acts.choose(isInterface.choose(carried, returned.minus(sent.value)), 0)).plus(brought);
  const stores = [
    sent.set(returned, acts),
    cell.at(SOLUTE_SURFACE.nextConcentration).set(supply, enters.and(isInterface)),
    cell.link(0).incoming(SOLUTE.h).add(brought, isInterface.not()),
    cell.at(SOLUTE_SURFACE.solute).add(gained, isInterface),
    enteredSolute(gained),
  ];
  return { stores, passing: enters.choose(supply, own) };
}
