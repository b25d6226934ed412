/** Error norms, fits and other small sums that studies share. */

import { demand } from "./misuse.js";

export type Point = readonly [number, number];

export const range = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
export const total = (values: readonly number[]): number => values.reduce((all, value) => all + value, 0);
export const mean = (values: readonly number[]): number => total(values) / values.length;

/** The greatest magnitude. NaN if there is a NaN, or nothing to look at. */
export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), values.length > 0 ? 0 : Number.NaN);
}

/** Each norm of the error, over the same norm of the exact values. */
export function errorNorms(
  computed: readonly number[],
  exact: readonly number[],
): { l1: number; l2: number; max: number } {
  const errors = exact.map((value, k) => computed[k] - value);
  const relative = (norm: (values: readonly number[]) => number): number => norm(errors) / norm(exact);
  return {
    l1: relative((values) => total(values.map(Math.abs))),
    l2: relative((values) => Math.sqrt(total(values.map((value) => value * value)))),
    max: relative(largest),
  };
}

/** The least-squares line. */
function fitLine(points: readonly Point[]): { slope: number; intercept: number } {
  const [x0, y0] = [mean(points.map(([x]) => x)), mean(points.map(([, y]) => y))];
  const slope = total(points.map(([x, y]) => (x - x0) * (y - y0))) / total(points.map(([x]) => (x - x0) ** 2));
  return { slope, intercept: y0 - slope * x0 };
}

/** The order p in error ∝ hᵖ, from errors as `gridConvergence` takes values, { h, value }; or from points [N, error]. */
export function fittedOrder(errors: readonly ({ readonly h: number; readonly value: number } | Point)[]): number {
  const points = errors.map((each): Point => {
    const isKnown = typeof each === "object" && ("h" in each ? "value" in each : 0 in each);
    demand(isKnown, "fittedOrder", "an entry", each, "Give [{ h, value }, …], where each value is an error");
    return "h" in each ? [1 / each.h, Math.abs(each.value)] : each;
  });
  return -fitLine(points.map(([cells, error]) => [Math.log(cells), Math.log(error)])).slope;
}

/** Linear between points that are sorted by x; NaN outside them. */
export function interpolate(points: readonly Point[], x: number): number {
  const k = Math.max(
    1,
    points.findIndex(([at]) => at >= x),
  );
  const [[x0, y0], [x1, y1]] = [points[k - 1], points[k]];
  return x >= x0 && x <= x1 ? y0 + ((y1 - y0) * (x - x0)) / (x1 - x0) : Number.NaN;
}

/** A function as a line for a figure. */
export function curve(from: number, to: number, f: (x: number) => number, count = 200): Point[] {
  return range(count + 1)
    .map((k) => from + ((to - from) * k) / count)
    .map((x) => [x, f(x)]);
}

/** `work` for each item, one after the other. */
export async function inTurn<T, R>(items: readonly T[], work: (item: T, index: number) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const [index, item] of items.entries()) results.push(await work(item, index));
  return results;
}

/** Where a sampled signal changes sign, by linear interpolation. */
export function zeroCrossings(signal: readonly Point[]): number[] {
  return signal.slice(1).flatMap(([x1, y1], k) => {
    const [x0, y0] = signal[k];
    return y0 < 0 !== y1 < 0 ? [x0 + ((x1 - x0) * y0) / (y0 - y1)] : [];
  });
}
