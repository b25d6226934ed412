/**
 * Anderson's acceleration of a steady flow. The map is a few dozen ordinary steps, seen through each cell's density and
 * velocity. After each, the state is moved to the combination of the recent ones whose change is least. The fixed
 * point is that of plain stepping. The flow must be saturated, and slow enough to be linear.
 */
import { Matrix, pseudoInverse } from "ml-matrix";
import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";

/** The least squares see only every so many cells. It is a prime, so that they do not line up with the grid. */
const THINNING = 13;
/** In the energy of a sound wave, density counts a third as much as velocity. */
const WEIGHTS = [Math.sqrt(1 / 3), 1, 1, 1];

interface Difference {
  /** Between the results of two successive maps, for each of the four fields; and between their residuals, thinned. */
  readonly result: Float32Array[];
  readonly residual: Float64Array;
  /** The products of that residual with those before it and with itself. */
  readonly products: WeakMap<Float64Array, number>;
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

/** a + factor·b */
function combined(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let k = 0; k < a.length; k++) result[k] = a[k] + factor * b[k];
  return result;
}

export class Anderson {
  private readonly past: Difference[] = [];
  /** The last result, and the thinned state that the map then started from, and its residual. */
  private last?: { result: Float64Array[]; start: Float64Array; residual?: Float64Array };

  /** `depth` results are remembered, at 16 bytes a cell each. */
  constructor(private readonly depth: number) {}

  /** Replaces the fields, which are the newest result, by what `Simulation.nudge` is to add to them. */
  correct(fields: Fields): void {
    const { layerStart, first, last, ranks } = fields.grid;
    const { excessDensity, vx, vy, vz } = fields.sample;
    const values = [excessDensity, vx, vy, vz].map((array) => array.subarray(layerStart[first], layerStart[last]));
    const skip = values[0].length > 20_000 ? THINNING : 1;
    const count = Math.ceil(values[0].length / skip);
    const thinned = (): Float64Array => {
      const sample = new Float64Array(4 * count);
      for (const [n, array] of values.entries())
        for (let k = 0; k < count; k++) sample[n * count + k] = WEIGHTS[n] * array[k * skip];
      return sample;
    };

    const reached = thinned();
    const before = this.last;
    const residual = before && combined(reached, -1, before.start);
    if (before?.residual && residual) {
      const result =
        (this.past.length === this.depth && this.past.shift()?.result) ||
        values.map(({ length }) => new Float32Array(length));
      for (const [n, target] of result.entries()) {
        const [now, then] = [values[n], before.result[n]];
        for (let k = 0; k < target.length; k++) target[k] = now[k] - then[k];
      }
      const change = combined(residual, -1, before.residual);
      const products = new WeakMap(
        [...this.past.map((old) => old.residual), change].map((other) => [other, dot(change, other)]),
      );
      this.past.push({ result, residual: change, products });
    }
    const result = before?.result ?? values.map(({ length }) => new Float64Array(length));
    for (const [n, array] of values.entries()) {
      result[n].set(array);
      array.fill(0);
    }

    const local = this.past.map((row) => [
      ...this.past.map((column) => row.products.get(column.residual) ?? column.products.get(row.residual) ?? 0),
      residual ? dot(row.residual, residual) : 0,
    ]);
    const weights = leastSquares(gather(ranks, local));
    for (const [j, { result: change }] of this.past.entries()) {
      for (const [n, array] of values.entries()) subtract(array, weights[j], change[n]);
    }
    this.last = { result, residual, start: combined(reached, 1, thinned()) };
  }
}

function subtract(target: Float64Array | Float32Array, factor: number, change: Float32Array): void {
  for (let k = 0; k < target.length; k++) target[k] -= factor * change[k];
}

/** From each rank's share of the normal equations, with the right side as the last column. */
function leastSquares(shares: readonly number[][][]): number[] {
  const size = shares[0].length;
  if (size === 0) return [];
  const all = shares.reduce((sum, share) => sum.add(share), Matrix.zeros(size, size + 1));
  const scale = all.diag().map((value) => 1 / Math.sqrt(value || 1));
  const normal = all
    .subMatrix(0, size - 1, 0, size - 1)
    .mulRowVector(scale)
    .mulColumnVector(scale)
    .add(Matrix.eye(size).mul(1e-9));
  return pseudoInverse(normal)
    .mmul(all.getColumnVector(size).mulColumnVector(scale))
    .mulColumnVector(scale)
    .to1DArray();
}
