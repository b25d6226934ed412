/**
 * The grid turns coordinates into cell numbers. A site is any position; a cell is a site that is not solid. Cells are numbered
 * along a long axis first, so that vectors are full, and last along the axis whose layers are shared out as slabs.
 */

import { InputError } from "../errors.js";
import { ALONE, gather, type Ranks, shareOf } from "../kernel/ranks.js";
import { balance } from "../kernel/slabs.js";
import { AXES, type Axis, type Triple, triple } from "../lattice.js";
import { FACE_NAMES, type Face, type Field, facesOf, type Problem } from "../problem.js";
import { type Opening, openingsOf } from "./openings.js";

/** For one process. A link holds a cell's number in 26 bits. */
const MOST_CELLS = 2 ** 26;
export const MOST_SITES: number = 2 ** 30;
const LONG = 32;

type Shape = Omit<Problem, "viscosity">;
export type Visit = (cell: number, centre: Triple) => void;

/** How often the liquid starts or ends along 64 lines that run along an axis. */
function crossings({ cells, liquid }: Shape, axis: Axis): number {
  let count = 0;
  for (let line = 0; liquid && line < 64; line++) {
    const centre = triple(
      (a) => Math.floor((cells[a] * ((a === (axis + 1) % 3 ? line >> 3 : line & 7) + 0.5)) / 8) + 0.5,
    );
    const wet = Array.from(
      { length: cells[axis] },
      (_, k) => liquid(triple((a) => (a === axis ? k + 0.5 : centre[a]))) > 0.5,
    );
    count += wet.filter((isWet, k) => k > 0 && isWet !== wet[k - 1]).length;
  }
  return count;
}

/**
 * The axes from fastest to slowest. Rows that lie along a free surface keep its cells in the same cache lines, which
 * makes them several times cheaper. Solids and media may come from images, which are read along z, so z then stays last.
 */
function storageOrder(shape: Shape): readonly [Axis, Axis, Axis] {
  const { cells, solid, medium } = shape;
  const mayBeImage = solid || typeof medium === "function";
  const candidates = AXES.filter((axis) => cells[axis] >= LONG && (axis < 2 || !mayBeImage));
  const costs = AXES.map((axis) => (candidates.length > 1 && candidates.includes(axis) ? crossings(shape, axis) : 0));
  const fast = candidates.toSorted((a, b) => costs[a] - costs[b])[0] ?? AXES.toSorted((a, b) => cells[b] - cells[a])[0];
  const [low, high] = AXES.filter((axis) => axis !== fast);
  return cells[high] >= Math.min(LONG, cells[low]) ? [fast, low, high] : [fast, high, low];
}

function requireAtMost(count: number, limit: number, what: string): void {
  if (count <= limit) return;
  const [given, most] = [count, limit].map((n) => n.toLocaleString("en"));
  const remedy = "Use fewer cells, or more MPI ranks.";
  throw new InputError(`grid.cells gives ${given} ${what}; one process holds at most ${most}. ${remedy}`);
}

export class Grid {
  readonly cells: Triple;
  readonly faces: readonly Face[];
  readonly openings: readonly Opening[];
  readonly axes: readonly [Axis, Axis, Axis];
  /** The distance in sites between neighbours along x, y and z. */
  readonly strides: number[] = [];
  /** The layers held here: this rank's own, from `first` up to `last`, and a ghost beside each neighbouring rank. */
  readonly layers: number;
  readonly first: number;
  readonly last: number;
  /** Which layer of the whole grid layer 0 is. A ghost across a periodic face is −1. */
  readonly layerOffset: number;
  /** The ranks before and after this one; −1 for none. */
  readonly neighbours: readonly [number, number];
  /** The first cell of each layer, and at the end the number of cells. */
  readonly layerStart: Int32Array;
  readonly cellCount: number;
  readonly allLayers: number;
  /** Whether the last layer here is linked to the first. */
  readonly wraps: boolean;
  /** The axes but those that are one periodic cell thick, along which nothing varies. */
  readonly realAxes: Axis[];
  readonly hasSolids: boolean;
  readonly indexBytes: number;
  /** The cell at each site, where there are solids. */
  readonly numbers?: Int32Array;

  constructor(
    readonly shape: Shape,
    readonly ranks: Ranks = ALONE,
  ) {
    [this.cells, this.faces, this.openings] = [shape.cells, facesOf(shape), openingsOf(shape)];
    this.axes = storageOrder(shape);
    const [[fast, middle, slow], { cells, faces, strides }, { rank, size }] = [this.axes, this, ranks];
    [strides[fast], strides[middle], strides[slow]] = [1, cells[fast], cells[fast] * cells[middle]];
    this.realAxes = AXES.filter((axis) => cells[axis] > 1 || faces[2 * axis] !== "periodic");
    [this.allLayers, this.wraps] = [cells[slow], size === 1 && faces[2 * slow] === "periodic"];

    const [bounds, isRing] = [this.slabsOfRanks(shape), size > 1 && faces[2 * slow] === "periodic"];
    const neighbour = (other: number): number => (isRing ? (other + size) % size : other < size ? other : -1);
    this.neighbours = [neighbour(rank - 1), neighbour(rank + 1)];
    this.first = Number(this.neighbours[0] >= 0);
    this.last = this.first + bounds[rank + 1] - bounds[rank];
    this.layers = this.last + Number(this.neighbours[1] >= 0);
    this.layerOffset = bounds[rank] - this.first;

    const sites = strides[slow] * this.layers;
    requireAtMost(sites, shape.solid ? MOST_SITES : MOST_CELLS, "cells");
    this.layerStart = Int32Array.from({ length: this.layers + 1 }, (_, layer) => layer * strides[slow]);
    if (shape.solid) this.numbers = this.numberCells(shape.solid, sites);
    this.cellCount = this.layerStart[this.layers];
    [this.hasSolids, this.indexBytes] = [this.numbers !== undefined, this.numbers?.byteLength ?? 0];
  }

  /** The cells that this rank owns, from min up to max. */
  get ownedBox(): { min: Triple; max: Triple } {
    const along = (layer: number, otherwise: Triple): Triple =>
      triple((axis) => (axis === this.axes[2] ? layer + this.layerOffset : otherwise[axis]));
    return { min: along(this.first, [0, 0, 0]), max: along(this.last, this.cells) };
  }

  owns(position: Triple): boolean {
    const layer = position[this.axes[2]] - this.layerOffset;
    return layer >= this.first && layer < this.last;
  }

  /** What a cell meets on leaving through one of its sides: nothing within the grid, or a face, or an opening's number. */
  borderAt(side: number, at: ArrayLike<number>): Extract<Face, string> | number | undefined {
    const { glueLine, patches = [] } = this.shape;
    const [axis, isHigh] = [side >> 1, side & 1];
    const [plane, count] = [at[axis] + isHigh, this.openings.length];
    if (glueLine?.axis === axis && glueLine.at === (plane + this.cells[axis]) % this.cells[axis])
      return count - 1 - isHigh;
    if (isHigh ? plane < this.cells[axis] : plane > 0) return undefined;
    const patch = patches.findIndex(({ face, covers }) => face === FACE_NAMES[side] && covers(this.centreOf(at)));
    if (patch >= 0) return count - (glueLine ? 2 : 0) - patches.length + patch;
    const face = this.faces[side];
    return typeof face === "string" ? face : this.openings.findIndex((opening) => opening.side === side);
  }

  centreOf(at: ArrayLike<number>): Triple {
    return triple((axis) => ((at[axis] + this.cells[axis]) % this.cells[axis]) + 0.5);
  }

  /** The coordinate that a position just beyond a periodic face is found at. Between ranks, that is a ghost layer. */
  wrap(axis: Axis, coordinate: number): number {
    return axis === this.axes[2] && this.ranks.size > 1
      ? coordinate
      : (coordinate + this.cells[axis]) % this.cells[axis];
  }

  /** What a coordinate adds to a site's number. */
  offset(axis: Axis, coordinate: number): number {
    return (axis === this.axes[2] ? coordinate - this.layerOffset : coordinate) * this.strides[axis];
  }

  /** The coordinates of a layer's first site. */
  layerOrigin(layer: number): [number, number, number] {
    return [...triple((axis) => (axis === this.axes[2] ? layer + this.layerOffset : 0))];
  }

  /** The cell at a site; −1 in a solid, and beyond the layers held here. */
  cellAtSite(site: number): number {
    if (this.numbers) return this.numbers[site] ?? -1;
    return site >= 0 && site < this.layerStart[this.layers] ? site : -1;
  }

  cellAt(x: number, y: number, z: number): number {
    return this.cellAtSite(this.offset(0, x) + this.offset(1, y) + this.offset(2, z));
  }

  /** This rank's own cells, or those of the given layers, in the order of their numbers. */
  forEachCell(visit: Visit, first: number = this.first, last: number = this.last): void {
    for (let layer = first; layer < last; layer++) {
      let site = layer * this.strides[this.axes[2]];
      this.forEachCentre(layer + this.layerOffset, (centre) => {
        const cell = this.cellAtSite(site++);
        if (cell >= 0) visit(cell, centre);
      });
    }
  }

  /** `plane` is a layer of the whole grid. */
  private forEachCentre(plane: number, visit: (centre: Triple) => void): void {
    const [fast, middle, slow] = this.axes;
    const at = [0, 0, 0];
    at[slow] = (plane + this.allLayers) % this.allLayers;
    for (at[middle] = 0; at[middle] < this.cells[middle]; at[middle]++) {
      for (at[fast] = 0; at[fast] < this.cells[fast]; at[fast]++) visit([at[0] + 0.5, at[1] + 0.5, at[2] + 0.5]);
    }
  }

  /** Each rank counts the cells of an even share of the layers, and the slabs are then cut to equal counts. */
  private slabsOfRanks({ solid }: Shape): number[] {
    const { ranks, allLayers } = this;
    if (ranks.size === 1) return [0, allLayers];
    const fault = `grid.cells has ${allLayers} layer(s) to share out, too few for ${ranks.size} ranks. Use fewer ranks.`;
    if (allLayers < Math.max(3, ranks.size)) throw new InputError(fault);
    const counts = shareOf(ranks, allLayers).map((plane) => {
      let count = 1;
      if (solid) this.forEachCentre(plane, (centre) => solid(centre) || count++);
      return count;
    });
    const before = [0];
    for (const count of gather(ranks, counts).flat()) before.push(before[before.length - 1] + count);
    return balance(before, ranks.size);
  }

  private numberCells(solid: Field<boolean>, sites: number): Int32Array | undefined {
    const numbers = new Int32Array(sites);
    let [site, count] = [0, 0];
    for (let layer = 0; layer < this.layers; layer++) {
      this.forEachCentre(layer + this.layerOffset, (centre) => {
        numbers[site++] = solid(centre) ? -1 : count++;
      });
      this.layerStart[layer + 1] = count;
      requireAtMost(count, MOST_CELLS, "or more cells that are not solid");
    }
    return count < sites ? numbers : undefined;
  }
}
