/**
 * The seam between ranks. Each rank holds a ghost copy of the layer on either side of its slab; after a stage, what
 * that stage shares is sent from each end of the slab to the neighbour's ghost. Threads need none of this: for them
 * the layers beside a slab are the real ones.
 */

import { bytesIn, doubles, type Reals, reals, view } from "../kernel/arena.js";
import { Q } from "../lattice.js";
import { cellOf, forEachLinks, incomingSlot, outgoingSlot } from "../stages/stream.js";
import type { Domain } from "./domain.js";
import type { Grid } from "./grid.js";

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

/** Both ranks list the links in the order of the receiving direction and cell. */
function endOf(grid: Grid, stride: number, rank: number, own: number, ghost: number): End {
  const crossing: { link: number; i: number; cell: number }[] = [];
  const isGhost = (cell: number): boolean => cell >= grid.layerStart[ghost] && cell < grid.layerStart[ghost + 1];
  if (rank >= 0) {
    forEachLinks(grid, own, (links, count) => {
      for (let k = 0; k < count; k++) {
        for (let i = 1; i < Q; i++)
          if (isGhost(cellOf(links[i]))) crossing.push({ link: links[i] + 32 * k, i, cell: cellOf(links[0]) + k });
      }
    });
  }
  const slots = (links: typeof crossing, slot: typeof incomingSlot): Runs[] =>
    [0, 1].map((time) => runsOf(links.map(({ link, i, cell }) => slot(link, i, cell, time, stride))));
  return {
    rank,
    own,
    ghost,
    links: crossing.length,
    incoming: slots(
      crossing.toSorted((a, b) => a.i - b.i),
      incomingSlot,
    ),
    outgoing: slots(
      crossing.toSorted((a, b) => (a.link & 31) - (b.link & 31) || a.link - b.link),
      outgoingSlot,
    ),
  };
}

/** The result shares the named arrays, as the step `time` will read them. Names that the arena lacks are passed over. */
export function createHalo(grid: Grid, { arena, stride }: Domain): (names: readonly string[], time: number) => void {
  const { ranks, layerStart, first, last } = grid;
  const ends = [
    endOf(grid, stride, grid.neighbours[0], first, first - 1),
    endOf(grid, stride, grid.neighbours[1], last - 1, last),
  ];
  const longest = Math.max(...ends.map(({ links }) => links));
  const [sent, received] = [0, 1].map(
    (): Reals => (arena.arrays.f.type === "f64" ? new Float64Array(longest) : new Float32Array(longest)),
  );

  function populations(f: Reals, from: End, to: End, time: number): void {
    const [outgoing, incoming] = [from.outgoing[time & 1], to.incoming[time & 1]];
    for (let k = 0, at = 0; k < outgoing.length; k += 2) at += copy(f, outgoing[k], sent, at, outgoing[k + 1]);
    ranks.shift(bytesIn(sent.subarray(0, from.links)), from.rank, bytesIn(received.subarray(0, to.links)), to.rank);
    for (let k = 0, at = 0; k < incoming.length; k += 2) at += copy(received, at, f, incoming[k], incoming[k + 1]);
  }

  function part(name: string, layer: number, end: End): ReturnType<typeof view> {
    const { width = 1, holds } = arena.arrays[name];
    if (end.rank < 0) return view(arena, name).subarray(0, 0);
    return holds === "list ends"
      ? view(arena, name).subarray(layer, layer + 1)
      : view(arena, name).subarray(width * layerStart[layer], width * layerStart[layer + 1]);
  }

  /** Cells have other numbers on the other rank, so lists travel as offsets into their layer. */
  function layer(name: string, from: End, to: End): void {
    const [source, target] = [part(name, from.own, from), part(name, to.ghost, to)];
    const isList = arena.arrays[name].holds !== undefined;
    ranks.shift(
      bytesIn(isList ? (source as Int32Array).map((cell) => cell - layerStart[from.own]) : source),
      from.rank,
      bytesIn(target),
      to.rank,
    );
    for (let k = 0; isList && k < target.length; k++) target[k] += layerStart[to.ghost];
  }

  function tally(values: Float64Array): void {
    let at = 0;
    for (const bytes of ranks.allGather(bytesIn(values.subarray(first + grid.layerOffset, last + grid.layerOffset)))) {
      bytesIn(values).set(bytes, at);
      at += bytes.length;
    }
  }

  return (names, time) => {
    for (const name of names) {
      const holds = arena.arrays[name]?.holds;
      if (holds === "tally") tally(doubles(arena, name));
      if (holds === "tally" || !arena.arrays[name]) continue;
      for (const [from, to] of [ends, ends.toReversed()]) {
        if (holds === "populations") populations(reals(arena, name), from, to, time);
        else layer(name, from, to);
      }
    }
  };
}
