/**
 * The seam between ranks. Each rank holds a ghost copy of the layer on either side of its slab; after a stage, what
 * that stage shares is sent from each end of the slab to the neighbour's ghost. Threads need none of this: for them
 * the layers beside a slab are the real ones.
 */

import { bytesIn, type Reals } from "../kernel/arena.js";
import type { Exchange } from "../kernel/threads.js";
import { slotsBetween } from "../stages/stream/links.js";
import { type Declared, view } from "./arrays.js";
import type { Domain } from "./domain.js";
import type { Grid } from "./grid.js";
import { CellLists } from "./layers.js";

const NOTHING = new Uint8Array(0);

/** One end of the slab. The slots are those of the links that cross it, for even and for odd steps. */
interface End {
  readonly rank: number;
  readonly own: number;
  readonly ghost: number;
  readonly links: number;
  readonly incoming: Runs[];
  readonly outgoing: Runs[];
}

/** A list of slots, as pairs of a first slot and the number that follow in a row. */
type Runs = Int32Array;

function runsOf(slots: readonly number[]): Runs {
  const runs: number[] = [];
  for (const [k, slot] of slots.entries()) {
    if (k > 0 && slot === slots[k - 1] + 1) runs[runs.length - 1]++;
    else runs.push(slot, 1);
  }
  return Int32Array.from(runs);
}

/** Returns `count`. A short run is not worth a view. */
function copy(source: Reals, from: number, target: Reals, to: number, count: number): number {
  if (count >= 32) target.set(source.subarray(from, from + count), to);
  else for (let k = 0; k < count; k++) target[to + k] = source[from + k];
  return count;
}

function endOf(grid: Grid, stride: number, rank: number, own: number, ghost: number): End {
  const { incoming, outgoing } =
    rank < 0 ? { incoming: [[], []], outgoing: [[], []] } : slotsBetween(grid, stride, own, ghost);
  return {
    rank,
    own,
    ghost,
    links: incoming[0].length,
    incoming: incoming.map(runsOf),
    outgoing: outgoing.map(runsOf),
  };
}

/** The result shares arrays as the step `time` will read them. Those that the problem lacks are passed over. */
export function createHalo(grid: Grid, domain: Domain, arrays: readonly Declared[]): Exchange {
  const { precision, stride } = domain;
  const { ranks, layerStart, first, last } = grid;
  const ends = [
    endOf(grid, stride, grid.neighbours[0], first, first - 1),
    endOf(grid, stride, grid.neighbours[1], last - 1, last),
  ];
  const longest = Math.max(...ends.map(({ links }) => links));
  const [sent, received] = [0, 1].map(
    (): Reals => (precision === "f64" ? new Float64Array(longest) : new Float32Array(longest)),
  );

  function populations(f: Reals, from: End, to: End, time: number): void {
    const [outgoing, incoming] = [from.outgoing[time & 1], to.incoming[time & 1]];
    for (let k = 0, at = 0; k < outgoing.length; k += 2) at += copy(f, outgoing[k], sent, at, outgoing[k + 1]);
    ranks.shift(bytesIn(sent.subarray(0, from.links)), from.rank, bytesIn(received.subarray(0, to.links)), to.rank);
    for (let k = 0, at = 0; k < incoming.length; k += 2) at += copy(received, at, f, incoming[k], incoming[k + 1]);
  }

  /** Sends a part of this end's own layer, and receives that part of the other end's ghost. */
  function pass(from: End, to: End, part: (layer: number) => ArrayBufferView): void {
    const [source, target] = [from.rank >= 0 && part(from.own), to.rank >= 0 && part(to.ghost)];
    ranks.shift(bytesIn(source || NOTHING), from.rank, bytesIn(target || NOTHING), to.rank);
  }

  /** Cells have other numbers on the other rank, so a list travels as its length and offsets into its layer. */
  function list(lists: CellLists, from: End, to: End): void {
    const parcel = new Int32Array(to.rank < 0 ? 0 : 1 + layerStart[to.ghost + 1] - layerStart[to.ghost]);
    pass(from, to, (layer) => {
      if (layer !== from.own) return parcel;
      const offsets = new Int32Array(1 + layerStart[layer + 1] - layerStart[layer]);
      offsets[0] = lists.size(layer);
      for (let k = 0; k < offsets[0]; k++) offsets[1 + k] = lists.cells[layerStart[layer] + k] - layerStart[layer];
      return offsets;
    });
    if (to.rank >= 0) lists.clear(to.ghost);
    for (let k = 1; k <= parcel[0]; k++) lists.add(to.ghost, layerStart[to.ghost] + parcel[k]);
  }

  function tally(values: Float64Array): void {
    const width = values.length / grid.allLayers;
    const own = values.subarray(width * (first + grid.layerOffset), width * (last + grid.layerOffset));
    let at = 0;
    for (const bytes of ranks.allGather(bytesIn(own))) {
      bytesIn(values).set(bytes, at);
      at += bytes.length;
    }
  }

  function share(array: Declared, time: number): void {
    const { holds, width = 1 } = array;
    const values = view(domain, array);
    if (holds === "tally") tally(values as Float64Array);
    for (const [from, to] of [ends, ends.toReversed()]) {
      if (holds === "populations") populations(values as Reals, from, to, time);
      if (holds === "list") list(new CellLists(domain, array as Declared<"i32">), from, to);
      if (holds === "field")
        pass(from, to, (layer) => values.subarray(width * layerStart[layer], width * layerStart[layer + 1]));
    }
  }

  return (shared, time) => {
    for (const array of arrays) if (shared.includes(array)) share(array, time);
  };
}
