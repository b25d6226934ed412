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

  /** The product with a vector, as a function, which writes it into `y`. */
  times(): (x: Float64Array, y: Float64Array) => Float64Array {
    const ends = new Int32Array(this.size);
    let count = 0;
    for (let row = 0; row < this.size; row++) ends[row] = count += this.columns[row].length;
    const [columns, values] = [new Int32Array(count), new Float64Array(count)];
    for (let row = 0, k = 0; row < this.size; row++) {
      for (let n = 0; k < ends[row]; n++, k++) {
        columns[k] = this.columns[row][n];
        values[k] = this.values[row][n];
      }
    }
    return (x, y) => multiply(ends, columns, values, x, y);
  }
}

/** Each row begins with its diagonal, and adds its mirror image to the rows before it. */
function multiply(
  ends: Int32Array,
  columns: Int32Array,
  values: Float64Array,
  x: Float64Array,
  y: Float64Array,
): Float64Array {
  for (let row = 0, k = 0; row < x.length; row++) {
    const own = x[row];
    let sum = values[k++] * own;
    for (const end = ends[row]; k < end; k++) {
      const column = columns[k];
      const value = values[k];
      sum += value * x[column];
      y[column] += value * own;
    }
    y[row] = sum;
  }
  return y;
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
    const residual = times(x, new Float64Array(size));
    for (let k = 0; k < size; k++) residual[k] = right[k] - residual[k];
    const change = once(residual);
    for (let k = 0; k < size; k++) x[k] += change[k];
    return x;
  };
}
