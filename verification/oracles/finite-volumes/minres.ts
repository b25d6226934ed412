/** Paige and Saunders's MINRES, for grids too large to factorise. */
import type { Solve, Symmetric } from "./sparse.js";

const TOLERANCE = 1e-7;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** Takes multiples of two vectors from `next`, and returns its norm. */
function orthogonalise(
  next: Float64Array,
  a: number,
  v: Float64Array,
  b: number,
  older: Float64Array,
  weight: Float64Array,
): number {
  let sum = 0;
  for (let k = 0; k < next.length; k++) {
    const value = next[k] - (a * v[k] + b * older[k]);
    next[k] = value;
    sum += value * value * weight[k];
  }
  return Math.sqrt(sum);
}

function precondition(z: Float64Array, v: Float64Array, weight: Float64Array, factor: number): void {
  for (let k = 0; k < z.length; k++) z[k] = v[k] * weight[k] * factor;
}

/** Makes the next direction from `z` and the last two, in the place of the older one, and moves `x` along it. */
function descend(
  x: Float64Array,
  length: number,
  z: Float64Array,
  far: number,
  before: Float64Array,
  near: number,
  direction: Float64Array,
  factor: number,
): void {
  for (let k = 0; k < x.length; k++) {
    before[k] = (z[k] - far * before[k] - near * direction[k]) * factor;
    x[k] += length * before[k];
  }
}

/** `scale` is the size of each row's pivot. */
export function iterated(matrix: Symmetric, scale: Float64Array): Solve {
  const { size } = matrix;
  const times = matrix.times();
  const weight = scale.map((value) => 1 / value);
  return (right) => {
    let [x, z, next, older, direction, before] = Array.from({ length: 6 }, (): Float64Array => new Float64Array(size));
    let v: Float64Array = right.slice();
    const first = orthogonalise(v, 0, older, 0, older, weight);
    let [beta, betaOld, residual, cos, cosOld, sin, sinOld] = [first, 1, first, 1, 1, 0, 0];
    for (let step = 0; Math.abs(residual) > TOLERANCE * first; step++) {
      if (step > 100_000) throw new Error("the finite volumes do not converge");
      precondition(z, v, weight, 1 / beta);
      const alpha = dot(times(z, next), z);
      const betaNext = orthogonalise(next, alpha / beta, v, beta / betaOld, older, weight);
      const diagonal = cos * alpha - cosOld * sin * beta;
      const [pivot, near, far] = [Math.hypot(diagonal, betaNext), sin * alpha + cosOld * cos * beta, sinOld * beta];
      [cosOld, sinOld, cos, sin] = [cos, sin, diagonal / pivot, betaNext / pivot];
      descend(x, cos * residual, z, far, before, near, direction, 1 / pivot);
      [direction, before, older, v, next] = [before, direction, v, next, older];
      [betaOld, beta, residual] = [beta, betaNext, -sin * residual];
    }
    return x;
  };
}
