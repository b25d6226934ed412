/** Runs stages on a slab of layers, with a seam after each. Nothing here knows what is on the other side of a seam. */

/** All that is known here of an array that crosses a seam. */
export type Shared = { readonly name: string };
export type Strips = { readonly count: number; readonly band: number };

export interface Stage {
  readonly name: string;
  /** The arrays that it writes and that later stages read across a seam. */
  readonly shares: readonly Shared[];
  /** For a job of this one stage: how many steps may share one pass through memory. */
  readonly stepsPerPass?: number;
  /** Where a few layers do not fit in the cache: each is cut into `count` strips, and `band` of them share a pass. */
  readonly strips?: Strips & { run(layer: number, from: number, to: number, time: number): void };
  readonly run: Work;
}

/** Works on the layers from `first` up to `last`. It may read what earlier stages left in the two layers beside them. */
export type Work = (first: number, last: number, time: number) => void;

type Piece = Work | undefined | false;

/** Pieces of work that need no seam between them. */
export function inTurn(...pieces: Piece[]): Work {
  const needed = pieces.filter((piece) => typeof piece === "function");
  return (first, last, time) => {
    for (let n = 0; n < needed.length; n++) needed[n](first, last, time);
  };
}

export function stage(name: string, shares: readonly Shared[], ...pieces: Piece[]): Stage {
  return { name, shares, run: inTurn(...pieces) };
}

export interface Slab {
  readonly first: number;
  readonly last: number;
  /** The number of layers in the thinnest of all slabs. */
  readonly thinnest: number;
  /** Returns when every slab has finished the stage, and its results can be read across the seam. */
  seam(stage: Stage, time: number): void;
}

/**
 * Several steps in one pass, while the layers are still in cache. Step d follows one layer behind step d − 1 and keeps
 * d layers clear of each end. The wedges that this leaves at the ends are then filled step by step, with seams between.
 * Every cell sees the same values as in plain stepping, so the bits are the same.
 */
function runBlocked(stage: Stage, slab: Slab, time: number, steps: number): void {
  const { first, last } = slab;
  const { strips } = stage;
  const bands = strips ? Math.floor(strips.count / strips.band) : 1;
  for (let band = 0; band < bands; band++) {
    for (let front = first; front < last; front++) {
      for (let d = 0; d < steps && front - d >= first + d; d++) {
        if (!strips) {
          stage.run(front - d, front - d + 1, time + d);
          continue;
        }
        // Step d lags d strips too. The first band keeps clear of its end, which may be periodic, and the last fills it.
        const isLast = band === bands - 1;
        const from = band === 0 ? d : band * strips.band - d;
        strips.run(front - d, from, isLast ? strips.count : (band + 1) * strips.band - d, time + d);
        if (isLast && d > 0) strips.run(front - d, 0, d, time + d);
      }
    }
  }
  slab.seam(stage, time);
  for (let d = 1; d < steps; d++) {
    stage.run(first, first + d, time + d);
    stage.run(last - d, last, time + d);
    slab.seam(stage, time + d);
  }
}

export function runStages(stages: readonly Stage[], slab: Slab, time: number, steps: number): void {
  const depth = Math.min(stages[0].stepsPerPass ?? 1, slab.thinnest >> 1);
  if (stages.length === 1 && depth > 1) {
    for (let done = 0; done < steps; done += depth)
      runBlocked(stages[0], slab, time + done, Math.min(depth, steps - done));
    return;
  }
  for (let now = time; now < time + steps; now++) {
    for (let n = 0; n < stages.length; n++) {
      stages[n].run(slab.first, slab.last, now);
      slab.seam(stages[n], now);
    }
  }
}

/** Cuts layers into slabs of about equal work, given the work before each layer and, last, the whole. */
export function balance(workBefore: ArrayLike<number>, slabs: number): number[] {
  const layers = workBefore.length - 1;
  const bounds = [0];
  for (let slab = 1; slab < slabs; slab++) {
    const wanted = workBefore[0] + ((workBefore[layers] - workBefore[0]) * slab) / slabs;
    let cut = bounds[slab - 1] + 1;
    while (cut < layers - (slabs - slab) && workBefore[cut] + workBefore[cut + 1] < 2 * wanted) cut++;
    bounds.push(cut);
  }
  return [...bounds, layers];
}
