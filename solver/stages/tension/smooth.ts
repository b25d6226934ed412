/**
 * The colour, smoothed four times with (¼, ½, ¼) along each axis, within two cells of the interface. Farther out the
 * passes either have not yet changed it, or can no longer reach the corners of an interface cell.
 *
 * Behind a wall the colour is continued so that its contours meet the wall at the contact angle.
 */

import { doubles, integers, type Shapes } from "../../kernel/arena.js";
import { byLayer, type Stage } from "../../kernel/slabs.js";
import { type Axis, directionOf, OPPOSITE, Q, triple } from "../../lattice.js";
import { CellLists } from "../../state/layers.js";
import type { Surface } from "../../state/surface.js";
import { cellOf } from "../stream.js";
import { Wetting } from "./wetting.js";

const PASSES = 4;

/** The link to the cell on the upper side of each axis. */
export const UPPER: readonly number[] = [0, 1, 2].map((axis) => directionOf(triple((a) => (a === axis ? -1 : 0))));

export function smoothingShapes(cells: number, layers: number): Shapes {
  const field = { type: "f64", length: cells } as const;
  return {
    ...CellLists.shapes("band", cells, layers),
    grown0End: { type: "i32", length: layers, holds: "list ends" },
    grown1End: { type: "i32", length: layers, holds: "list ends" },
    inBand: { type: "i32", length: cells },
    smooth0: field,
    smooth1: field,
  };
}

/** Stages that list the cells within two of the interface: first within each layer, then twice across the layers. */
function bandStages(surface: Surface, band: CellLists): Stage[] {
  const { links, boundary, around, domain } = surface;
  const inBand = integers(domain.arena, "inBand");
  const grownEnd = ["grown0End", "grown1End"].map((name) => integers(domain.arena, name));
  const join = (layer: number, cell: number, time: number): void => {
    if (!band.holds(layer, cell) || inBand[cell] === time + 1) return;
    inBand[cell] = time + 1;
    band.add(layer, cell);
  };
  const grow = (layer: number, from: number, to: number, axis: Axis, time: number): void => {
    for (let k = from; k < to; k++) {
      join(layer, cellOf(links[band.cells[k] * Q + UPPER[axis]]), time);
      join(layer, cellOf(links[band.cells[k] * Q + OPPOSITE[UPPER[axis]]]), time);
    }
  };
  const [fast, middle, slow] = domain.axes;
  const withinLayer = byLayer("tension", ["band", "grown0End"], (layer, time) => {
    band.clear(layer);
    for (let k = boundary.start[layer]; k < boundary.end[layer]; k++) join(layer, boundary.cells[k], time);
    for (const axis of [fast, fast, middle, middle]) grow(layer, band.start[layer], band.end[layer], axis, time);
    grownEnd[0][layer] = band.end[layer];
  });
  const acrossLayers = [0, 1].map((round) =>
    byLayer("tension", ["band", "grown1End", "inBand"], (layer, time) => {
      for (const near of around[layer])
        if (near !== layer) grow(layer, band.start[near], grownEnd[round][near], slow, time);
      if (round === 0) grownEnd[1][layer] = band.end[layer];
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
    this.inBand = integers(surface.domain.arena, "inBand");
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
  const { arena, resolvedAxes } = surface.domain;
  const band = new CellLists(surface.domain, "band");
  const stages = bandStages(surface, band);
  let smoothed = surface.colour;
  for (let n = 0; n < PASSES * resolvedAxes.length; n++) {
    const name = `smooth${n % 2}`;
    const pass = new Pass(surface, band, resolvedAxes[n % resolvedAxes.length], smoothed, doubles(arena, name));
    stages.push({ name: "tension", shares: [name], run: (first, last, time) => pass.run(first, last, time) });
    smoothed = doubles(arena, name);
  }
  const inBand = integers(arena, "inBand");
  return { stages, smoothedAt: (cell, time) => (inBand[cell] === time + 1 ? smoothed : surface.colour)[cell] };
}
