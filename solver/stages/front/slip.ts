/**
 * Liquid that runs along a much tighter layer must slide on it. A diagonal link c = n + t from the liquid slips if x − n
 * is liquid, x − t is a front cell too, and those two resist along t more than four times as much as the liquid pair does.
 * The two diagonals of that square then swap their populations, as in a mirror, and press only along n.
 */

import { all, any, EACH, type Expr, pick, type Vector } from "../../kernel/index.js";
import { directionOf, FLANKS, triple, VELOCITIES } from "../../lattice.js";
import { resistanceOf } from "../../model.js";
import { type Cell, type Declared, FLANK } from "../../state/index.js";

/** t − n, with each flank as the normal: the link of the cell x − n along which the other diagonal leaves it. */
export const CROSSED: readonly Expr[] = [0, 1].map((k) => {
  const turned = VELOCITIES.map((c, i) => triple((axis) => c[axis] - 2 * VELOCITIES[FLANKS[i][k] ?? 0][axis]));
  return pick(turned.map(directionOf), EACH);
});

/** For each link from liquid: whether it slips; then n, else c; and the population that it gets, its own or the other diagonal's. */
export function slipOf(here: Cell): { slips: Expr; direction: Vector; received(populations?: Declared): Expr } {
  const [{ physics }, link] = [here, here.link()];
  const maySlip = all(physics.medium === "perCell", link.isDiagonal, here.isDarcy, link.to.isLiquid);
  const [first, second] = [0, 1].map((k) => {
    const [normal, tangent] = [here.link(FLANK[k]), here.link(FLANK[1 - k])];
    const [own, beside, behind, far] = [here, tangent.to, normal.to, link.to].map((cell) => {
      const { at } = resistanceOf(physics, cell.number);
      return tangent.i.below(3).choose(at(0, 0), tangent.i.below(5).choose(at(1, 1), at(2, 2)));
    });
    const isSquare = all(tangent.isLinked, tangent.to.isFront, normal.to.isLiquid, normal.to.isDarcy, link.to.isDarcy);
    const isTighter = own.plus(beside).above(behind.plus(far).times(4));
    return { holds: maySlip.choose(isSquare.choose(isTighter)), normal, swap: normal.to.link(CROSSED[k]) };
  });
  const either = (value: (way: typeof first) => Expr, otherwise: Expr): Expr =>
    first.holds.choose(value(first), second.holds.choose(value(second), otherwise));
  return {
    slips: any(first.holds, second.holds),
    direction: link.c.map((component, axis) => either(({ normal }) => normal.c.at(axis), component)),
    received: (populations) => either(({ swap }) => swap.outgoing(populations).value, link.incoming(populations).value),
  };
}
