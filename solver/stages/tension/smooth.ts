/**
 * The colour, smoothed four times within two links of the interface. A pass gives ¼ to the cell and 1/16 to each of its
 * twelve diagonal neighbours, which is (¼, ½, ¼) along both axes of any plane, and prefers no order of the axes.
 *
 * Behind a wall the colour is continued so that its contours meet the wall at the contact angle.
 */

import { sum } from "../../kernel/expression.js";
import { byLayer, eachLayer, joined, type Stage } from "../../kernel/slabs.js";
import { AXES, directionOf, OPPOSITE, Q, triple, VELOCITIES } from "../../lattice.js";
import { cellList, type Declared, declare, field, table, view } from "../../state/arrays.js";
import type { Domain } from "../../state/domain.js";
import { CellLists } from "../../state/layers.js";
import { SURFACE, type Surface, WALLED } from "../../state/surface.js";
import { fieldAt, overList, pathTo } from "../stream/gather.js";
import { cellOf } from "../stream/index.js";
import { FLANKS } from "../stream/links.js";
import { Wetting } from "./wetting.js";

const [PASSES, FIRST_DIAGONAL] = [4, 7];

/** The link to the cell on the upper side of each axis. */
export const UPPER: readonly number[] = [0, 1, 2].map((axis) => directionOf(triple((a) => (a === axis ? -1 : 0))));

export const SMOOTHING = declare({
  band: cellList,
  /** The band as it stood after its first round of growth, and those of its cells that have a wall or an opening. */
  grown: cellList,
  rim: cellList,
  inBand: field("u8"),
  /** 1 once a layer has its band. */
  hasBand: table("u8", ({ layers }) => layers),
  /** The passes write to these by turns. Outside the band both hold the plain colour. */
  smooth0: field("f64"),
  smooth1: field("f64"),
});

/** Stages that list the cells within two links of the interface, anew in the layers near which it has moved. */
function bandStages(surface: Surface): Stage[] {
  const { links, colour, boundary, around, domain } = surface;
  const [band, grown, rim] = [SMOOTHING.band, SMOOTHING.grown, SMOOTHING.rim].map(
    (list) => new CellLists(domain, list),
  );
  const [inBand, hasBand, changed] = [
    view(domain, SMOOTHING.inBand),
    view(domain, SMOOTHING.hasBand),
    view(domain, SURFACE.changed),
  ];
  const [smooth0, smooth1] = [view(domain, SMOOTHING.smooth0), view(domain, SMOOTHING.smooth1)];

  function isStale(layer: number): boolean {
    let count = 1 - hasBand[layer];
    for (let near = layer - 2; near <= layer + 2; near++)
      count += changed[(near + domain.layerOffset + 3 * changed.length) % changed.length];
    return count > 0;
  }

  function grow(layer: number, { cells, start, end }: CellLists): void {
    const [low, high] = [band.start[layer], band.start[layer + 1]];
    for (const near of around[layer]) {
      for (let k = start[near], to = end[near]; k < to; k++) {
        for (let link = cells[k] * Q, last = link + Q; link < last; link++) {
          const cell = cellOf(links[link]);
          if (cell < low || cell >= high || inBand[cell]) continue;
          inBand[cell] = 1;
          band.add(layer, cell);
        }
      }
    }
  }

  const first = byLayer("tension", [SMOOTHING.grown], (layer) => {
    if (!isStale(layer)) return;
    if (!hasBand[layer])
      for (let cell = band.start[layer]; cell < band.start[layer + 1]; cell++)
        smooth0[cell] = smooth1[cell] = colour[cell];
    for (let k = band.start[layer]; k < band.end[layer]; k++) {
      const cell = band.cells[k];
      inBand[cell] = 0;
      smooth0[cell] = smooth1[cell] = colour[cell];
    }
    for (const list of [band, grown, rim]) list.clear(layer);
    grow(layer, boundary);
    for (let k = band.start[layer]; k < band.end[layer]; k++) grown.add(layer, band.cells[k]);
  });
  const second = byLayer("tension", [], (layer) => {
    if (!isStale(layer)) return;
    hasBand[layer] = 1;
    grow(layer, grown);
    for (let k = band.start[layer]; k < band.end[layer]; k++)
      if (surface.traits[band.cells[k]] & WALLED) rim.add(layer, band.cells[k]);
  });
  return [first, second];
}

/** A pass for cells whose links all lead to cells. */
function plainPass(domain: Domain, source: Declared, target: Declared): Stage["run"] {
  const diagonals = VELOCITIES.slice(FIRST_DIAGONAL).map((c) => fieldAt(source, pathTo(domain, c)).value);
  return overList(domain, SMOOTHING.band, [
    fieldAt(target).store(fieldAt(source).value.over(4).plus(sum(diagonals).over(16))),
  ]);
}

/** The pass for the others, at walls and openings. */
class RimPass {
  private readonly rim: CellLists;
  private readonly wetting: Wetting;

  constructor(
    private readonly surface: Surface,
    private readonly source: Float64Array,
    private readonly target: Float64Array,
  ) {
    this.rim = new CellLists(surface.domain, SMOOTHING.rim);
    this.wetting = new Wetting(surface.domain);
  }

  run = (layer: number): void => {
    const { rim, source, target } = this;
    for (let k = rim.start[layer]; k < rim.end[layer]; k++) {
      const cell = rim.cells[k];
      let sum = 0;
      for (let i = FIRST_DIAGONAL; i < Q; i++) sum += this.beyond(cell, i);
      target[cell] = source[cell] / 4 + sum / 16;
    }
  };

  /** A diagonal that meets a flat side sees the cell beside this one, as in a mirror. */
  private beyond(cell: number, i: number): number {
    const { surface, wetting } = this;
    const link = surface.links[cell * Q + i];
    const one = surface.links[cell * Q + FLANKS[i][0]];
    const other = surface.links[cell * Q + FLANKS[i][1]];
    if (surface.isFed(cell) && (wetting.isSource(one) || wetting.isSource(other))) return 1;
    if (link >= 0) return this.source[cellOf(link)];
    const colour = this.source[one >= 0 === other >= 0 ? cell : cellOf(Math.max(one, other))];
    const slope = this.slopeAlong(cell, FLANKS[i][0]) + this.slopeAlong(cell, FLANKS[i][1]);
    return wetting.colourBehind(colour, slope);
  }

  /** Of the colour along the wall that an axis link meets; 0 if there is none, or the grid is one cell thick there. */
  private slopeAlong(cell: number, i: number): number {
    const { links, domain } = this.surface;
    const normal = AXES[(i - 1) >> 1];
    if (!this.wetting.isWall(links[cell * Q + i]) || !domain.resolvedAxes.includes(normal)) return 0;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (axis === normal) continue;
      const up = links[cell * Q + UPPER[axis]];
      const down = links[cell * Q + OPPOSITE[UPPER[axis]]];
      const difference = this.source[up >= 0 ? cellOf(up) : cell] - this.source[down >= 0 ? cellOf(down) : cell];
      squared += difference * difference * (up >= 0 && down >= 0 ? 0.25 : 1);
    }
    return Math.sqrt(squared);
  }
}

/** The last pass leaves its result in `smooth1`. */
export function createSmoothing(surface: Surface): Stage[] {
  const { domain } = surface;
  const passes = Array.from({ length: PASSES }, (_, n) => {
    const [before, target] =
      (PASSES - n) % 2 ? [SMOOTHING.smooth0, SMOOTHING.smooth1] : [SMOOTHING.smooth1, SMOOTHING.smooth0];
    const source = n === 0 ? SURFACE.colour : before;
    const atRim = new RimPass(surface, view(domain, source), view(domain, target));
    return joined("tension", [target], plainPass(domain, source, target), eachLayer(atRim.run));
  });
  return [...bandStages(surface), ...passes];
}
