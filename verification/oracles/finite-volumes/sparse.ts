/** Sparse symmetric systems that are not definite: velocities, and the pressures that keep them free of divergence. */

export type Solve = (right: Float64Array) => Float64Array;

/** The lower triangle, by rows. */
export class Symmetric {
  readonly columns: number[][];
  readonly values: number[][];

  constructor(readonly size: number) {
    this.columns = Array.from({ length: size }, (_, row) => [row]);
    this.values = Array.from({ length: size }, () => [0]);
  }

  /** Entries above the diagonal are left to their mirror images. */
  add(row: number, column: number, value: number): void {
    if (column > row || value === 0) return;
    const k = this.columns[row].indexOf(column);
    if (k >= 0) this.values[row][k] += value;
    else {
      this.columns[row].push(column);
      this.values[row].push(value);
    }
  }

  /** The product with a vector, as a function. */
  times(): (x: Float64Array) => Float64Array {
    const [columns, values] = [Int32Array.from(this.columns.flat()), Float64Array.from(this.values.flat())];
    const lengths = Int32Array.from(this.columns, (row) => row.length);
    return (x) => {
      const y = new Float64Array(x.length);
      for (let row = 0, k = 0; row < x.length; row++) {
        const [end, own] = [k + lengths[row], x[row]];
        let sum = values[k++] * own;
        for (; k < end; k++) {
          sum += values[k] * x[columns[k]];
          y[columns[k]] += values[k] * own;
        }
        y[row] += sum;
      }
      return y;
    };
  }
}

/** The elimination tree, and where each column of L starts. */
function structure({ size, columns }: Symmetric): { parent: Int32Array; start: Int32Array } {
  const [parent, seen, start] = [new Int32Array(size).fill(-1), new Int32Array(size), new Int32Array(size + 1)];
  for (let row = 0; row < size; row++) {
    seen[row] = row;
    for (let k of columns[row]) {
      for (; seen[k] !== row; k = parent[k]) {
        if (parent[k] < 0) parent[k] = row;
        start[k + 1]++;
        seen[k] = row;
      }
    }
  }
  for (let k = 0; k < size; k++) start[k + 1] += start[k];
  return { parent, start };
}

/** Takes a multiple of a part of L from x. */
function subtract(
  x: Float64Array,
  times: number,
  rows: Int32Array,
  lower: Float64Array,
  from: number,
  to: number,
): void {
  for (let n = from; n < to; n++) x[rows[n]] -= lower[n] * times;
}

/** LDLᵀ row by row, without pivoting: each pressure must come after its velocities. No contrast in K slows it. */
export function factorised(matrix: Symmetric): Solve {
  const { size, columns, values } = matrix;
  const { parent, start } = structure(matrix);
  const [rows, lower] = [new Int32Array(start[size]), new Float64Array(start[size])];
  const [pivot, work] = [new Float64Array(size), new Float64Array(size)];
  const [end, seen, reach] = [start.slice(), new Int32Array(size), new Int32Array(size)];
  for (let row = 0; row < size; row++) {
    let top = size;
    seen[row] = row;
    for (let n = 1; n < columns[row].length; n++) {
      work[columns[row][n]] = values[row][n];
      let length = 0;
      for (let k = columns[row][n]; seen[k] !== row; k = parent[k]) {
        reach[length++] = k;
        seen[k] = row;
      }
      while (length > 0) reach[--top] = reach[--length];
    }
    pivot[row] = values[row][0];
    for (; top < size; top++) {
      const k = reach[top];
      const entry = work[k];
      const last = end[k]++;
      work[k] = 0;
      subtract(work, entry, rows, lower, start[k], last);
      rows[last] = row;
      lower[last] = entry / pivot[k];
      pivot[row] -= lower[last] * entry;
    }
  }
  const once: Solve = (right) => {
    const x = right.slice();
    for (let k = 0; k < size; k++) subtract(x, x[k], rows, lower, start[k], end[k]);
    for (let k = size - 1; k >= 0; k--) {
      let value = x[k] / pivot[k];
      for (let n = start[k], last = end[k]; n < last; n++) value -= lower[n] * x[rows[n]];
      x[k] = value;
    }
    return x;
  };
  const times = matrix.times();
  // A second pass wins back the digits that an open pocket in a tight medium costs.
  return (right) => {
    const x = once(right);
    return once(times(x).map((value, k) => right[k] - value)).map((change, k) => x[k] + change);
  };
}

const TOLERANCE = 1e-7;

/** Paige and Saunders's MINRES, for grids too large to factorise. `scale` is the size of each row's pivot. */
export function iterated(matrix: Symmetric, scale: Float64Array): Solve {
  const { size } = matrix;
  const times = matrix.times();
  const weight = scale.map((value) => 1 / value);
  const norm = (v: Float64Array): number => {
    let sum = 0;
    for (let k = 0; k < size; k++) sum += v[k] * v[k] * weight[k];
    return Math.sqrt(sum);
  };
  return (right) => {
    let [x, z, older, direction, before] = Array.from({ length: 5 }, (): Float64Array => new Float64Array(size));
    let v: Float64Array = right.slice();
    const first = norm(v);
    let [beta, betaOld, residual, cos, cosOld, sin, sinOld] = [first, 1, first, 1, 1, 0, 0];
    for (let step = 0; Math.abs(residual) > TOLERANCE * first; step++) {
      if (step > 100_000) throw new Error("the finite volumes do not converge");
      for (let k = 0; k < size; k++) z[k] = (v[k] * weight[k]) / beta;
      const next = times(z);
      let alpha = 0;
      for (let k = 0; k < size; k++) alpha += next[k] * z[k];
      for (let k = 0; k < size; k++) next[k] -= (alpha / beta) * v[k] + (beta / betaOld) * older[k];
      const betaNext = norm(next);
      const diagonal = cos * alpha - cosOld * sin * beta;
      const [pivot, near, far] = [Math.hypot(diagonal, betaNext), sin * alpha + cosOld * cos * beta, sinOld * beta];
      [cosOld, sinOld, cos, sin] = [cos, sin, diagonal / pivot, betaNext / pivot];
      for (let k = 0; k < size; k++) {
        before[k] = (z[k] - far * before[k] - near * direction[k]) / pivot;
        x[k] += cos * residual * before[k];
      }
      [direction, before, older, v, betaOld, beta, residual] = [
        before,
        direction,
        v,
        next,
        beta,
        betaNext,
        -sin * residual,
      ];
    }
    return x;
  };
}
