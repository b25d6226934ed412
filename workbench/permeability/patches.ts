/** The pores of one plane of an image, as runs along x, and the connected patches that those make up. */
import type { Volume } from "../formats/images/volume.js";
import { numberSets, unite } from "./sets.js";

export interface Patches {
  readonly values: ArrayLike<number>;
  /** For each run, in order: its first voxel, the voxel after its last, and its patch. */
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly patch: Int32Array;
  readonly count: number;
}

type Runs = Pick<Patches, "from" | "to">;

/** Visits each run of `a` with each run of `b` that it overlaps, once `b` is moved back by `shift` voxels. */
export function forOverlaps(
  a: Runs,
  b: Runs,
  shift: number,
  visit: (ofA: number, ofB: number, voxels: number) => void,
): void {
  for (let i = 0, j = 0; i < a.from.length && j < b.from.length; ) {
    const voxels = Math.min(a.to[i], b.to[j] - shift) - Math.max(a.from[i], b.from[j] - shift);
    if (voxels > 0) visit(i, j, voxels);
    if (a.to[i] < b.to[j] - shift) i++;
    else j++;
  }
}

function runsOf(values: ArrayLike<number>, nx: number, ny: number, isSolid: (voxel: number) => boolean): Runs {
  const from: number[] = [];
  const to: number[] = [];
  for (let k = 0, end = nx; k < nx * ny; end += nx) {
    while (k < end) {
      const first = k;
      const value = values[k++];
      while (k < end && values[k] === value) k++;
      if (isSolid(value)) continue;
      if (first > end - nx && to.length > 0 && to[to.length - 1] === first) to[to.length - 1] = k;
      else {
        from.push(first);
        to.push(k);
      }
    }
  }
  return { from, to };
}

export function patchesOf(volume: Volume, z: number, isSolid: (voxel: number) => boolean): Patches {
  const [nx, ny] = volume.shape;
  const values = volume.plane(z);
  const runs = runsOf(values, nx, ny, isSolid);
  const patch = new Int32Array(runs.from.length);
  for (let run = 0; run < patch.length; run++) patch[run] = run;
  forOverlaps(runs, runs, nx, (below, above) => unite(patch, below, above));
  return { values, from: runs.from, to: runs.to, patch, count: numberSets(patch) };
}
