/** Saturated flow by finite volumes, and what results on ever finer grids tend to. */
import { solveFlow } from "./equations.js";
import { type Cell, type Mesh, meshOf } from "./mesh.js";
import { type CreepingScene, type Vector, vector } from "./scene.js";

/** Lists have an entry for each cell of the scene, x fastest, however it was split. A solid has 0. */
export interface Flow {
  /** Over the whole domain, solids included. */
  readonly meanVelocity: Vector;
  /** Volume per time, inwards, through xMin … zMax. An axis of one cell is one spacing thick. */
  readonly flowRates: readonly number[];
  readonly velocity: readonly Vector[];
  /** Up to a constant, where no face sets it. */
  readonly pressure: readonly number[];
}

/** The mean of a value over each cell of the scene. */
export function cellMeans({ scene, splits, cells }: Mesh, value: (cell: Cell) => number): number[] {
  const [nx, ny, nz] = scene.cells;
  const means = new Array<number>(nx * ny * nz).fill(0);
  for (const cell of cells) {
    const [x, y, z] = vector((axis) => Math.floor(cell.at[axis] / splits[axis]));
    means[x + nx * (y + ny * z)] += value(cell) / (splits[0] * splits[1] * splits[2]);
  }
  return means;
}

export const cellVolume = ({ scene, splits }: Mesh): number =>
  (scene.spacing ?? 1) ** 3 / (splits[0] * splits[1] * splits[2]);

export function flowIn(mesh: Mesh): Flow {
  const parts = [0, 1, 2].map((a) =>
    cellMeans(mesh, ({ faces }) => (faces[2 * a].velocity + faces[2 * a + 1].velocity) / 2),
  );
  const flowRates = new Array<number>(6).fill(0);
  for (const { axis, side, cells, velocity } of mesh.faces) {
    if (side)
      flowRates[2 * axis + (cells[1] ? 0 : 1)] += ((cells[1] ? 1 : -1) * velocity * cellVolume(mesh)) / mesh.spacing;
  }
  return {
    meanVelocity: vector((axis) => parts[axis].reduce((all, part) => all + part) / parts[axis].length),
    flowRates,
    velocity: parts[0].map((_, cell) => vector((axis) => parts[axis][cell])),
    pressure: cellMeans(mesh, (cell) => cell.pressure),
  };
}

/** Each cell of the scene is split `split` times along each axis. */
export function steadyFlow(scene: CreepingScene, split = 1): Flow {
  const mesh = meshOf(scene, split);
  solveFlow(mesh);
  return flowIn(mesh);
}

/**
 * Richardson's limit of results at rising splits. With three the order is fitted, and kept between 1, that of fronts and
 * nearly that of corners, and 2; with two it is 1. The error is how far the limit moves with half an order more or less.
 */
export function limitOf(splits: readonly number[], values: readonly number[]): { value: number; error: number } {
  const [[c, b, a], [fine, middle, coarse]] = [splits.toReversed(), values.toReversed()];
  const ratio = (p: number): number => (a ** -p - b ** -p) / (b ** -p - c ** -p);
  const observed = (coarse - middle) / (middle - fine);
  if (splits.length > 2 && !(observed > 0))
    return { value: fine, error: Math.max(Math.abs(fine - middle), Math.abs(middle - coarse) / 2) };
  let order = 1;
  while (order < 2 && ratio(order) < observed) order += 1 / 128;
  const limit = (p: number): number => fine + (fine - middle) / ((c / b) ** p - 1);
  return { value: limit(order), error: Math.abs(limit(order) - limit(order + (order < 1.5 ? 0.5 : -0.5))) };
}
