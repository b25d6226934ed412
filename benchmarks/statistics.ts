/** Intervals for timings. */
import { type Static, Type } from "@sinclair/typebox";
import { record } from "../workbench/formats/schema-parts.js";

export const EstimateSchema = record({ value: Type.Number(), low: Type.Number(), high: Type.Number() });
export type Estimate = Static<typeof EstimateSchema>;

/** Student's t for two-sided intervals, by degrees of freedom from 1; the last stands for all beyond. */
const STUDENT = {
  95: [12.71, 4.3, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23, 2.2, 2.18, 2.16, 2.14, 2.13, 2.12, 2.11, 2.1, 2.09],
  99: [63.66, 9.92, 5.84, 4.6, 4.03, 3.71, 3.5, 3.36, 3.25, 3.17, 3.11, 3.05, 3.01, 2.98, 2.95, 2.92, 2.9, 2.88, 2.86],
};

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The geometric mean of positive samples, with its confidence interval in per cent. */
export function estimate(samples: readonly number[], confidence: 95 | 99 = 95): Estimate {
  const logs = samples.map(Math.log);
  const mean = logs.reduce((all, value) => all + value, 0) / logs.length;
  const variance = logs.reduce((all, value) => all + (value - mean) ** 2, 0) / (logs.length - 1);
  const table = STUDENT[confidence];
  const margin =
    logs.length < 2
      ? Number.POSITIVE_INFINITY
      : table[Math.min(logs.length - 2, table.length - 1)] * Math.sqrt(variance / logs.length);
  return { value: Math.exp(mean), low: Math.exp(mean - margin), high: Math.exp(mean + margin) };
}

/** The same for showing and storing, where a single sample stands without an interval. */
export function spread(samples: readonly number[]): Estimate {
  return samples.length > 1 ? estimate(samples) : { value: samples[0], low: samples[0], high: samples[0] };
}

/** With fewer points, the scatter from one run to the next is not known. */
export const LEAST_POINTS_FOR_SCATTER = 5;

/**
 * The indices at which a series moves to a new level, by binary segmentation. A step must be over 5 %, and over four
 * standard errors, with the noise taken from the samples and from the scatter between neighbouring points.
 */
export function levelSteps(points: readonly Estimate[]): number[] {
  const logs = points.map(({ value }) => Math.log(value));
  const within = median(points.map(({ low, high }) => Math.log(high / low) / 4));
  const between =
    logs.length >= LEAST_POINTS_FOR_SCATTER
      ? median(logs.slice(1).map((value, k) => Math.abs(value - logs[k]))) / 0.95
      : 0;
  const noise = Math.max(within, between, 0.005);
  const mean = (from: number, to: number): number =>
    logs.slice(from, to).reduce((all, value) => all + value, 0) / (to - from);
  function search(from: number, to: number): number[] {
    const cuts = Array.from({ length: to - from - 1 }, (_, k) => {
      const at = from + k + 1;
      const jump = Math.abs(mean(from, at) - mean(at, to));
      return { at, jump, score: jump / noise / Math.sqrt(1 / (at - from) + 1 / (to - at)) };
    });
    const [best] = cuts.sort((a, b) => b.score - a.score);
    return best?.score > 4 && best.jump > 0.05 ? [...search(from, best.at), best.at, ...search(best.at, to)] : [];
  }
  return points.length > 1 ? search(0, points.length) : [];
}
