/**
 * Streaming, fᵢ(x, t + 1) = f*ᵢ(x − cᵢ, t), in place on one copy of the populations (the AA pattern).
 *
 * On even steps a cell finds its populations in its own slots; on odd steps in the slots of the cells upstream.
 * Either way it writes f*₋ᵢ where it read fᵢ, so no two cells share a slot and none is moved.
 *
 * A link is `cell·32 + direction`, the slot upstream, or one of the negative codes below, which point back at the cell.
 */

import { directionOf, triple, VELOCITIES } from "../../lattice.js";

export const WALL = -1;
/** A link through one opening or two has a code of OPEN or less, which is called its crossing. */
export const OPEN = -2;

export const crossingOf = ([first, second = -1]: readonly number[]): number => OPEN - first - 256 * (second + 1);
export const firstOpening = (crossing: number): number => (OPEN - crossing) & 255;
/** The same as the first where there is only one. */
export const secondOpening = (crossing: number): number => ((OPEN - crossing) >> 8 || firstOpening(crossing) + 1) - 1;

export const linkTo = (cell: number, direction: number): number => 32 * cell + direction;
export const cellOf = (link: number): number => link >> 5;

/** The slot of the cell upstream, which is also the direction in which that cell finds this one. */
export const directionAlong = (link: number): number => link & 31;

/** The like link of the cell that lies `cells` further in a row. */
export const movedOn = (link: number, cells: number): number => (link < 0 ? link : link + 32 * cells);

/** `stride` is the length of one direction's array. Integer arithmetic spares the engine its checks for overflow. */
export const slotOf = (i: number, cell: number, stride: number): number => (Math.imul(i, stride) + cell) | 0;

const upstreamSlot = (link: number, stride: number): number => slotOf(directionAlong(link), cellOf(link), stride);

/** On odd steps a link's two slots change roles. An exclusive or with this turns one into the other, with no branch. */
const swapAt = (time: number, own: number, upstream: number): number => (own ^ upstream) & ((time << 31) >> 31);

/** Where `cell` reads direction i in step `time`. */
export function incomingSlot(link: number, i: number, cell: number, time: number, stride: number): number {
  const own = slotOf(i, cell, stride);
  return link < 0 ? own : own ^ swapAt(time, own, upstreamSlot(link, stride));
}

/** Where `cell` has left f*₋ᵢ, which travels back along link i, for step `time` to pick up. */
export function outgoingSlot(link: number, i: number, cell: number, time: number, stride: number): number {
  return incomingSlot(link, i, cell, time ^ 1, stride);
}

/** For each direction, and each set of axes as a bit mask, the direction mirrored in those axes. */
export const MIRRORED: readonly number[][] = VELOCITIES.map((c) =>
  Array.from({ length: 8 }, (_, mask) => directionOf(triple((axis) => ((mask >> axis) & 1 ? -c[axis] : c[axis])))),
);
