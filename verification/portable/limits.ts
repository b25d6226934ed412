/** What a series of errors under refinement says of any solver: how fast they fall, and where to. */
import { fittedOrder, type Point } from "../numerics.js";

/**
 * The order between the two finest grids, from points [N, error]. An error below `floor` is rounding or iteration: where
 * the series sinks into it, the better of the last orders above it and into it counts. Nothing where all are below it.
 */
export function observedOrder(points: readonly Point[], floor: number): number | undefined {
  if (points.some(([, error]) => !Number.isFinite(error))) return Number.NaN;
  const last = points.findLastIndex(([, error]) => error > floor);
  if (last <= 0) return undefined;
  const order = (k: number): number => fittedOrder([points[k - 1], [points[k][0], points[k][1] || Number.MIN_VALUE]]);
  return last === points.length - 1 ? order(last) : Math.max(order(last), order(last + 1));
}

/** Richardson's value on a grid without end, from values on two grids. */
export function richardson([coarse, before]: Point, [fine, after]: Point, order: number): number {
  return after + (after - before) / ((fine / coarse) ** order - 1);
}

/**
 * The error that refinement would leave, on grids of one ratio. It is extrapolated at the claimed order, at that and the
 * next, and at the series' own order (Aitken), and the least counts: a true bias, of either sign, shows in all three.
 */
export function remainingError(points: readonly Point[], order: number): number {
  const once = points.slice(1).map((fine, k): Point => [fine[0], richardson(points[k], fine, order)]);
  if (once.length === 1) return Math.max(0, once[0][1]);
  const [coarse, fine] = once.slice(-2);
  const [a, b, c] = points.slice(-3).map(([, error]) => error);
  const aitken = Math.abs(c - b) < Math.abs(b - a) ? [c - (c - b) ** 2 / (c - 2 * b + a)] : [];
  return Math.min(...[fine[1], richardson(coarse, fine, order + 1), ...aitken].map(Math.abs));
}
