/** A network's pressures, roughly: conjugate gradients with the diagonal incomplete Cholesky factors (D − L) D⁻¹ (D − Lᵀ). */

/** The share of the residual's square that may remain. */
const ENOUGH = 1e-3;

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let n = 0; n < a.length; n++) total += a[n] * b[n];
  return total;
}

function addScaled(target: Float64Array, kept: number, factor: number, other: Float64Array): void {
  for (let n = 0; n < target.length; n++) target[n] = kept * target[n] + factor * other[n];
}

export class NetworkSolver {
  /** D⁻¹, which is 0 for the outside, whose pressure is fixed; and L D⁻¹, duct by duct. */
  private readonly inverse: Float64Array;
  private readonly lower: Float64Array;
  private readonly vectors: readonly Float64Array[];

  /** The ducts are in the order of their lower ends. The last node is the outside. */
  constructor(
    private readonly ends: Int32Array,
    private readonly conductance: Float64Array,
    private readonly diagonal: Float64Array,
  ) {
    const [inverse, ...vectors] = Array.from({ length: 5 }, () => new Float64Array(diagonal.length));
    const [pivots, lower] = [diagonal.slice(), new Float64Array(conductance.length)];
    for (let k = 0; k < lower.length; k++)
      pivots[ends[2 * k + 1]] -= (conductance[k] * conductance[k]) / pivots[ends[2 * k]];
    for (let n = 0; n < pivots.length - 1; n++) inverse[n] = 1 / Math.max(pivots[n], 1e-3 * diagonal[n]);
    for (let k = 0; k < lower.length; k++) lower[k] = conductance[k] * inverse[ends[2 * k]];
    [this.inverse, this.lower, this.vectors] = [inverse, lower, vectors];
  }

  /** The pressures at which each node loses what `gains` gives it. The next call overwrites them. */
  solve(gains: Float64Array): Float64Array {
    const [pressures, residual, direction, work] = this.vectors.map((vector) => vector.fill(0));
    residual.set(gains);
    for (let turn = 0, first = 0, last = Number.POSITIVE_INFINITY; turn < gains.length; turn++) {
      this.precondition(residual, work);
      const size = dot(residual, work);
      first ||= size;
      if (!(size > ENOUGH * first)) break;
      addScaled(direction, size / last, 1, work);
      this.outflows(direction, work);
      const length = size / dot(direction, work);
      addScaled(pressures, 1, length, direction);
      addScaled(residual, 1, -length, work);
      last = size;
    }
    return pressures;
  }

  private precondition(residual: Float64Array, result: Float64Array): void {
    const { ends, lower, inverse } = this;
    result.set(residual);
    for (let k = 0; k < lower.length; k++) result[ends[2 * k + 1]] += lower[k] * result[ends[2 * k]];
    for (let n = 0; n < result.length; n++) result[n] *= inverse[n];
    for (let k = lower.length - 1; k >= 0; k--) result[ends[2 * k]] += lower[k] * result[ends[2 * k + 1]];
  }

  private outflows(pressures: Float64Array, flows: Float64Array): void {
    const { ends, conductance, diagonal } = this;
    for (let n = 0; n < flows.length; n++) flows[n] = diagonal[n] * pressures[n];
    for (let k = 0; k < conductance.length; k++) {
      const low = ends[2 * k];
      const high = ends[2 * k + 1];
      flows[low] -= conductance[k] * pressures[high];
      flows[high] -= conductance[k] * pressures[low];
    }
  }
}
