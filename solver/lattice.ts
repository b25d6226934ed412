/** The D3Q19 lattice. Direction 0 is at rest; 2k − 1 and 2k are opposite. The sound speed is 1/√3. */

export type Triple = readonly [number, number, number];
export type Axis = 0 | 1 | 2;

export const AXES: readonly Axis[] = [0, 1, 2];
export const AXIS_NAMES = ["x", "y", "z"] as const;
export const Q = 19;
export const SOUND_SPEED: number = Math.sqrt(1 / 3);

export function triple(component: (axis: Axis) => number): Triple {
  return [component(0), component(1), component(2)];
}

const FORWARD: readonly Triple[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 1, 0],
  [1, -1, 0],
  [1, 0, 1],
  [1, 0, -1],
  [0, 1, 1],
  [0, 1, -1],
];

export const VELOCITIES: readonly Triple[] = [[0, 0, 0], ...FORWARD.flatMap((c) => [c, triple((axis) => 0 - c[axis])])];

/** The weights in 36ths: 1/3 at rest, 1/18 along an axis, 1/36 along a diagonal. */
export const WEIGHTS_IN_36THS: readonly number[] = VELOCITIES.map(([x, y, z]) => [12, 2, 1][x * x + y * y + z * z]);

export function directionOf(c: Triple): number {
  return VELOCITIES.findIndex((other) => AXES.every((axis) => other[axis] === c[axis]));
}

export const OPPOSITE: Uint8Array = Uint8Array.from(VELOCITIES, (c) => directionOf(triple((axis) => -c[axis])));

/** The axes that a direction runs along. */
export const axesOf = (i: number): Axis[] => AXES.filter((axis) => VELOCITIES[i][axis] !== 0);

/** The directions along the axes that a direction is made of. */
export const FLANKS: readonly number[][] = VELOCITIES.map((c, i) =>
  axesOf(i).map((axis) => directionOf(triple((a) => (a === axis ? c[a] : 0)))),
);

export const WEIGHTS: Float64Array = Float64Array.from(WEIGHTS_IN_36THS, (weight) => weight / 36);

/** For each side of a cell, numbered as the faces are, the direction that comes in through it. */
export const INWARD: readonly number[] = [1, 2, 3, 4, 5, 6];

export const DIRECTIONS: readonly number[] = VELOCITIES.map((_, i) => i);

/** The first direction of each opposite pair. */
export const PAIRS: readonly number[] = FORWARD.map(directionOf);

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
