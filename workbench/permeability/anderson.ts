/**
 * Anderson's acceleration of a steady flow. The map is a few dozen ordinary steps, seen through each cell's density and
 * velocity. After each, the state is moved to the combination of the recent ones whose change is least. The fixed
 * point is that of plain stepping. The flow must be saturated, and slow enough to be linear.
 */
import { Matrix, pseudoInverse } from "ml-matrix";
import type { Fields } from "../../solver/fields.js";
import type { Reals } from "../../solver/kernel/arena.js";
import { gather } from "../../solver/kernel/ranks.js";
import { dot } from "./network-solve.js";

/** The least squares see about this many cells, a prime number apart so that they do not line up with the grid. */
const CELLS_SEEN = 16_000;
const PRIMES = [1, 3, 7, 13, 29, 59, 127, 251, 509, 1021];
/** In the energy of a sound wave, density counts a third as much as velocity. */
const WEIGHTS = [Math.sqrt(1 / 3), 1, 1, 1];
/** So many cells of every remembered result stay in the cache together. */
const CHUNK = 2048;
const [DEEPEST, SHALLOWEST, HISTORY_BYTES] = [8, 2, 2 ** 28];

type Stored = Float32Array | Int16Array;

interface Difference {
  /** Between the results of two successive maps, for each of the four fields, in its unit; and between their residuals, thinned. */
  readonly result: Stored[];
  readonly units: number[];
  readonly residual: Float64Array;
  /** The products of that residual with those before it and with itself. */
  readonly products: WeakMap<Float64Array, number>;
}

/** a + factor·b */
function combined(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let k = 0; k < a.length; k++) result[k] = a[k] + factor * b[k];
  return result;
}

function thinned(fields: readonly Reals[]): Float64Array {
  const skip = PRIMES.findLast((prime) => prime * CELLS_SEEN <= fields[0].length) ?? 1;
  const count = Math.ceil(fields[0].length / skip);
  const sample = new Float64Array(fields.length * count);
  for (let n = 0; n < fields.length; n++)
    for (let k = 0; k < count; k++) sample[n * count + k] = WEIGHTS[n] * fields[n][k * skip];
  return sample;
}

function largestChange(now: Reals, then: Reals): number {
  let most = 0;
  for (let k = 0; k < now.length; k++) most = Math.max(most, Math.abs(now[k] - then[k]));
  return most;
}

/** Returns the unit that the difference is stored in. */
function difference(target: Stored, now: Reals, then: Reals): number {
  const unit = (target instanceof Int16Array && largestChange(now, then) / 32767) || 1;
  const scale = 1 / unit;
  for (let k = 0; k < target.length; k++) target[k] = scale * (now[k] - then[k]);
  return unit;
}

/** Two at a time, which halves the passes over the target. */
function subtract(target: Reals, from: number, to: number, a: number, first: Stored, b: number, second: Stored): void {
  for (let k = from; k < to; k++) target[k] -= a * first[k] + b * second[k];
}

export class Anderson {
  private readonly past: Difference[] = [];
  /** The last result, and the thinned state that the map then started from, and its residual. */
  private last?: { result: Reals[]; start: Float64Array; residual?: Float64Array };

  private readonly depth: number;
  private readonly Kind: Float32ArrayConstructor | Int16ArrayConstructor;

  /** A remembered result takes 16 bytes for each of this rank's `cells`. Where few fit, it gets half the digits. */
  constructor(cells: number) {
    const fitting = Math.floor(HISTORY_BYTES / (16 * cells));
    this.Kind = fitting < DEEPEST / 2 ? Int16Array : Float32Array;
    this.depth = Math.max(SHALLOWEST, Math.min(DEEPEST, fitting < DEEPEST / 2 ? 2 * fitting : fitting));
  }

  /** Replaces the fields, which are the newest result, by what `Simulation.nudge` is to add to them. */
  correct(fields: Fields): void {
    const { layerStart, first, last, ranks } = fields.grid;
    const { excessDensity, vx, vy, vz } = fields.sample;
    const values = [excessDensity, vx, vy, vz].map((array) => array.subarray(layerStart[first], layerStart[last]));

    const reached = thinned(values);
    const before = this.last;
    const residual = before && combined(reached, -1, before.start);
    if (before?.residual && residual) {
      const result =
        (this.past.length === this.depth && this.past.shift()?.result) ||
        values.map(({ length }) => new this.Kind(length));
      const units = result.map((target, n) => difference(target, values[n], before.result[n]));
      const change = combined(residual, -1, before.residual);
      const products = new WeakMap(
        [...this.past.map((old) => old.residual), change].map((other) => [other, dot(change, other)]),
      );
      this.past.push({ result, units, residual: change, products });
    }
    const result = before?.result ?? values.map((array) => array.slice());
    for (const [n, array] of values.entries()) result[n].set(array);
    for (const array of values) array.fill(0);

    const { past } = this;
    const local = past.map((row) => [
      ...past.map((column) => row.products.get(column.residual) ?? column.products.get(row.residual) ?? 0),
      residual ? dot(row.residual, residual) : 0,
    ]);
    const weights = leastSquares(gather(ranks, local));
    for (const [n, array] of values.entries()) {
      const factors = past.map(({ units }, j) => weights[j] * units[n]);
      for (let from = 0; from < array.length; from += CHUNK) {
        const to = Math.min(from + CHUNK, array.length);
        for (let j = 0; j < past.length; j += 2)
          subtract(
            array,
            from,
            to,
            factors[j],
            past[j].result[n],
            factors[j + 1] ?? 0,
            (past[j + 1] ?? past[j]).result[n],
          );
      }
    }
    this.last = { result, residual, start: combined(reached, 1, thinned(values)) };
  }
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
