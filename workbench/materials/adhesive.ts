/** What follows from the hardening law over a whole run. */
import type { Hardening } from "../../solver/problem.js";

/** The share of ∫dt/ν, and so of the squared depth, that may be given up by stopping. */
const SHARE_LEFT = 1e-5;

/** When creeping flow has all but ceased: ∫ dt/(1 + a exp(αt)) from t on is ln(1 + exp(−αt)/a)/α. */
export function timeToSet({ a, alpha }: Hardening): number {
  if (!(a > 0 && alpha > 0)) return Number.POSITIVE_INFINITY;
  return -Math.log(a * Math.expm1(SHARE_LEFT * Math.log1p(1 / a))) / alpha;
}
