/**
 * Which pores carry flow. Voxels are connected through their faces. Each plane is labelled on its own, and only the
 * graph of its patches is kept, so the image is never held whole and ranks can share the planes.
 */

import { gather, type Ranks, shareOf } from "../../solver/kernel/ranks.js";
import { AXES, type Axis, triple } from "../../solver/lattice.js";
import type { Volume } from "../formats/images/volume.js";

/** A label from 0 for each pore, and −1 for solid. */
function labelPlane(
  volume: Volume,
  z: number,
  isSolid: (voxel: number) => boolean,
): { values: ArrayLike<number>; labels: Int32Array; count: number } {
  const [nx, ny] = volume.shape;
  const values = volume.plane(z);
  const UNSEEN = -2;
  const labels = new Int32Array(nx * ny);
  for (let k = 0; k < labels.length; k++) labels[k] = isSolid(values[k]) ? -1 : UNSEEN;
  const stack: number[] = [];
  let count = 0;
  const reach = (k: number): void => {
    if (labels[k] !== UNSEEN) return;
    labels[k] = count;
    stack.push(k);
  };
  for (let seed = 0; seed < labels.length; seed++) {
    if (labels[seed] !== UNSEEN) continue;
    reach(seed);
    for (let k = stack.pop(); k !== undefined; k = stack.pop()) {
      if (k % nx > 0) reach(k - 1);
      if (k % nx < nx - 1) reach(k + 1);
      if (k >= nx) reach(k - nx);
      if (k < labels.length - nx) reach(k + nx);
    }
    count++;
  }
  return { values, labels, count };
}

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
  labelled: (z: number) => ReturnType<typeof labelPlane>,
  porosityOf: (voxel: number) => number,
): Plane {
  const [nx, ny, nz] = volume.shape;
  const { values, labels, count } = labelled(z);
  const next = labelled((z + 1) % nz).labels;
  const [volumes, faces] = [new Float64Array(count), new Uint8Array(count)];
  const pairs = AXES.map(() => new Set<number>());
  let [open, walls] = [0, 0];
  for (let k = 0; k < labels.length; k++) {
    const patch = labels[k];
    if (patch < 0) continue;
    const x = k % nx;
    const y = (k - x) / nx;
    open++;
    volumes[patch] += porosityOf(values[k]);
    walls += Number(x > 0 && labels[k - 1] < 0) + Number(y > 0 && labels[k - nx] < 0);
    faces[patch] |=
      (x === 0 ? 1 : 0) |
      (x === nx - 1 ? 2 : 0) |
      (y === 0 ? 4 : 0) |
      (y === ny - 1 ? 8 : 0) |
      (z === 0 ? 16 : 0) |
      (z === nz - 1 ? 32 : 0);
    if (x === nx - 1 && labels[k - x] >= 0) pairs[0].add(patch * labels.length + labels[k - x]);
    if (y === ny - 1 && labels[x] >= 0) pairs[1].add(patch * labels.length + labels[x]);
    if (next[k] >= 0 && (x === 0 || labels[k - 1] < 0 || next[k - 1] < 0))
      pairs[2].add(patch * labels.length + next[k]);
  }
  const contacts = pairs.map((set) =>
    [...set].flatMap((pair) => [Math.floor(pair / labels.length), pair % labels.length]),
  );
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
  let newest: { z: number; plane: ReturnType<typeof labelPlane> } | undefined;
  const labelled = (z: number): ReturnType<typeof labelPlane> => {
    if (newest?.z !== z) newest = { z, plane: labelPlane(volume, z, isSolid) };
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
        const { values, labels, count } = labelled(z);
        const kept = Array.from({ length: count }, (_, patch) => spans(z, patch));
        const passable = new Float64Array(labels.length);
        for (let k = 0; k < labels.length; k++)
          passable[k] = labels[k] >= 0 && kept[labels[k]] ? values[k] : Number.NaN;
        return passable;
      };
      return { porosity: share(spans), volume: { shape: volume.shape, plane } };
    },
  };
}
