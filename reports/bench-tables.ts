/** The benchmarks' results as rows, for the terminal and for the page. */
import type { Answer } from "../benchmarks/acceleration.js";
import { type Calibration, SLOWDOWN } from "../benchmarks/calibration.js";
import { COMMANDS } from "../benchmarks/commands.js";
import type { Comparison } from "../benchmarks/compare.js";
import type { Timing } from "../benchmarks/jobs.js";
import type { Measurement } from "../benchmarks/measure.js";
import type { RankComparison } from "../benchmarks/ranks.js";
import type { BenchResults } from "../benchmarks/results.js";
import type { Estimate } from "../benchmarks/statistics.js";
import { formatNumber, formatPercent, textTable } from "./format.js";

const interval = ({ value, low, high }: Estimate): string =>
  `${formatNumber(value, 3)} (${low === high ? "no interval" : `${formatNumber(low, 3)}–${formatNumber(high, 3)}`})`;

export const MEASUREMENT_COLUMNS = [
  "benchmark",
  "MLUPS (95 %)",
  "share of probe",
  "probe GB/s",
  "bytes a cell",
  "peak MiB",
  "time by stage",
];

export function measurementRow({
  name,
  mlups,
  shareOfProbe,
  probeGBs,
  bytesPerCell,
  peakMiB,
  stages,
}: Measurement): string[] {
  const byStage = Object.entries(stages).map(
    ([stage, share]) => `${stage} ${formatPercent(Math.round(100 * share) / 100)}`,
  );
  return [
    name,
    interval(mlups),
    interval(shareOfProbe),
    ...[probeGBs, bytesPerCell, peakMiB].map((value) => formatNumber(value, 3)),
    byStage.join(", "),
  ];
}

export const TIMING_COLUMNS = ["benchmark", "seconds (95 %)", "runs", "steps", "error", "allowed"];

export function timingRow({ name, seconds, samples, steps, error, tolerance }: Timing): string[] {
  const accuracy = [error, tolerance].map((value) => (value === undefined ? "–" : formatNumber(value, 2)));
  return [name, interval(seconds), `${samples.length}`, `${steps ?? "–"}`, ...accuracy];
}

/** Ratios between benchmarks of one run, which carry over to other machines better than the figures themselves. */
export function ratioRows({ measurements, timings = [] }: BenchResults): [string, string][] {
  const named = (name: string): Timing | undefined => timings.find((each) => each.name.startsWith(name));
  const rateOf = (name: string): number | undefined => measurements.find((each) => each.name === name)?.mlups.value;
  const over = (label: string, a?: number, b?: number): [string, string][] =>
    a && b ? [[label, formatNumber(a / b, 3)]] : [];
  const [bare, run] = [timings.find(({ description }) => description === COMMANDS.node.description), named("run-128")];
  const whole = run?.updates && run.updates / run.seconds.value / 1e6;
  return [
    ...["help", "check"].flatMap((name) =>
      over(`${name} over bare Node`, named(name)?.seconds.value, bare?.seconds.value),
    ),
    ...measurements.flatMap(({ name, mlups }) => {
      const uniform = name.replace(/^(rock|dam)-/, "uniform-");
      const smaller = name.replace(/^uniform-256-/, "uniform-96-");
      return [
        ...[uniform, smaller].flatMap((other) =>
          other === name ? [] : over(`${name} over ${other}`, mlups.value, rateOf(other)),
        ),
        ...(name.startsWith("uniform-128-")
          ? [
              ...over(`${run?.name}, from start to exit, over ${name}`, whole, mlups.value),
              ...over(`${run?.name}, by its own summary, over ${name}`, run?.mlups, mlups.value),
            ]
          : []),
      ];
    }),
  ];
}

export function resultsText(results: BenchResults): string[] {
  const { measurements, timings = [] } = results;
  const tables = [
    [MEASUREMENT_COLUMNS, ...measurements.map(measurementRow)],
    [TIMING_COLUMNS, ...timings.map(timingRow)],
    [["ratio", ""], ...ratioRows(results)],
  ];
  return tables.filter((rows) => rows.length > 1).map((rows) => `${textTable(rows)}\n`);
}

export const COMPARISON_COLUMNS = ["benchmark", "speed over the baseline's (99 %)", "rounds", "verdict"];

export function comparisonRow({ name, ratio, ratios, verdict, reason }: Comparison): string[] {
  const why = reason ?? (verdict === "unresolved" ? "not passed. Raise --rounds, or use a quieter machine" : undefined);
  return [name, ratio ? interval(ratio) : "–", `${ratios.length}`, why ? `${verdict}: ${why}` : verdict];
}

export function calibrationText(found: readonly Calibration[]): string {
  const slowed = `${formatPercent(SLOWDOWN)} slower`;
  return textTable([
    ["other core", "benchmark", "runs", "unchanged: slower", "not passed", `${slowed}: slower`, "not passed"],
    ...found.flatMap(({ otherCore, benchmarks, ...whole }) =>
      [...benchmarks, { name: "any of them", ...whole }].map((each) => [
        otherCore,
        each.name,
        each.runs,
        each.falseAlarms,
        each.unchangedNotPassed,
        each.caught,
        each.slowedNotPassed,
      ]),
    ),
  ]);
}

export function ranksText({ ranks, threads, ratio, memoryShare, haloNanosecondsPerFaceCell }: RankComparison): string {
  return textTable([
    ["two ranks, MLUPS", interval(ranks)],
    ["two threads, MLUPS", interval(threads)],
    ["ranks over threads", interval(ratio)],
    ["a rank's share of the field memory", formatPercent(memoryShare)],
    ["halo, ns for each cell of a seam", formatNumber(haloNanosecondsPerFaceCell, 3)],
  ]);
}

export function answersText(answers: readonly Answer[]): string {
  const when = ({ step, seconds }: Answer["within"]): string => `step ${step}, ${formatNumber(seconds, 3)} s`;
  const gains = (["within", "stopped"] as const).map(
    (key) => `${formatNumber(answers[1][key].seconds / answers[0][key].seconds, 3)} ×`,
  );
  return textTable([
    ["method", "within 0.1 % from", "stopped by itself at"],
    ...answers.map(({ method, within, stopped }) => [method, when(within), when(stopped)]),
    ["gain", ...gains],
  ]);
}
