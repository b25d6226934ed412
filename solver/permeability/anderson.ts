/**
 * Anderson's acceleration of a steady flow. The map is a few dozen ordinary steps, seen through each cell's density and
 * velocity. After each, the state is moved to the combination of the recent ones whose change is least. The fixed
 * point is that of plain stepping. The flow must be saturated, and slow enough to be linear.
 */
import { Matrix, pseudoInverse } from "ml-matrix";
import type { Fields } from "../fields.js";
import { gather } from "../kernel/ranks.js";

/** The least squares see only every so many cells. It is a prime, so that they do not line up with the grid. */
const THINNING = 7;
/** In the energy of a sound wave, density counts a third as much as velocity. */
const WEIGHTS = [Math.sqrt(1 / 3), 1, 1, 1];

interface Difference {
  /** Between the results of two successive maps, for each of the four fields; and between their residuals, thinned. */
  readonly result: Float32Array[];
  readonly residual: Float64Array;
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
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
    const thinned = (): Float64Array =>
      new Float64Array(4 * count).map((_, k) => WEIGHTS[k & 3] * values[k & 3][(k >> 2) * skip]);

    const reached = thinned();
    const before = this.last;
    const residual = before && reached.map((value, k) => value - before.start[k]);
    if (before?.residual && residual) {
      const result =
        (this.past.length === this.depth && this.past.shift()?.result) ||
        values.map(({ length }) => new Float32Array(length));
      for (const [n, target] of result.entries()) {
        const [now, then] = [values[n], before.result[n]];
        for (let k = 0; k < target.length; k++) target[k] = now[k] - then[k];
      }
      this.past.push({ result, residual: residual.map((value, k) => value - (before.residual?.[k] ?? 0)) });
    }
    const result = before?.result ?? values.map(({ length }) => new Float64Array(length));
    for (const [n, array] of values.entries()) {
      result[n].set(array);
      array.fill(0);
    }

    const local = this.past.map((row) => [
      ...this.past.map((column) => dot(row.residual, column.residual)),
      residual ? dot(row.residual, residual) : 0,
    ]);
    const weights = leastSquares(gather(ranks, local));
    for (const [j, { result: change }] of this.past.entries()) {
      for (const [n, array] of values.entries()) subtract(array, weights[j], change[n]);
    }
    this.last = { result, residual, start: thinned().map((correction, k) => reached[k] + correction) };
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
