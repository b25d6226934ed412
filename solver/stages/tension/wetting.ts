/** The contact angle θ: at a wall, the colour's gradient makes the angle θ with the direction into the wall. */

import { all, type Expr, not, parameter, type Scalar, type Vector } from "../../kernel/index.js";
import { type Cell, FED } from "../../state/index.js";

const [COSINE, SINE] = [parameter("contactCosine"), parameter("contactSine")];

/** The colour behind a wall, from that before it and its slope along the wall (Ding & Spelt, Phys. Rev. E 75, 046708). */
export function colourBehind(colour: Expr, slope: Expr): Expr {
  const continued = colour.plus(slope.times(COSINE.over(SINE)));
  return continued.atMost(1).atLeast(0);
}

/** Whether link i leads into the liquid that feeds the cell, where the colour is 1. Inlets and outlets have no contact angle. */
export function isSource(here: Cell, i: Scalar): Expr {
  const { isOpen, isWall, first } = here.link(i);
  return all(isOpen, here.has(FED), not(isWall, first.isVent));
}

/** Turns `gradient`, keeping its size, within the plane that it spans with `wall`, which points into the wall. */
export function turned(gradient: Vector, wall: Vector): Vector {
  const [{ squared }, wallSize] = [gradient, wall.squared.sqrt()];
  const normal = gradient.dot(wall).dividedBy(wallSize);
  const tangential = squared.minus(normal.times(normal));
  const along = squared.dividedBy(tangential).sqrt().times(SINE);
  const into = squared.sqrt().times(COSINE).minus(along.times(normal)).dividedBy(wallSize);
  // A surface that lies flat against the wall has no contact line, and nothing to turn about.
  const turns = wall.squared.above(0).choose(tangential.above(squared.times(1e-12)));
  return gradient.map((own, axis) => turns.choose(own.times(along).plus(wall.at(axis).times(into)), own));
}
