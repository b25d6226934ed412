/** Expressions with a value for each of a cell's 18 links. A kernel over a list works them out in loops, which keeps it small. */

import { DIRECTIONS, FLANKS } from "../lattice.js";
import { counter, type Expr, lift, operation, type Scalar } from "./expression.js";

/** The direction of the link at hand. */
export const I: Expr = counter("i");

export const total = (value: Expr): Expr => (value.is(0) ? value : operation("total", value));
export const greatest = (value: Expr): Expr => (value.exact ? value : operation("greatest", value));
/** Whether a condition holds for any link. */
export const some = (condition: Expr): Expr => greatest(condition.choose(1, 0));

/** The value that another link has. */
export const atLink = (value: Expr, i: Scalar): Expr => (value.exact ? value : operation("pick", value, lift(i)));

/** The items must be the same for all links. */
export const pick = (items: readonly Scalar[], index: Expr): Expr =>
  operation("pick", operation("list", ...items.map(lift)), index);

export function ofDirection(i: Expr, item: (i: number) => Scalar): Expr {
  return i.exact ? lift(item(i.exact.valueOf())) : pick(DIRECTIONS.map(item), i);
}

export const IS_DIAGONAL: Expr = I.above(6);
/** The directions along the axes that the link is made of: twice its own, unless it is a diagonal. */
export const FLANK: readonly Expr[] = [0, 1].map((k) => ofDirection(I, (i) => FLANKS[i][k] ?? i));
