/** A 3D image, read one z plane at a time, so that a process need hold only the part that it works on. */
import type { Triple } from "../../lattice.js";
import type { Field } from "../../problem.js";

export interface Volume {
  readonly shape: Triple;
  /** The values of one plane, x fastest. */
  plane(z: number): ArrayLike<number>;
}

/** A grid is built along z unless it has fewer planes than this, and then it needs them all at once. */
const PLANES_KEPT = 32;

export function valueAt(volume: Volume): Field<number> {
  const kept: { z: number; values: ArrayLike<number> }[] = [];
  const [nx] = volume.shape;
  return (centre) => {
    const z = Math.floor(centre[2]);
    const place = z % PLANES_KEPT;
    if (kept[place]?.z !== z) kept[place] = { z, values: volume.plane(z) };
    return kept[place].values[Math.floor(centre[1]) * nx + Math.floor(centre[0])];
  };
}
