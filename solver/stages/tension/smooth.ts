/**
 * The colour, smoothed four times with (¼, ½, ¼) along each axis, within two cells of the interface. Farther out the
 * passes either have not yet changed it, or can no longer reach the corners of an interface cell.
 *
 * Behind a wall the colour is continued so that its contours meet the wall at the contact angle.
 */

import { byLayer, type Stage } from "../../kernel/slabs.js";
import { type Axis, directionOf, OPPOSITE, Q, triple } from "../../lattice.js";
import { cellList, declare, field, view } from "../../state/arrays.js";
import { CellLists } from "../../state/layers.js";
import type { Surface } from "../../state/surface.js";
import { cellOf } from "../stream/index.js";
import { Wetting } from "./wetting.js";

const PASSES = 4;

/** The link to the cell on the upper side of each axis. */
export const UPPER: readonly number[] = [0, 1, 2].map((axis) => directionOf(triple((a) => (a === axis ? -1 : 0))));

export const SMOOTHING = declare({
  band: cellList,
  /** The band as it stood before each of its two rounds of growth across the layers. */
  grown0: cellList,
  grown1: cellList,
  /** The step at which a cell was last in the band, plus one. */
  inBand: field("i32"),
  smooth0: field("f64"),
  smooth1: field("f64"),
});

/** Stages that list the cells within two of the interface: first within each layer, then twice across the layers. */
function bandStages(surface: Surface, band: CellLists): Stage[] {
  const { links, boundary, around, domain } = surface;
  const inBand = view(domain, SMOOTHING.inBand);
  const rounds = [SMOOTHING.grown0, SMOOTHING.grown1];
  const grown = rounds.map((list) => new CellLists(domain, list));
  const keep = (round: number, layer: number): void => {
    grown[round].clear(layer);
    for (let k = band.start[layer]; k < band.end[layer]; k++) grown[round].add(layer, band.cells[k]);
  };
  const join = (layer: number, cell: number, time: number): void => {
    if (!band.holds(layer, cell) || inBand[cell] === time + 1) return;
    inBand[cell] = time + 1;
    band.add(layer, cell);
  };
  const grow = (layer: number, { cells, start, end }: CellLists, near: number, axis: Axis, time: number): void => {
    for (let k = start[near], to = end[near]; k < to; k++) {
      join(layer, cellOf(links[cells[k] * Q + UPPER[axis]]), time);
      join(layer, cellOf(links[cells[k] * Q + OPPOSITE[UPPER[axis]]]), time);
    }
  };
  const [fast, middle, slow] = domain.axes;
  const withinLayer = byLayer("tension", [rounds[0]], (layer, time) => {
    band.clear(layer);
    for (let k = boundary.start[layer]; k < boundary.end[layer]; k++) join(layer, boundary.cells[k], time);
    for (const axis of [fast, fast, middle, middle]) grow(layer, band, layer, axis, time);
    keep(0, layer);
  });
  const acrossLayers = [0, 1].map((round) =>
    byLayer("tension", [round === 0 ? rounds[1] : SMOOTHING.inBand], (layer, time) => {
      for (const near of around[layer]) if (near !== layer) grow(layer, grown[round], near, slow, time);
      if (round === 0) keep(1, layer);
    }),
  );
  return [withinLayer, ...acrossLayers];
}

/** One pass along an axis. Cells outside the band, whose stamp is not this step's, keep their plain colour. */
class Pass {
  private readonly inBand: Int32Array;
  private readonly wetting: Wetting;

  constructor(
    private readonly surface: Surface,
    private readonly band: CellLists,
    private readonly axis: Axis,
    private readonly source: Float64Array,
    private readonly target: Float64Array,
  ) {
    this.inBand = view(surface.domain, SMOOTHING.inBand);
    this.wetting = new Wetting(surface.domain);
  }

  run(first: number, last: number, time: number): void {
    const { band, source, target } = this;
    const up = UPPER[this.axis];
    const down = OPPOSITE[up];
    for (let layer = first; layer < last; layer++) {
      for (let k = band.start[layer]; k < band.end[layer]; k++) {
        const cell = band.cells[k];
        target[cell] = 0.5 * source[cell] + 0.25 * (this.across(cell, up, time) + this.across(cell, down, time));
      }
    }
  }

  private at(cell: number, time: number): number {
    return this.inBand[cell] === time + 1 ? this.source[cell] : this.surface.colour[cell];
  }

  private across(cell: number, i: number, time: number): number {
    const link = this.surface.links[cell * Q + i];
    if (link >= 0) return this.at(cellOf(link), time);
    if (this.surface.isFed(cell) && this.wetting.isSource(link)) return 1;
    return this.wetting.isWall(link) ? this.behindWall(cell, time) : this.source[cell];
  }

  private behindWall(cell: number, time: number): number {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (axis === this.axis) continue;
      const up = this.surface.links[cell * Q + UPPER[axis]];
      const down = this.surface.links[cell * Q + OPPOSITE[UPPER[axis]]];
      const difference = this.at(up >= 0 ? cellOf(up) : cell, time) - this.at(down >= 0 ? cellOf(down) : cell, time);
      squared += difference * difference * (up >= 0 && down >= 0 ? 0.25 : 1);
    }
    return this.wetting.colourBehind(this.source[cell], Math.sqrt(squared));
  }
}

export function createSmoothing(surface: Surface): { stages: Stage[]; smoothedAt(cell: number, time: number): number } {
  const { domain } = surface;
  const { resolvedAxes } = domain;
  const band = new CellLists(domain, SMOOTHING.band);
  const stages = bandStages(surface, band);
  let smoothed = surface.colour;
  for (let n = 0; n < PASSES * resolvedAxes.length; n++) {
    const target = n % 2 ? SMOOTHING.smooth1 : SMOOTHING.smooth0;
    const pass = new Pass(surface, band, resolvedAxes[n % resolvedAxes.length], smoothed, view(domain, target));
    stages.push({ name: "tension", shares: [target], run: (first, last, time) => pass.run(first, last, time) });
    smoothed = view(domain, target);
  }
  const inBand = view(domain, SMOOTHING.inBand);
  return { stages, smoothedAt: (cell, time) => (inBand[cell] === time + 1 ? smoothed : surface.colour)[cell] };
}
