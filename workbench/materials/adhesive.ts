/** What follows from the hardening law over a whole run. */
import { exp, log, log1p } from "../../solver/kernel/portable.js";
import type { Hardening } from "../../solver/problem.js";

/** The share of ∫dt/ν, and so of the squared depth, that may be given up by stopping. */
const SHARE_LEFT = 1e-5;

/** When creeping flow has all but ceased: ∫ dt/(1 + a exp(αt)) from t on is ln(1 + exp(−αt)/a)/α. */
export function timeToSet({ a, alpha }: Hardening): number {
  if (!(a > 0 && alpha > 0)) return Number.POSITIVE_INFINITY;
  return -log(a * (exp(SHARE_LEFT * log1p(1 / a)) - 1)) / alpha;
}
