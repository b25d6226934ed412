/**
 * The solute at pressure and velocity faces. What flows out takes the cell's concentration with it, and what flows in
 * brings the face's, 0 by default. A wall that is given a concentration holds it, by anti-bounce-back.
 */

import { all, type Expr, not, overLinks, parameter, type Store } from "../../kernel/index.js";
import { enteredSolute, stored } from "../../state/index.js";
import type { FaceCell, OpenLink } from "../faces/rules.js";
import { SOLUTE } from "./index.js";
import { SOLUTE_SURFACE } from "./surface.js";

type Side = Pick<OpenLink, "acts" | "mass">;
/** `passing` is the concentration of the net mass through each side. */
type Carriage = { stores: Store[]; passing: Expr };

/** `own` is the cell's concentration. */
export function soluteAtFaces(
  { cell, before, first, second }: FaceCell,
  own: Expr,
  link: OpenLink,
  side: Side,
): Carriage {
  const [{ isInterface, porosity }, { weight, outgoing }] = [cell, cell.link()];
  const isPaper = cell.physics.model === "paper";
  // The paper's solute moves with εV, where the mass moves with ρV.
  const perMass = isPaper ? porosity.dividedBy(before.excessDensity.plus(1)) : 1;
  const [sent, carried] = [outgoing(SOLUTE.h), own.times(link.mass).times(perMass)];
  const midway = link.replacement.minus(link.mass.over(2));
  const carrier = isPaper ? porosity.times(weight) : weight.times(parameter("leastPorosity")).plus(midway);
  const held = first.concentration.plus(second.concentration).times(carrier).minus(sent.value);
  const returned = stored(
    cell,
    all(first.holds, second.holds, not(isInterface)).choose(held, sent.value.plus(carried)),
  );
  const [enters, supply] = [all(side.acts, side.mass.above(0), not(first.isSliding)), first.concentration];
  const brought = overLinks(enters.choose(side.mass.times(perMass).times(supply.minus(own))));
  const gained = overLinks(link.acts.choose(isInterface.choose(carried, returned.minus(sent.value)))).plus(brought);
  const stores = [
    sent.set(returned, link.acts),
    cell.at(SOLUTE_SURFACE.nextConcentration).set(supply, all(enters, isInterface)),
    cell.link(0).incoming(SOLUTE.h).add(brought, not(isInterface)),
    cell.at(SOLUTE_SURFACE.solute).add(gained, isInterface),
    enteredSolute(gained),
  ];
  return { stores, passing: enters.choose(supply, own) };
}
