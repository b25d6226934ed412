/**
 * A cell overwrites each population f*ₘ that it has sent through an opening, and streaming brings that
 * back in, to the cell itself or, as in a mirror, to the one beside it:
 *
 *     velocity               f*ₘ + feq₋ₘ(1, U) − feqₘ(1, U)
 *     pressure, to itself    feqₘ(ρ_face, V) + feq₋ₘ(ρ_face, V) − f*ₘ                     (anti-bounce-back)
 *     pressure, mirrored     (1 − θ)(2wρ_face − f*ₘ) + θ [f*_d + 2w(ρ_face − ρ − 3b cₜ·V)]
 *
 * ρ and V are the cell's before its collision, d is m mirrored in the face, and cₜ its part along the face. The mirror
 * keeps the shear of a flow that crosses the face, which anti-bounce-back loses. In open fluid θ = min(1, 30|V|/ν), and
 * b = 1 where V points inwards, else 0; in a medium θ = 1 and b = 0. It is stable up to a speed of about 40 ν.
 * A link through an edge takes the mean of its two openings.
 */

import { Vector } from "../../kernel/algebra.js";
import { all, type Expr, lift, parameter, sum } from "../../kernel/expression.js";
import { atLink, FLANK, I, ofDirection } from "../../kernel/per-link.js";
import { DIRECTIONS, FLANKS, OPPOSITE } from "../../lattice.js";
import { coefficients, type Flow } from "../../model.js";
import { type Cell, crossed, leadsToVent } from "../../state/cell.js";
import { CORE } from "../../state/domain.js";
import type { TracedOpening } from "../../state/openings.js";
import { INTERFACE } from "../../state/surface.js";
import { equilibriumParts } from "../collide/equilibrium.js";
import { MIRRORED } from "../stream/index.js";

/** `isOpen` is whether it has no drag; `crossing` is that of each link. */
export interface FaceCell extends Record<"isOpen" | "crossing", Expr> {
  readonly cell: Cell;
  readonly before: Flow;
}

export type OpenLink = Record<"acts" | "sent" | "replacement" | "mass", Expr> &
  Record<"first" | "second", TracedOpening>;

/** feqᵢ + feq₋ᵢ at density 1. At any other, that grows with the density. */
const pairsAt = ({ cell }: FaceCell, velocity: Vector) => {
  const { even } = equilibriumParts({ excessDensity: lift(0), velocity }, coefficients(cell.domain.physics));
  return (i: number): Expr => even(i).times(2);
};

function mirrored({ cell, before, isOpen }: FaceCell, density: Expr, opposed: Expr, normal: Expr): Expr {
  const [{ c, weight }, { velocity }] = [cell.link(), before];
  const inward = Vector.of((axis) => normal.equals(axis).choose(c.at(axis), 0)).dot(velocity);
  const tangential = isOpen.and(inward.above(0)).choose(inward.minus(c.dot(velocity)), 0);
  const [x, y, z] = [1, 2, 4].map((axis) => ofDirection(I, (i) => OPPOSITE[MIRRORED[OPPOSITE[i]][axis]]));
  const leaving = cell.link(normal.choose(normal.equals(1).choose(y, z), x)).outgoing(CORE.f).value;
  const copied = leaving.plus(density.minus(before.excessDensity).minus(tangential.times(3)).times(weight.times(2)));
  const cellReynolds = velocity
    .dot(velocity)
    .sqrt()
    .times(parameter("convection").over(parameter("viscosity")));
  const theta = parameter("cubes").choose(0, isOpen.choose(cellReynolds.times(30).atMost(1), 1));
  return theta.above(0).choose(opposed.plus(theta.times(copied.minus(opposed))), opposed);
}

/** A vent counts as gas, and is left to the surface. A front sees to its reservoirs itself. */
export function openLink(face: FaceCell): OpenLink {
  const { cell, crossing } = face;
  const [{ isOpen, first, second }, { c, weight, isLinked, outgoing }] = [crossed(cell.domain, crossing), cell.link()];
  const acts = all(isOpen, leadsToVent(cell.domain, crossing).not(), first.setsPressure.and(cell.isFront).not());
  const [sent, density] = [outgoing(CORE.f).value, first.pressure.plus(second.pressure).times(1.5)];
  const opposed = density.times(weight.times(2)).minus(sent);
  const returned = opposed.plus(ofDirection(I, pairsAt(face, face.before.velocity)).times(density.plus(1)));
  const pressed = isLinked.choose(mirrored(face, density, opposed, first.axis), returned);
  const dragged = first.velocity
    .plus(second.velocity)
    .dot(c)
    .times(weight.times(parameter("length").times(3)));
  const replacement = cell.stored(first.setsPressure.choose(pressed, sent.plus(dragged)));
  return { first, second, acts, sent, replacement, mass: acts.choose(replacement.minus(sent), 0) };
}

/** For each link along an axis, the mass through its side. At an edge a sliding wall leaves all to an inflow; others share. */
export function throughSide({ first, second, mass, acts }: OpenLink): Expr {
  const share = second.isSliding.minus(first.isSliding).plus(1).over(2);
  const parts = FLANK.map((flank) => {
    const [isFirst, isSecond] = [first, second].map(({ number }) => number.equals(atLink(first.number, flank)));
    return acts.choose(mass.times(isFirst.choose(share, 0).plus(isSecond.choose(lift(1).minus(share), 0))), 0);
  });
  const portions = (side: number) =>
    DIRECTIONS.flatMap((i) => (FLANKS[i].includes(side) ? [atLink(parts[FLANKS[i].indexOf(side)], i)] : []));
  return ofDirection(I, (side) => sum(portions(side)));
}

/** Half-way along its normal link, a velocity face has the pressure that anti-bounce-back would have needed. */
export function pressureOnSide(face: FaceCell, { first: opening, sent, replacement }: OpenLink): Expr {
  const pair = pairsAt(face, opening.velocity.times(parameter("length")));
  const moving = I.below(3).choose(pair(1), I.below(5).choose(pair(3), pair(5)));
  const needed = replacement.plus(sent).minus(moving).dividedBy(face.cell.link().weight.times(2));
  const density = face.cell.is(INTERFACE).choose(face.cell.flow.excessDensity, needed);
  return opening.setsPressure.or(opening.isSliding).choose(opening.pressure, density.over(3));
}
