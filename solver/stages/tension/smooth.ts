/**
 * The colour, smoothed four times within two links of the interface. A pass gives ¼ to the cell and 1/16 to each of its
 * twelve diagonal neighbours, which is (¼, ½, ¼) along both axes of any plane, and prefers no order of the axes.
 *
 * Behind a wall the colour is continued so that its contours meet the wall at the contact angle.
 */

import { byLayer, type Stage } from "../../kernel/slabs.js";
import { AXES, directionOf, OPPOSITE, Q, triple } from "../../lattice.js";
import { cellList, declare, field, view } from "../../state/arrays.js";
import { CellLists } from "../../state/layers.js";
import type { Surface } from "../../state/surface.js";
import { cellOf } from "../stream/index.js";
import { FLANKS } from "../stream/links.js";
import { Wetting } from "./wetting.js";

const [PASSES, FIRST_DIAGONAL] = [4, 7];

/** The link to the cell on the upper side of each axis. */
export const UPPER: readonly number[] = [0, 1, 2].map((axis) => directionOf(triple((a) => (a === axis ? -1 : 0))));

export const SMOOTHING = declare({
  band: cellList,
  /** The band as it stood after its first round of growth. */
  grown: cellList,
  /** The step at which a cell was last in the band, plus one. */
  inBand: field("i32"),
  smooth0: field("f64"),
  smooth1: field("f64"),
});

/** Stages that list the cells within two links of the interface. */
function bandStages(surface: Surface, band: CellLists): Stage[] {
  const { links, boundary, around, domain } = surface;
  const inBand = view(domain, SMOOTHING.inBand);
  const grown = new CellLists(domain, SMOOTHING.grown);
  const grow = (layer: number, { cells, start, end }: CellLists, time: number): void => {
    const [low, high] = [band.start[layer], band.start[layer + 1]];
    for (const near of around[layer]) {
      for (let k = start[near], to = end[near]; k < to; k++) {
        for (let link = cells[k] * Q, last = link + Q; link < last; link++) {
          const cell = cellOf(links[link]);
          if (cell < low || cell >= high || inBand[cell] === time + 1) continue;
          inBand[cell] = time + 1;
          band.add(layer, cell);
        }
      }
    }
  };
  const first = byLayer("tension", [SMOOTHING.grown], (layer, time) => {
    band.clear(layer);
    grow(layer, boundary, time);
    grown.clear(layer);
    for (let k = band.start[layer]; k < band.end[layer]; k++) grown.add(layer, band.cells[k]);
  });
  return [first, byLayer("tension", [SMOOTHING.inBand], (layer, time) => grow(layer, grown, time))];
}

/** Cells outside the band, whose stamp is not this step's, keep their plain colour. */
class Pass {
  private readonly inBand: Int32Array;
  private readonly wetting: Wetting;

  constructor(
    private readonly surface: Surface,
    private readonly band: CellLists,
    private readonly source: Float64Array,
    private readonly target: Float64Array,
  ) {
    this.inBand = view(surface.domain, SMOOTHING.inBand);
    this.wetting = new Wetting(surface.domain);
  }

  run(first: number, last: number, time: number): void {
    const { band, source, target, surface } = this;
    const { links } = surface;
    for (let layer = first; layer < last; layer++) {
      for (let k = band.start[layer]; k < band.end[layer]; k++) {
        const cell = band.cells[k];
        const isFed = surface.isFed(cell);
        let sum = 0;
        for (let i = FIRST_DIAGONAL; i < Q; i++) {
          const link = links[cell * Q + i];
          sum += link >= 0 && !isFed ? this.at(cellOf(link), time) : this.beyond(cell, i, time);
        }
        target[cell] = source[cell] / 4 + sum / 16;
      }
    }
  }

  private at(cell: number, time: number): number {
    return this.inBand[cell] === time + 1 ? this.source[cell] : this.surface.colour[cell];
  }

  /** A diagonal that meets a flat side sees the cell beside this one, as in a mirror. */
  private beyond(cell: number, i: number, time: number): number {
    const { surface, wetting } = this;
    const link = surface.links[cell * Q + i];
    const one = surface.links[cell * Q + FLANKS[i][0]];
    const other = surface.links[cell * Q + FLANKS[i][1]];
    if (surface.isFed(cell) && (wetting.isSource(one) || wetting.isSource(other))) return 1;
    if (link >= 0) return this.at(cellOf(link), time);
    const colour = this.at(one >= 0 === other >= 0 ? cell : cellOf(Math.max(one, other)), time);
    const slope = this.slopeAlong(cell, FLANKS[i][0], time) + this.slopeAlong(cell, FLANKS[i][1], time);
    return wetting.colourBehind(colour, slope);
  }

  /** Of the colour along the wall that an axis link meets; 0 if there is none, or the grid is one cell thick there. */
  private slopeAlong(cell: number, i: number, time: number): number {
    const { links, domain } = this.surface;
    const normal = AXES[(i - 1) >> 1];
    if (!this.wetting.isWall(links[cell * Q + i]) || !domain.resolvedAxes.includes(normal)) return 0;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (axis === normal) continue;
      const up = links[cell * Q + UPPER[axis]];
      const down = links[cell * Q + OPPOSITE[UPPER[axis]]];
      const difference = this.at(up >= 0 ? cellOf(up) : cell, time) - this.at(down >= 0 ? cellOf(down) : cell, time);
      squared += difference * difference * (up >= 0 && down >= 0 ? 0.25 : 1);
    }
    return Math.sqrt(squared);
  }
}

export function createSmoothing(surface: Surface): { stages: Stage[]; smoothedAt(cell: number, time: number): number } {
  const { domain } = surface;
  const band = new CellLists(domain, SMOOTHING.band);
  const stages = bandStages(surface, band);
  let smoothed = surface.colour;
  for (let n = 0; n < PASSES; n++) {
    const target = n % 2 ? SMOOTHING.smooth1 : SMOOTHING.smooth0;
    const pass = new Pass(surface, band, smoothed, view(domain, target));
    stages.push({ name: "tension", shares: [target], run: (first, last, time) => pass.run(first, last, time) });
    smoothed = view(domain, target);
  }
  const inBand = view(domain, SMOOTHING.inBand);
  return { stages, smoothedAt: (cell, time) => (inBand[cell] === time + 1 ? smoothed : surface.colour)[cell] };
}
