/** Lists of cells and running totals, kept layer by layer in shared memory, so that any thread can take any layer. */

import { type Declared, view } from "./arrays.js";
import type { Domain } from "./domain.js";

/** A layer's list lies in `cells` from the layer's first cell number up to `end[layer]`. */
export class CellLists {
  readonly cells: Int32Array;
  readonly start: Int32Array;
  readonly end: Int32Array;

  constructor(domain: Domain, list: Declared<"i32">) {
    this.cells = view(domain, list);
    this.start = domain.layerStart;
    this.end = this.cells.subarray(domain.stride);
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
}

/** One number for each layer of the whole grid. Its total is summed in order, and so does not depend on the slabs. */
export class Tally {
  private readonly values: Float64Array;
  private readonly offset: number;

  constructor(domain: Domain, tally: Declared<"f64">) {
    this.values = view(domain, tally);
    this.offset = domain.layerOffset;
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
