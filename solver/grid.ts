/**
 * Where cells lie in memory. A site is any position of the grid; a cell is a site that is not solid. Cells are numbered
 * along a long axis first, so that vectors are full, and last along the axis whose layers are shared out as slabs.
 */
import { InputError } from "./errors.js";
import { requireMemory } from "./kernel/arena.js";
import { AXES, type Axis, type Triple, triple } from "./lattice.js";
import { FACE_NAMES, type Face, facesOf, type Problem } from "./problem.js";

/** For one process. A link holds a cell's number in 26 bits. */
export const MOST_CELLS: number = 2 ** 26;
export const MOST_SITES: number = 2 ** 30;

type Shape = Pick<Problem, "cells" | "boundaries" | "solid" | "liquid" | "medium">;

const LONG = 32;

/** How often the liquid starts or ends along 64 lines that run along an axis. */
function crossings({ cells, liquid }: Shape, axis: Axis): number {
  let count = 0;
  for (let line = 0; liquid && line < 64; line++) {
    const across = (a: Axis): number =>
      Math.floor((cells[a] * ((a === (axis + 1) % 3 ? line >> 3 : line & 7) + 0.5)) / 8);
    const wet = Array.from(
      { length: cells[axis] },
      (_, k) => liquid(triple((a) => (a === axis ? k : across(a)) + 0.5)) > 0.5,
    );
    count += wet.filter((isWet, k) => k > 0 && isWet !== wet[k - 1]).length;
  }
  return count;
}

/**
 * The axes from fastest to slowest. Rows that lie along a free surface keep its cells in the same cache lines, which
 * makes them several times cheaper. Solids and media may come from images, which are read along z, so z then stays last.
 */
export function storageOrder(shape: Shape): readonly [Axis, Axis, Axis] {
  const { cells, solid, medium } = shape;
  const candidates = AXES.filter(
    (axis) => cells[axis] >= LONG && (axis < 2 || !(solid || typeof medium === "function")),
  );
  const costs = AXES.map((axis) => (candidates.length > 1 && candidates.includes(axis) ? crossings(shape, axis) : 0));
  const fast = candidates.toSorted((a, b) => costs[a] - costs[b])[0] ?? AXES.toSorted((a, b) => cells[b] - cells[a])[0];
  const [low, high] = AXES.filter((axis) => axis !== fast);
  return cells[high] >= Math.min(LONG, cells[low]) ? [fast, low, high] : [fast, high, low];
}

/** What can be refused before anything is read or allocated. */
export function checkShape(shape: Shape): void {
  const [{ cells }, faces] = [shape, facesOf(shape)];
  if (!cells.every((n) => Number.isInteger(n) && n > 0))
    throw new InputError("grid.cells must be three positive whole numbers.");
  if (cells[0] * cells[1] * cells[2] > 2 ** 36)
    throw new InputError(`grid.cells is ${cells.join(" × ")}; the limit is 4096³ in all. Use fewer cells.`);
  for (const [index, face] of faces.entries()) {
    if (face !== "periodic" || faces[index ^ 1] === "periodic") continue;
    const [periodic, other] = [FACE_NAMES[index], FACE_NAMES[index ^ 1]];
    throw new InputError(
      `boundaries.${periodic} is periodic (the default) but boundaries.${other} is not. Make both periodic, or neither.`,
    );
  }
}

function requireAtMost(count: number, limit: number, what: string): void {
  if (count <= limit) return;
  const [given, most] = [count, limit].map((n) => n.toLocaleString("en"));
  throw new InputError(`grid.cells gives ${given} ${what}; one process holds at most ${most}. Use fewer cells.`);
}

export class Grid {
  readonly cells: Triple;
  readonly faces: readonly Face[];
  readonly axes: readonly [Axis, Axis, Axis];
  /** The distance in sites between neighbours along x, y and z. */
  readonly strides: number[] = [];
  readonly layers: number;
  /** The first cell of each layer, and at the end the number of cells. */
  readonly layerStart: Int32Array;
  private readonly numbers?: Int32Array;

  constructor(shape: Shape) {
    this.cells = shape.cells;
    this.faces = facesOf(shape);
    checkShape(shape);
    this.axes = storageOrder(shape);
    const [fast, middle, slow] = this.axes;
    this.layers = this.cells[slow];
    this.strides[fast] = 1;
    this.strides[middle] = this.cells[fast];
    this.strides[slow] = this.cells[fast] * this.cells[middle];
    const sites = this.strides[slow] * this.layers;
    requireAtMost(sites, shape.solid ? MOST_SITES : MOST_CELLS, "cells");
    this.layerStart = Int32Array.from({ length: this.layers + 1 }, (_, layer) => layer * this.strides[slow]);
    if (!shape.solid) return;

    requireMemory(4 * sites, "The index of this grid");
    const numbers = new Int32Array(sites);
    const { solid } = shape;
    let count = 0;
    for (let layer = 0; layer < this.layers; layer++) {
      this.forEachSite(layer, (site, centre) => {
        numbers[site] = solid(centre) ? -1 : count++;
      });
      this.layerStart[layer + 1] = count;
      requireAtMost(count, MOST_CELLS, "or more cells that are not solid");
    }
    if (count < sites) this.numbers = numbers;
  }

  get cellCount(): number {
    return this.layerStart[this.layers];
  }

  get hasSolids(): boolean {
    return this.numbers !== undefined;
  }

  get indexBytes(): number {
    return this.numbers?.byteLength ?? 0;
  }

  /** Whether the axis is one periodic cell thick, so that nothing varies along it. */
  isThin(axis: Axis): boolean {
    return this.cells[axis] === 1 && this.faces[2 * axis] === "periodic";
  }

  /** The coordinate that a position just beyond a periodic face stands for. */
  wrap(axis: Axis, coordinate: number): number {
    return (coordinate + this.cells[axis]) % this.cells[axis];
  }

  /** What a coordinate adds to a site's number. */
  offset(axis: Axis, coordinate: number): number {
    return coordinate * this.strides[axis];
  }

  /** The coordinates of a layer's first site. */
  layerOrigin(layer: number): [number, number, number] {
    const at: [number, number, number] = [0, 0, 0];
    at[this.axes[2]] = layer;
    return at;
  }

  /** The cell at a site, or −1 in a solid. */
  cellAtSite(site: number): number {
    return this.numbers ? this.numbers[site] : site;
  }

  cellAt(x: number, y: number, z: number): number {
    return this.cellAtSite(this.offset(0, x) + this.offset(1, y) + this.offset(2, z));
  }

  /** In the order of their numbers. */
  forEachCell(visit: (cell: number, centre: Triple) => void, first = 0, last: number = this.layers): void {
    for (let layer = first; layer < last; layer++) {
      this.forEachSite(layer, (site, centre) => {
        const cell = this.cellAtSite(site);
        if (cell >= 0) visit(cell, centre);
      });
    }
  }

  private forEachSite(layer: number, visit: (site: number, centre: Triple) => void): void {
    const [fast, middle, slow] = this.axes;
    const at = this.layerOrigin(layer);
    let site = layer * this.strides[slow];
    for (at[middle] = 0; at[middle] < this.cells[middle]; at[middle]++) {
      for (at[fast] = 0; at[fast] < this.cells[fast]; at[fast]++)
        visit(site++, [at[0] + 0.5, at[1] + 0.5, at[2] + 0.5]);
    }
  }
}
