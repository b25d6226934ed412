/** Lists of cells and running totals, kept layer by layer in shared memory, so that any thread can take any layer. */

import { doubles, integers, type Shapes } from "../kernel/arena.js";
import type { Domain } from "./domain.js";

/** For each layer, the distinct layers whose cells it can be linked to: the one before, itself, and the one after. */
export function layersAround({ layerStart, wraps }: Domain): number[][] {
  const count = layerStart.length - 1;
  return Array.from({ length: count }, (_, layer) => {
    const near = [layer - 1, layer, layer + 1].map((other) => (wraps ? (other + count) % count : other));
    return [...new Set(near.filter((other) => other >= 0 && other < count))];
  });
}

/** A layer's list lies in `cells` from the layer's first cell number up to `end[layer]`. */
export class CellLists {
  readonly cells: Int32Array;
  readonly start: Int32Array;
  readonly end: Int32Array;

  constructor({ arena, layerStart }: Domain, name: string) {
    this.cells = integers(arena, name);
    this.start = layerStart;
    this.end = integers(arena, `${name}End`);
  }

  static shapes(name: string, cells: number, layers: number): Shapes {
    return {
      [name]: { type: "i32", length: cells, holds: "lists" },
      [`${name}End`]: { type: "i32", length: layers, holds: "list ends" },
    };
  }

  clear(layer: number): void {
    this.end[layer] = this.start[layer];
  }

  add(layer: number, cell: number): void {
    this.cells[this.end[layer]++] = cell;
  }

  size(layer: number): number {
    return Math.max(0, this.end[layer] - this.start[layer]);
  }

  holds(layer: number, cell: number): boolean {
    return cell >= this.start[layer] && cell < this.start[layer + 1];
  }
}

/** One number for each layer of the whole grid. Its total is summed in order, and so does not depend on the slabs. */
export class Tally {
  private readonly values: Float64Array;
  private readonly offset: number;

  constructor({ arena, layerOffset }: Domain, name: string) {
    this.values = doubles(arena, name);
    this.offset = layerOffset;
  }

  static shapes(names: readonly string[], allLayers: number): Shapes {
    return Object.fromEntries(names.map((name) => [name, { type: "f64", length: allLayers, holds: "tally" }]));
  }

  get(layer: number): number {
    return this.values[layer + this.offset];
  }

  set(layer: number, value: number): void {
    this.values[layer + this.offset] = value;
  }

  add(layer: number, value: number): void {
    this.values[layer + this.offset] += value;
  }

  total(): number {
    let total = 0;
    for (let layer = 0; layer < this.values.length; layer++) total += this.values[layer];
    return total;
  }
}
