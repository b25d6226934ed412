/** A network's pressures, roughly: conjugate gradients with the diagonal incomplete Cholesky factors (D − L) D⁻¹ (D − Lᵀ). */

/** The share of the residual's square that may remain. */
const ENOUGH = 1e-3;

interface Ducts {
  readonly ends: Int32Array;
  readonly conductance: Float64Array;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let n = 0; n < a.length; n++) total += a[n] * b[n];
  return total;
}

function addScaled(target: Float64Array, kept: number, factor: number, other: Float64Array): void {
  for (let n = 0; n < target.length; n++) target[n] = kept * target[n] + factor * other[n];
}

/** D⁻¹. It is 0 for the outside, whose pressure is fixed. */
function inversePivots({ ends, conductance }: Ducts, diagonal: Float64Array): Float64Array {
  const pivots = diagonal.slice();
  for (let k = 0; k < conductance.length; k++)
    pivots[ends[2 * k + 1]] -= (conductance[k] * conductance[k]) / pivots[ends[2 * k]];
  return pivots.map((pivot, n) => (n < pivots.length - 1 ? 1 / Math.max(pivot, 1e-3 * diagonal[n]) : 0));
}

function precondition(
  { ends, conductance }: Ducts,
  inverse: Float64Array,
  residual: Float64Array,
  result: Float64Array,
): void {
  result.set(residual);
  for (let k = 0; k < conductance.length; k++)
    result[ends[2 * k + 1]] += conductance[k] * inverse[ends[2 * k]] * result[ends[2 * k]];
  for (let n = 0; n < result.length; n++) result[n] *= inverse[n];
  for (let k = conductance.length - 1; k >= 0; k--)
    result[ends[2 * k]] += conductance[k] * inverse[ends[2 * k]] * result[ends[2 * k + 1]];
}

function outflows(
  { ends, conductance }: Ducts,
  diagonal: Float64Array,
  pressures: Float64Array,
  flows: Float64Array,
): void {
  for (let n = 0; n < flows.length; n++) flows[n] = diagonal[n] * pressures[n];
  for (let k = 0; k < conductance.length; k++) {
    flows[ends[2 * k]] -= conductance[k] * pressures[ends[2 * k + 1]];
    flows[ends[2 * k + 1]] -= conductance[k] * pressures[ends[2 * k]];
  }
}

/** The pressures at which each node loses what `gains` gives it. The ducts are in the order of their lower ends. */
export function solveNetwork(
  ends: Int32Array,
  conductance: Float64Array,
  diagonal: Float64Array,
  gains: Float64Array,
): Float64Array {
  const ducts = { ends, conductance };
  const inverse = inversePivots(ducts, diagonal);
  const [pressures, direction, work] = [0, 1, 2].map(() => new Float64Array(diagonal.length));
  const residual = gains.slice();
  for (let turn = 0, first = 0, last = Number.POSITIVE_INFINITY; turn < diagonal.length; turn++) {
    precondition(ducts, inverse, residual, work);
    const size = dot(residual, work);
    first ||= size;
    if (!(size > ENOUGH * first)) break;
    addScaled(direction, size / last, 1, work);
    outflows(ducts, diagonal, direction, work);
    const length = size / dot(direction, work);
    addScaled(pressures, 1, length, direction);
    addScaled(residual, 1, -length, work);
    last = size;
  }
  return pressures;
}
