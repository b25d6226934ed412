/** Lists of cells and running totals are kept layer by layer in shared memory, so that any thread can take any layer. */

import { type Declared, view } from "./arrays.js";
import type { Domain } from "./domain.js";

/** A layer's list lies in `cells` from `start[layer]`, the layer's first cell number, up to `end[layer]`. */
export function listOf(domain: Domain, list: Declared<"i32">): Record<"cells" | "start" | "end", Int32Array> {
  const cells = view(domain, list);
  return { cells, start: domain.layerStart, end: cells.subarray(domain.stride) };
}

/** A tally has a number for each layer of the whole grid. It is summed in order, and so does not depend on the slabs. */
export function sumOf(tally: Float64Array, first = 0, stride = 1): number {
  let total = 0;
  for (let at = first; at < tally.length; at += stride) total += tally[at];
  return total;
}
