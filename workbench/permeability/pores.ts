/**
 * Which pores carry flow. Voxels are connected through their faces. Each plane is labelled on its own, and only the
 * graph of its patches is kept, so the image is never held whole and ranks can share the planes.
 */

import { gather, type Ranks, shareOf } from "../../solver/kernel/ranks.js";
import { AXES, type Axis, triple } from "../../solver/lattice.js";
import type { Volume } from "../formats/images/volume.js";
import { forOverlaps, type Patches, patchesOf } from "./patches.js";

interface Plane {
  /** For each patch: its pore volume, and a bit for each face of the image that it touches. */
  readonly volumes: Float64Array;
  readonly faces: Uint8Array;
  /** For each axis, pairs of patches that touch: across the periodic face for x and y, and in the next plane for z. */
  readonly contacts: number[][];
  /** Voxels that are not solid, and their faces with solid along x and y. */
  readonly open: number;
  readonly walls: number;
}

function describePlane(
  volume: Volume,
  z: number,
  labelled: (z: number) => Patches,
  porosityOf: (voxel: number) => number,
): Plane {
  const [nx, ny, nz] = volume.shape;
  const own = labelled(z);
  const { values, from, to, patch, count } = own;
  const [volumes, faces] = [new Float64Array(count), new Uint8Array(count)];
  const contacts: number[][] = [[], [], []];
  let open = 0;
  let walls = 0;
  for (let run = 0, rowOpener = 0; run < patch.length; run++) {
    const length = to[run] - from[run];
    const x = from[run] % nx;
    const y = (from[run] - x) / nx;
    open += length;
    walls += (x > 0 ? 1 : 0) + (y > 0 ? length : 0);
    for (let k = from[run]; k < to[run]; k++) volumes[patch[run]] += porosityOf(values[k]);
    faces[patch[run]] |=
      (x === 0 ? 1 : 0) |
      (x + length === nx ? 2 : 0) |
      (y === 0 ? 4 : 0) |
      (y === ny - 1 ? 8 : 0) |
      (z === 0 ? 16 : 0) |
      (z === nz - 1 ? 32 : 0);
    if (x === 0) rowOpener = run;
    if (x + length === nx && from[rowOpener] === y * nx) contacts[0].push(patch[run], patch[rowOpener]);
  }
  forOverlaps(own, own, nx, (_below, _above, voxels) => {
    walls -= voxels;
  });
  for (const [axis, other, shift] of [
    [1, own, -nx * (ny - 1)],
    [2, labelled((z + 1) % nz), 0],
  ] as const) {
    const known = new Set<number>();
    forOverlaps(own, other, shift, (here, there) => {
      const pair = patch[here] * other.count + other.patch[there];
      if (!known.has(pair)) contacts[axis].push(patch[here], other.patch[there]);
      known.add(pair);
    });
  }
  return { volumes, faces, contacts, open, walls };
}

/** Union–find that also knows how many periods each patch lies from its root. A loop that adds up to some spans the image. */
class Clusters {
  private readonly parent: Int32Array;
  private readonly shift: Int32Array;
  /** For each root, a bit for each axis round which it winds. */
  readonly winds: Uint8Array;

  constructor(count: number) {
    this.parent = Int32Array.from({ length: count }, (_, k) => k);
    this.shift = new Int32Array(3 * count);
    this.winds = new Uint8Array(count);
  }

  root(node: number): number {
    const { parent, shift } = this;
    if (parent[parent[node]] === parent[node]) return parent[node];
    const path: number[] = [];
    let root = node;
    for (; parent[root] !== root; root = parent[root]) path.push(root);
    for (const step of path.reverse()) {
      if (parent[step] !== root) for (const axis of AXES) shift[3 * step + axis] += shift[3 * parent[step] + axis];
      parent[step] = root;
    }
    return root;
  }

  /** b lies beside a, and one period on along `across` if that is given. */
  join(a: number, b: number, across?: Axis): void {
    const [first, second] = [this.root(a), this.root(b)];
    const gap = triple((axis) => this.shift[3 * a + axis] + Number(axis === across) - this.shift[3 * b + axis]);
    if (first === second) {
      for (const axis of AXES) if (gap[axis] !== 0) this.winds[first] |= 1 << axis;
      return;
    }
    this.parent[second] = first;
    this.shift.set(gap, 3 * second);
    this.winds[first] |= this.winds[second];
  }
}

export interface Pores {
  readonly porosity: number;
  /** The share of the voxels that are not solid. */
  readonly openShare: number;
  /** The volume of the pores over their wetted surface, in voxels. */
  readonly hydraulicRadius: number;
  /** The pores that join the two faces of an axis, or wind round it: their porosity, and an image with NaN for all else. */
  along(axis: Axis): { porosity: number; volume: Volume };
}

export function findPores(
  volume: Volume,
  isSolid: (voxel: number) => boolean,
  porosityOf: (voxel: number) => number,
  periodic: boolean,
  ranks: Ranks,
): Pores {
  const [nx, ny, nz] = volume.shape;
  let newest: { z: number; plane: Patches } | undefined;
  const labelled = (z: number): Patches => {
    if (newest?.z !== z) newest = { z, plane: patchesOf(volume, z, isSolid) };
    return newest.plane;
  };
  const planes = gather(
    ranks,
    shareOf(ranks, nz).map((z) => describePlane(volume, z, labelled, porosityOf)),
  ).flat();
  const start = [0];
  for (const { faces } of planes) start.push(start[start.length - 1] + faces.length);
  const clusters = new Clusters(start[nz]);
  for (const [z, { contacts }] of planes.entries()) {
    for (const axis of AXES) {
      const isAcrossFace = axis < 2 || z === nz - 1;
      const other = start[axis < 2 ? z : (z + 1) % nz];
      for (let k = 0; (periodic || !isAcrossFace) && k < contacts[axis].length; k += 2) {
        clusters.join(start[z] + contacts[axis][k], other + contacts[axis][k + 1], isAcrossFace ? axis : undefined);
      }
    }
  }
  const touched = new Uint8Array(start[nz]);
  for (const [z, { faces }] of planes.entries())
    for (const [patch, bits] of faces.entries()) touched[clusters.root(start[z] + patch)] |= bits;

  const share = (counts: (z: number, patch: number) => boolean): number =>
    planes.reduce(
      (all, { volumes }, z) => all + volumes.reduce((sum, size, patch) => sum + (counts(z, patch) ? size : 0), 0),
      0,
    ) /
    (nx * ny * nz);
  const [open, walls] = (["open", "walls"] as const).map((key) => planes.reduce((all, plane) => all + plane[key], 0));
  return {
    porosity: share(() => true),
    openShare: open / (nx * ny * nz),
    hydraulicRadius: open / (walls * (nz > 1 ? 3 : 2)),
    along(axis) {
      const spans = (z: number, patch: number): boolean => {
        const root = clusters.root(start[z] + patch);
        return periodic ? ((clusters.winds[root] >> axis) & 1) === 1 : ((touched[root] >> (2 * axis)) & 3) === 3;
      };
      const plane = (z: number): Float64Array => {
        const { values, from, to, patch, count } = labelled(z);
        const kept = Array.from({ length: count }, (_, each) => spans(z, each));
        const passable = new Float64Array(nx * ny).fill(Number.NaN);
        for (let run = 0; run < patch.length; run++)
          if (kept[patch[run]]) for (let k = from[run]; k < to[run]; k++) passable[k] = values[k];
        return passable;
      };
      return { porosity: share(spans), volume: { shape: volume.shape, plane } };
    },
  };
}
