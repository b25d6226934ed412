/** A cylindrical core in a square image: what lies round it is no part of the sample, and spoils K. */
import { Matrix, solve } from "ml-matrix";
import { AXES, type Axis, type Triple } from "../../solver/lattice.js";
import type { Volume } from "../formats/images/volume.js";

export interface Core {
  readonly axis: Axis;
  /** In voxels, along the two other axes in their order. */
  readonly centre: readonly [number, number];
  readonly radius: number;
}

type Point = [number, number];

/** The image seen along an axis: the share of each column that is solid, and the plane half-way. */
interface View {
  readonly width: number;
  readonly height: number;
  readonly solid: Float32Array;
  readonly middle: Uint8Array;
}

const [LEAST_RADIUS, LEAST_OUTSIDE, LEAST_PHASE] = [6, 0.02, 0.02];

export const acrossAxis = (axis: Axis): Axis[] => AXES.filter((other) => other !== axis);

function markSolid(marks: Uint8Array, values: ArrayLike<number>, isSolid: (voxel: number) => boolean): void {
  for (let k = 0, mark = 0; k < marks.length; k++) {
    if (k === 0 || values[k] !== values[k - 1]) mark = isSolid(values[k]) ? 1 : 0;
    marks[k] = mark;
  }
}

/** Adds a plane's marks to the counts of its rows, of its columns and of its voxels. */
function countSolid(marks: Uint8Array, rows: Float32Array, columns: Float32Array, voxels: Float32Array): void {
  for (let y = 0, k = 0; k < marks.length; y++) {
    let count = 0;
    for (let x = 0; x < columns.length; x++, k++) {
      count += marks[k];
      columns[x] += marks[k];
      voxels[k] += marks[k];
    }
    rows[y] = count;
  }
}

function viewsOf(volume: Volume, isSolid: (voxel: number) => boolean): View[] {
  const { shape } = volume;
  const views = AXES.map((axis) => {
    const [width, height] = acrossAxis(axis).map((other) => shape[other]);
    return { width, height, solid: new Float32Array(width * height), middle: new Uint8Array(width * height) };
  });
  const [[nx, ny, nz], [alongX, alongY, alongZ]] = [shape, views];
  const isSolidAt = new Uint8Array(nx * ny);
  for (let z = 0; z < nz; z++) {
    markSolid(isSolidAt, volume.plane(z), isSolid);
    countSolid(isSolidAt, alongX.solid.subarray(z * ny), alongY.solid.subarray(z * nx, (z + 1) * nx), alongZ.solid);
    for (let y = 0; y < ny; y++) alongX.middle[z * ny + y] = isSolidAt[y * nx + (nx >> 1)];
    alongY.middle.set(isSolidAt.subarray((ny >> 1) * nx, ((ny >> 1) + 1) * nx), z * nx);
    if (z === nz >> 1) alongZ.middle.set(isSolidAt);
  }
  for (const [axis, { solid }] of views.entries()) for (let k = 0; k < solid.length; k++) solid[k] /= shape[axis];
  return views;
}

/** Where each row and each column first meets the sample, from either end, unless the image cuts it off there. */
function outline({ width, height }: View, isSample: (k: number) => boolean): Point[] {
  const ends = (length: number, at: (n: number) => number): number[] => {
    const line = Array.from({ length }, (_, n) => isSample(at(n)));
    return [line.indexOf(true), line.lastIndexOf(true) + 1].filter((end) => end > 0 && end < length);
  };
  return [
    ...Array.from({ length: height }, (_, v) => ends(width, (u) => v * width + u).map((u): Point => [u, v + 0.5])),
    ...Array.from({ length: width }, (_, u) => ends(height, (v) => v * width + u).map((v): Point => [u + 0.5, v])),
  ].flat();
}

/** Least squares on u² + v² = 2a·u + 2b·v + c. The misses are outwards. */
function fitCircle(points: readonly Point[]): { centre: Point; radius: number; miss: (point: Point) => number } {
  const right = Matrix.columnVector(points.map(([u, v]) => u * u + v * v));
  const [a, b, c] = solve(new Matrix(points.map(([u, v]) => [2 * u, 2 * v, 1])), right, true).to1DArray();
  const radius = Math.sqrt(c + a * a + b * b);
  return { centre: [a, b], radius, miss: ([u, v]) => Math.hypot(u - a, v - b) - radius };
}

function coreIn(view: View, axis: Axis): (Core & { isInSolid: boolean }) | undefined {
  const { width, height, solid, middle } = view;
  const corners = [0, width - 1, (height - 1) * width, height * width - 1].map((k) => solid[k]);
  const isInSolid = corners.filter((share) => share > 0.95).length >= 3;
  if (Math.min(width, height) < 2 * LEAST_RADIUS || !(isInSolid || corners.filter((share) => share < 0.05).length >= 3))
    return undefined;
  /** How much of a column differs from what surrounds the core. */
  const differs = (k: number): number => (isInSolid ? 1 - solid[k] : solid[k]);
  const usual = solid.reduce((all, _, k) => all + differs(k), 0) / solid.length;
  const points = outline(view, (k) => differs(k) > usual / 4);
  if (points.length < 4 * LEAST_RADIUS) return undefined;
  // Pores that open on the rim dent the outline, so the circle is fitted again without the dents.
  let circle = fitCircle(points);
  for (let turn = 0; turn < 3 && circle.radius > 0; turn++)
    circle = fitCircle(points.filter((point) => circle.miss(point) > -1));
  const { centre, radius, miss } = circle;
  const isOnRim = (point: Point): boolean => Math.abs(miss(point)) < 0.7 + 0.025 * radius;
  if (
    !(radius >= Math.max(LEAST_RADIUS, Math.min(width, height) / 8)) ||
    points.filter(isOnRim).length < 0.7 * points.length
  )
    return undefined;

  const distances = solid.map((_, k) => miss([(k % width) + 0.5, Math.floor(k / width) + 0.5]) + radius);
  const meanIn = (values: ArrayLike<number>, from: number, to: number): number => {
    let [sum, count] = [0, 0];
    for (let k = 0; k < distances.length; k++) {
      if (distances[k] < from || distances[k] >= to) continue;
      sum += values[k];
      count++;
    }
    return sum / count;
  };
  // A pipe, a rod or a lone grain is round too, but is not porous.
  const section = meanIn(middle, 0, 0.7 * radius);
  const outside = distances.filter((distance) => distance > radius).length / distances.length;
  if (!(outside > LEAST_OUTSIDE && section > LEAST_PHASE && section < 1 - LEAST_PHASE)) return undefined;
  // A rough or slanting rim would leave a gap, and a sleeve would count as rock: both are cut away.
  const rock = meanIn(solid, 0, 0.7 * radius);
  const isRock = (share: number): boolean => share > 0.8 * rock && 1 - share > 0.8 * (1 - rock);
  let inner = radius - 0.5;
  while (inner > 0.8 * radius && !isRock(meanIn(solid, inner - 1, inner))) inner -= 0.5;
  const rounded = (value: number): number => Math.round(10 * value) / 10;
  return { axis, centre: [rounded(centre[0]), rounded(centre[1])], radius: rounded(inner), isInSolid };
}

export function findCore(
  volume: Volume,
  isSolid: (voxel: number) => boolean,
): (Core & { isInSolid: boolean }) | undefined {
  return viewsOf(volume, isSolid)
    .map((view, axis) => coreIn(view, AXES[axis]))
    .findLast((core) => core !== undefined);
}

/** 1 within the core, and 0 round it. */
export function maskOf({ axis, centre, radius }: Core, shape: Triple): Volume {
  const [u, v] = acrossAxis(axis);
  const plane = (z: number): Uint8Array => {
    const at = [0, 0, z];
    return new Uint8Array(shape[0] * shape[1]).map((_, k) => {
      at[0] = k % shape[0];
      at[1] = Math.floor(k / shape[0]);
      return Number((at[u] + 0.5 - centre[0]) ** 2 + (at[v] + 0.5 - centre[1]) ** 2 < radius * radius);
    });
  };
  return { shape, plane };
}
