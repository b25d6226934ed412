/** The contact angle θ: at a wall, the colour's gradient makes the angle θ with the direction into the wall. */

import { Vector } from "../../kernel/algebra.js";
import { all, type Expr, parameter, type Scalar } from "../../kernel/expression.js";
import { type Cell, crossed } from "../../state/cell.js";
import type { Domain } from "../../state/domain.js";
import { FED } from "../../state/surface.js";
import { WALL } from "../stream/index.js";

const [COSINE, SINE] = [parameter("contactCosine"), parameter("contactSine")];

/** The colour behind a wall, from that before it and its slope along the wall (Ding & Spelt, Phys. Rev. E 75, 046708). */
export const colourBehind = (colour: Expr, slope: Expr): Expr =>
  colour
    .plus(slope.times(COSINE.over(SINE)))
    .atMost(1)
    .atLeast(0);

/** Inlets and outlets have no contact angle. */
export function isWall(domain: Domain, link: Expr): Expr {
  const { isOpen, first, second } = crossed(domain, link);
  return link.equals(WALL).or(all(isOpen, first.isSliding, second.isSliding));
}

/** Whether link i leads into the liquid that feeds the cell, where the colour is 1. */
export function isSource(here: Cell, i: Scalar): Expr {
  const { isOpen, first, second } = crossed(here.domain, here.link(i).code);
  return all(isOpen, here.has(FED), first.isSliding.and(second.isSliding).not(), first.isVent.not());
}

/** Turns `gradient`, keeping its size, within the plane that it spans with `wall`, which points into the wall. */
export function turned(gradient: Vector, wall: Vector): Vector {
  const [squared, wallSize] = [gradient.dot(gradient), wall.dot(wall).sqrt()];
  const normal = gradient.dot(wall).dividedBy(wallSize);
  const tangential = squared.minus(normal.times(normal));
  const along = squared.dividedBy(tangential).sqrt().times(SINE);
  const into = squared.sqrt().times(COSINE).minus(along.times(normal)).dividedBy(wallSize);
  // A surface that lies flat against the wall has no contact line, and nothing to turn about.
  const turns = wall
    .dot(wall)
    .above(0)
    .choose(tangential.above(squared.times(1e-12)), 0);
  return Vector.of((axis) =>
    turns.choose(gradient.at(axis).times(along).plus(wall.at(axis).times(into)), gradient.at(axis)),
  );
}
