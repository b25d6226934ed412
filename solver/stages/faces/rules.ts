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

import { all, any, atLink, EACH, type Expr, lift, not, parameter, sum, type Vector } from "../../kernel/index.js";
import { DIRECTIONS, FLANKS, OPPOSITE } from "../../lattice.js";
import { coefficients } from "../../model.js";
import { type Cell, FLANK, type Flow, stored } from "../../state/index.js";
import type { Crossing } from "../../state/openings.js";
import { equilibriumParts } from "../collide/equilibrium.js";
import { MIRRORED } from "../stream/index.js";

/** The crossing is that of each link, whether or not that points back at the cell. */
export type FaceCell = Crossing & Readonly<{ cell: Cell; before: Flow; hasDrag: Expr }>;
export type OpenLink = Record<"acts" | "sent" | "replacement" | "mass", Expr>;

/** Half of feqᵢ + feq₋ᵢ at density 1. At any other, that grows with the density. */
const evenAt = ({ cell }: FaceCell, velocity: Vector): ((i: number) => Expr) =>
  equilibriumParts({ excessDensity: lift(0), velocity }, coefficients(cell.physics)).even;

function mirrored({ cell, before, hasDrag, first }: FaceCell, density: Expr, opposed: Expr): Expr {
  const [{ c, weight, of }, { velocity }] = [cell.link(), before];
  const inward = c.map((component, axis) => first.axis.equals(axis).choose(component)).dot(velocity);
  const tangential = all(not(hasDrag), inward.above(0)).choose(inward.minus(c.dot(velocity)));
  const [x, y, z] = [1, 2, 4].map((axis) => of((i) => OPPOSITE[MIRRORED[OPPOSITE[i]][axis]]));
  const beside = cell.link(first.axis.choose(first.axis.equals(1).choose(y, z), x));
  const rise = density.minus(before.excessDensity).minus(tangential.times(3));
  const copied = beside.outgoing().value.plus(rise.times(weight.times(2)));
  const cellReynolds = velocity.squared.sqrt().times(parameter("convection").over(parameter("viscosity")));
  const theta = parameter("cubes").choose(0, hasDrag.choose(1, cellReynolds.times(30).atMost(1)));
  return theta.above(0).choose(opposed.plus(theta.times(copied.minus(opposed))), opposed);
}

/** A vent counts as gas, and is left to the surface. A front sees to its reservoirs itself. */
export function openLink(face: FaceCell): OpenLink {
  const { cell, isOpen, isVent, first, second } = face;
  const { c, weight, isLinked, of, outgoing } = cell.link();
  const acts = all(isOpen, not(isVent, all(first.setsPressure, cell.isFront)));
  const [sent, density] = [outgoing().value, first.pressure.plus(second.pressure).times(1.5)];
  const opposed = density.times(weight.times(2)).minus(sent);
  const returned = opposed.plus(of(evenAt(face, face.before.velocity)).times(density.plus(1).times(2)));
  const dragged = c.dot(first.velocity.plus(second.velocity)).times(weight.times(parameter("length").times(3)));
  const pressed = isLinked.choose(mirrored(face, density, opposed), returned);
  const replacement = stored(cell, first.setsPressure.choose(pressed, sent.plus(dragged)));
  return { acts, sent, replacement, mass: acts.choose(replacement.minus(sent)) };
}

/** For each link along an axis, the mass through its side. At an edge a sliding wall leaves all to an inflow; others share. */
export function throughSide({ cell, first, second }: FaceCell, { mass, acts }: OpenLink): Expr {
  const share = second.isSliding.minus(first.isSliding).plus(1).over(2);
  const parts = FLANK.map((flank) => {
    const [isFirst, isSecond] = [first, second].map(({ number }) => number.equals(atLink(first.number, flank)));
    return acts.choose(mass.times(isFirst.choose(share).plus(isSecond.choose(lift(1).minus(share)))));
  });
  const linksThrough = (side: number): number[] => DIRECTIONS.filter((i) => FLANKS[i].includes(side));
  return cell.link().of((side) => sum(linksThrough(side).map((i) => atLink(parts[FLANKS[i].indexOf(side)], i))));
}

/** Half-way along its normal link, a velocity face has the pressure that anti-bounce-back would have needed. */
export function pressureOnSide(face: FaceCell, { sent, replacement }: OpenLink): Expr {
  const { cell, first: opening } = face;
  const even = evenAt(face, opening.velocity.times(parameter("length")));
  const moving = EACH.below(3).choose(even(1), EACH.below(5).choose(even(3), even(5)));
  const needed = replacement.plus(sent).over(2).minus(moving).dividedBy(cell.link().weight);
  const density = cell.isInterface.choose(cell.flow.excessDensity, needed);
  return any(opening.setsPressure, opening.isSliding).choose(opening.pressure, density.over(3));
}
