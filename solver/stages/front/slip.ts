/**
 * Liquid that runs along a much tighter layer must slide on it. A diagonal link c = n + t from the liquid slips if x − n
 * is liquid, x − t is a front cell too, and those two resist along t more than four times as much as the liquid pair does.
 * The two diagonals of that square then swap their populations, as in a mirror, and press only along n.
 */

import type { Reals } from "../../kernel/arena.js";
import { AXES, type Axis, directionOf, Q, triple, VELOCITIES } from "../../lattice.js";
import { COEFFICIENTS, RESISTANCE } from "../../model.js";
import { viewIfAny } from "../../state/arrays.js";
import { DARCY, LIQUID, type Surface } from "../../state/surface.js";
import { cellOf, outgoingSlot } from "../stream/index.js";

export interface Split {
  readonly normal: number;
  readonly tangent: number;
  /** t − n: the link of the cell x − n along which the other diagonal leaves it. */
  readonly crossed: number;
  readonly axis: Axis;
}

const SPLITS: readonly Split[][] = VELOCITIES.map((c) => {
  const axes = AXES.filter((axis) => c[axis] !== 0);
  const part = (keep: Axis, sign = 0): number => directionOf(triple((a) => (a === keep ? c[a] : 0 + sign * c[a])));
  const split = (n: Axis, t: Axis): Split => ({ normal: part(n), tangent: part(t), crossed: part(t, -1), axis: t });
  return axes.length < 2 ? [] : [split(axes[0], axes[1]), split(axes[1], axes[0])];
});

export class Slip {
  /** None where the medium is the same everywhere. */
  private readonly resistances: Reals[];

  constructor(private readonly surface: Surface) {
    this.resistances = AXES.flatMap((a) => viewIfAny(surface.domain, COEFFICIENTS[RESISTANCE[a][a]]) ?? []);
  }

  /** How link i of a front cell, which comes from liquid, splits if it slips. */
  splitOf(cell: number, i: number): Split | undefined {
    const { links, kind, traits } = this.surface;
    for (let k = 0; this.resistances.length > 0 && k < SPLITS[i].length; k++) {
      const split = SPLITS[i][k];
      const behind = cellOf(links[cell * Q + split.normal]);
      const beside = cellOf(links[cell * Q + split.tangent]);
      if (behind < 0 || beside < 0 || kind[behind] !== LIQUID || !this.surface.isFront(beside)) continue;
      const [r, source] = [this.resistances[split.axis], cellOf(links[cell * Q + i])];
      if (traits[behind] & traits[source] & DARCY && r[cell] + r[beside] > 4 * (r[behind] + r[source])) return split;
    }
    return undefined;
  }

  /** Where the population lies that a slipping link gets in exchange. */
  swappedSlot(cell: number, { normal, crossed }: Split, time: number): number {
    const { links, domain } = this.surface;
    const behind = cellOf(links[cell * Q + normal]);
    return outgoingSlot(links[behind * Q + crossed], crossed, behind, time, domain.stride);
  }
}
