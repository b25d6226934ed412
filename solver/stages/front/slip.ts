/**
 * Liquid that runs along a much tighter layer must slide on it. A diagonal link c = n + t from the liquid slips if x − n
 * is liquid, x − t is a front cell too, and those two resist along t more than four times as much as the liquid pair does.
 * The two diagonals of that square then swap their populations, as in a mirror, and press only along n.
 */

import { Vector } from "../../kernel/algebra.js";
import { all, type Expr, lift } from "../../kernel/expression.js";
import { FLANK, I, IS_DIAGONAL, ofDirection } from "../../kernel/per-link.js";
import { directionOf, FLANKS, triple, VELOCITIES } from "../../lattice.js";
import { resistanceOf } from "../../model.js";
import type { Declared } from "../../state/arrays.js";
import type { Cell } from "../../state/cell.js";
import { LIQUID } from "../../state/surface.js";

/** t − n, with flank k as the normal: the link of the cell x − n along which the other diagonal leaves it. */
export const crossedDiagonal = (k = 0): Expr =>
  ofDirection(I, (i) =>
    Math.max(0, directionOf(triple((a) => VELOCITIES[i][a] - 2 * VELOCITIES[FLANKS[i][k] ?? 0][a]))),
  );

/** For each link from liquid: whether it slips; then n, else c; and the population that it gets, its own or the other diagonal's. */
export function slipOf(here: Cell): { slips: Expr; direction: Vector; received(populations: Declared): Expr } {
  const [{ physics }, link] = [here.domain, here.link()];
  const [first, second] = [0, 1].map((k) => {
    const [normal, tangent] = [here.link(FLANK[k]), here.link(FLANK[1 - k])];
    const [own, beside, behind, far] = [here, tangent.to, normal.to, link.to].map((cell) => {
      const { at } = resistanceOf(physics, cell.number);
      return tangent.i.below(3).choose(at(0, 0), tangent.i.below(5).choose(at(1, 1), at(2, 2)));
    });
    const isSquare = all(
      tangent.isLinked,
      tangent.to.isFront,
      normal.to.is(LIQUID),
      normal.to.isDarcy,
      link.to.isDarcy,
    );
    const holds = isSquare.choose(own.plus(beside).above(behind.plus(far).times(4)), 0);
    const mayHold = all(lift(Number(physics.medium === "perCell")), IS_DIAGONAL, here.isDarcy, link.to.is(LIQUID));
    return { holds: mayHold.choose(holds, 0), normal, swap: normal.to.link(crossedDiagonal(k)) };
  });
  const either = (value: (way: typeof first) => Expr, otherwise: Expr): Expr =>
    first.holds.choose(value(first), second.holds.choose(value(second), otherwise));
  return {
    slips: first.holds.or(second.holds),
    direction: Vector.of((axis) => either(({ normal }) => normal.c.at(axis), link.c.at(axis))),
    received: (populations) => either(({ swap }) => swap.outgoing(populations).value, link.incoming(populations).value),
  };
}
