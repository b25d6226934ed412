/** Functions from sums and products alone. Those of Math may round differently in another version of Node. */

/** Σ of a series whose terms each are the one before times `ratio(n)`, starting from 1. */
function series(terms: number, ratio: (n: number) => number): number {
  let total = 1;
  for (let n = terms; n > 0; n--) total = 1 + total * ratio(n);
  return total;
}

export function power(base: number, exponent: number): number {
  if (!Number.isInteger(exponent)) return exp(exponent * log(base));
  if (exponent < 0) return 1 / power(base, -exponent);
  const half = exponent > 1 ? power(base, Math.floor(exponent / 2)) : 1;
  return exponent % 2 ? half * half * base : half * half;
}

export function exp(x: number): number {
  if (!(Math.abs(x) < 708)) return x < 0 ? 0 : x * Number.POSITIVE_INFINITY;
  const twos = Math.round(x / Math.LN2);
  return series(14, (n) => (x - twos * Math.LN2) / n) * power(2, twos);
}

/** ln(1 + x), which keeps the digits of a small x. */
export function log1p(x: number): number {
  if (Math.abs(x) > 0.45) return log(1 + x);
  const z = x / (2 + x);
  return 2 * z * series(16, (n) => (z * z * (2 * n - 1)) / (2 * n + 1));
}

export function log(x: number): number {
  if (!(x > 1e-300 && x < 1e300)) return Math.log(x);
  const twos = Math.round(Math.log2(x));
  return twos * Math.LN2 + log1p(x / power(2, twos) - 1);
}

/** Exact at multiples of 90°. */
export function cosDegrees(degrees: number): number {
  const angle = Math.abs(((Math.abs(degrees) + 180) % 360) - 180);
  const x = ((90 - angle) * Math.PI) / 180;
  return angle % 180 === 0 ? Math.sign(x) : x * series(12, (n) => (-x * x) / (2 * n * (2 * n + 1)));
}

export const sinDegrees = (degrees: number): number => cosDegrees(degrees - 90);
