/** Runs stages on a slab of layers, with a seam after each. Nothing here knows what is on the other side of a seam. */

export interface Stage {
  readonly name: string;
  /** The arrays that it writes and that later stages read across a seam. */
  readonly shares: readonly string[];
  /** Works on the layers from `first` up to `last`. It may read what earlier stages left in the two layers beside them. */
  run(first: number, last: number, time: number): void;
}

export function byLayer(name: string, shares: readonly string[], run: (layer: number, time: number) => void): Stage {
  return {
    name,
    shares,
    run(first, last, time) {
      for (let layer = first; layer < last; layer++) run(layer, time);
    },
  };
}

export interface Slab {
  readonly first: number;
  readonly last: number;
  /** Returns when every slab has finished the stage, and its results can be read across the seam. */
  seam(stage: Stage, time: number): void;
}

export function runStages(stages: readonly Stage[], slab: Slab, time: number, steps: number): void {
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
