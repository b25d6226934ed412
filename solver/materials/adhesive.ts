/** The hardening law, ν(C, t) = ν_g [1 + a exp(αt)] exp(β(1 − C)), as far as it depends on time. */

export interface Hardening {
  readonly a: number;
  /** Per unit of time. */
  readonly alpha: number;
  readonly beta: number;
}

/** 1 + a exp(αt). */
export function cureFactor({ a, alpha }: Pick<Hardening, "a" | "alpha">, time: number): number {
  return 1 + Math.exp(Math.log(a) + alpha * time);
}

/** The share of ∫dt/ν, and so of the squared depth, that may be given up by stopping. */
const SHARE_LEFT = 1e-5;

/** When creeping flow has all but ceased: ∫ dt/(1 + a exp(αt)) from t on is ln(1 + exp(−αt)/a)/α. */
export function timeToSet({ a, alpha }: Hardening): number {
  if (!(a > 0 && alpha > 0)) return Number.POSITIVE_INFINITY;
  return -Math.log(a * Math.expm1(SHARE_LEFT * Math.log1p(1 / a))) / alpha;
}
