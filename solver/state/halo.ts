/**
 * The seam between ranks. Each rank holds a ghost copy of the layer on either side of its slab; after a stage, what
 * that stage shares is sent from each end of the slab to the neighbour's ghost. Threads need none of this: for them
 * the layers beside a slab are the real ones.
 */

import { bytesIn, type Reals } from "../kernel/arena.js";
import type { Exchange } from "../kernel/threads.js";
import { slotsBetween } from "../stages/stream/seam.js";
import type { Grid } from "./grid.js";
import { type Declared, type Domain, listOf, view } from "./index.js";

const NOTHING = new Uint8Array(0);

/** A list of slots, as pairs of a first slot and the number that follow in a row. */
type Runs = Int32Array;
/** One end of the slab. The slots are those of the links that cross it, for even and for odd steps. */
type End = Record<"rank" | "own" | "ghost" | "links", number> & Record<"incoming" | "outgoing", Runs[]>;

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
  const slots = rank < 0 ? { in: [[], []], out: [[], []] } : slotsBetween(grid, stride, own, ghost);
  return {
    rank,
    own,
    ghost,
    links: slots.in[0].length,
    incoming: slots.in.map(runsOf),
    outgoing: slots.out.map(runsOf),
  };
}

/** The result shares arrays as the step `time` will read them. Those that the problem lacks are passed over. */
export function createHalo(grid: Grid, domain: Domain, arrays: readonly Declared[]): Exchange {
  const [{ precision, stride }, { ranks, neighbours, layerStart, first, last }] = [domain, grid];
  const ends = [
    endOf(grid, stride, neighbours[0], first, first - 1),
    endOf(grid, stride, neighbours[1], last - 1, last),
  ];
  const longest = Math.max(...ends.map(({ links }) => links));
  const [sent, received] = [0, 1].map((): Reals => new (precision === "f64" ? Float64Array : Float32Array)(longest));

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
  function list({ cells, end }: ReturnType<typeof listOf>, from: End, to: End): void {
    const parcelOf = (layer: number): Int32Array => new Int32Array(1 + layerStart[layer + 1] - layerStart[layer]);
    const [offsets, parcel, start] = [
      parcelOf(from.own),
      parcelOf(to.rank < 0 ? to.own : to.ghost),
      layerStart[from.own],
    ];
    for (let k = start; k < end[from.own]; k++) offsets[++offsets[0]] = cells[k] - start;
    pass(from, to, (layer) => (layer === from.own ? offsets : parcel));
    if (to.rank >= 0) end[to.ghost] = layerStart[to.ghost];
    for (let k = 1; k <= parcel[0]; k++) cells[end[to.ghost]++] = layerStart[to.ghost] + parcel[k];
  }

  function tally(values: Float64Array): void {
    const width = values.length / grid.allLayers;
    const own = values.subarray(width * (first + grid.layerOffset), width * (last + grid.layerOffset));
    bytesIn(values).set(Buffer.concat(ranks.allGather(bytesIn(own))));
  }

  function share(array: Declared, time: number): void {
    const { holds, width = 1 } = array;
    const values = view(domain, array);
    if (holds === "tally") tally(values as Float64Array);
    for (const [from, to] of [ends, ends.toReversed()]) {
      if (holds === "populations") populations(values as Reals, from, to, time);
      if (holds === "list") list(listOf(domain, array as Declared<"i32">), from, to);
      if (holds === "field")
        pass(from, to, (layer) => values.subarray(width * layerStart[layer], width * layerStart[layer + 1]));
    }
  }

  return (shared, time) => {
    for (const array of arrays) if (shared.includes(array)) share(array, time);
  };
}
