/**
 * Streaming, fᵢ(x, t + 1) = f*ᵢ(x − cᵢ, t), in place on one copy of the populations (the AA pattern).
 *
 * On even steps a cell finds its populations in its own slots; on odd steps in the slots of the cells upstream.
 * Either way it writes f*₋ᵢ where it read fᵢ, so no two cells share a slot and none is moved.
 *
 * A link is `cell·32 + direction`, the slot upstream, or one of the negative codes below, which point back at the cell.
 */

import { all, bits, type Expr, lift, pick, shifted, Vector } from "../../kernel/index.js";
import { directionOf, triple, VELOCITIES } from "../../lattice.js";

export const WALL = -1;
/** A link through one opening or two has a code of OPEN or less, which is called its crossing. */
export const OPEN = -2;

export const crossingOf = ([first, second = -1]: readonly number[]): number => OPEN - first - 256 * (second + 1);
export const firstOpening = (crossing: number): number => (OPEN - crossing) & 255;

/** WALL if the cell is −1. */
export const linkTo = (cell: number, direction: number): number => (cell << 5) | direction | (cell >> 31);
export const cellOf = (link: number): number => link >> 5;

/** The slot of the cell upstream, which is also the direction in which that cell finds this one. */
export const directionAlong = (link: number): number => link & 31;

/** The like link of the cell that lies `cells` further in a row. */
export const movedOn = (link: number, cells: number): number => (link < 0 ? link : link + 32 * cells);

/** `stride` is the length of one direction's array. */
export const slotOf = (i: number, cell: number, stride: number): number => (Math.imul(i, stride) + cell) | 0;

/** Where `cell` reads direction i in step `time`. At the step after, it is where the cell has left f*₋ᵢ for that step. */
export function incomingSlot(link: number, i: number, cell: number, time: number, stride: number): number {
  const own = slotOf(i, cell, stride);
  const isFar = ~(link >> 31) & ((time << 31) >> 31);
  return own ^ (isFar & (own ^ slotOf(directionAlong(link), cellOf(link), stride)));
}

type TracedLink = { isLinked: Expr; cell: Expr; slotAt(time: Expr): Expr };

/** The same for a kernel: the cell that a link leads to, and its slot at a step. */
export function tracedLink(link: Expr, i: Expr, own: Expr, stride: Expr): TracedLink {
  const near = stride.times(i).plus(own);
  if (i.is(0)) return { isLinked: lift(1), cell: own, slotAt: () => near };
  const [isLinked, far] = [link.above(WALL), bits(link, 31).times(stride).plus(shifted(link, 5))];
  return {
    isLinked,
    cell: isLinked.choose(shifted(link, 5), own),
    slotAt: (t) => all(isLinked, bits(t, 1)).choose(far, near),
  };
}

/** The velocity of a link's slot upstream: −cᵢ, unless a mirror lies between. */
export const velocityAlong = (link: Expr): Vector =>
  Vector.of((axis) =>
    pick(
      VELOCITIES.map((c) => c[axis]),
      bits(link.atLeast(0), 31),
    ),
  );

/** For each direction, and each set of axes as a bit mask, the direction mirrored in those axes. */
export const MIRRORED: readonly number[][] = VELOCITIES.map((c) =>
  Array.from({ length: 8 }, (_, mask) => directionOf(triple((axis) => ((mask >> axis) & 1 ? -c[axis] : c[axis])))),
);
