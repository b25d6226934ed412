/**
 * Anderson's acceleration of a steady flow. The map is a few dozen ordinary steps, seen through each cell's density and
 * velocity. After each, the state is moved to the combination of the recent ones whose change is least. The fixed
 * point is that of plain stepping. The flow must be saturated, and slow enough to be linear.
 */
import { Matrix, pseudoInverse } from "ml-matrix";
import type { Fields } from "../../solver/fields.js";
import type { Reals } from "../../solver/kernel/arena.js";
import { gather } from "../../solver/kernel/ranks.js";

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
  /** The products of that residual with those before it, oldest first, and with itself. */
  readonly products: number[];
}

/** The last result; and thinned, the state that the map then started from, and its residual. */
interface Last {
  readonly result: Reals[];
  readonly start: Float64Array;
  readonly residual: Float64Array;
}

const skipFor = (cells: number): number => PRIMES.findLast((prime) => prime * CELLS_SEEN <= cells) ?? 1;

function addThinned(sample: Float64Array, fields: readonly Reals[]): void {
  const skip = skipFor(fields[0].length);
  for (let n = 0, at = 0; n < fields.length; n++) {
    const field = fields[n];
    const weight = WEIGHTS[n];
    for (let k = 0; k < field.length; k += skip) sample[at++] += weight * field[k];
  }
}

/** Moves `start` on to the fields, and `residual` on to that move. `change` gets the change of the residual. */
function follow({ start, residual }: Last, fields: readonly Reals[], change: Float64Array): void {
  const skip = skipFor(fields[0].length);
  for (let n = 0, at = 0; n < fields.length; n++) {
    const field = fields[n];
    const weight = WEIGHTS[n];
    for (let k = 0; k < field.length; k += skip, at++) {
      const reached = weight * field[k];
      const moved = reached - start[at];
      change[at] = moved - residual[at];
      residual[at] = moved;
      start[at] = reached;
    }
  }
}

/** a·b and a·c, which together take as long as one. */
function products(a: Float64Array, b: Float64Array, c: Float64Array): [number, number] {
  let first = 0;
  let second = 0;
  for (let k = 0; k < a.length; k++) {
    first += a[k] * b[k];
    second += a[k] * c[k];
  }
  return [first, second];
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
  private last?: Last;
  private maps = 0;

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

    const seen = values.length * Math.ceil(values[0].length / skipFor(values[0].length));
    this.last ??= {
      result: values.map((array) => array.slice()),
      start: new Float64Array(seen),
      residual: new Float64Array(seen),
    };
    const { past, last: before } = this;
    const oldest = past.length === this.depth ? past.shift() : undefined;
    const change = oldest?.residual ?? new Float64Array(seen);
    follow(before, values, change);
    // The first map gives a start, the second a residual, and only the third a change of that.
    const residuals = ++this.maps < 3 ? [] : [...past.map(({ residual }) => residual), change];
    const sums = residuals.map((other) => products(other, change, before.residual));
    if (residuals.length > 0) {
      const result = oldest?.result ?? values.map(({ length }) => new this.Kind(length));
      const units = result.map((target, n) => difference(target, values[n], before.result[n]));
      past.push({ result, units, residual: change, products: sums.map(([withChange]) => withChange) });
    }
    for (const [n, array] of values.entries()) before.result[n].set(array);
    for (const array of values) array.fill(0);

    const product = (i: number, j: number): number => past[Math.max(i, j)].products.at(-1 - Math.abs(i - j)) ?? 0;
    const local = past.map((_, i) => [...past.map((_, j) => product(i, j)), sums[i][1]]);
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
    addThinned(before.start, values);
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
