/** The benchmark report: this run's table and roofline, and the rate over commits. */

import { join } from "node:path";
import type { Comparison } from "../benchmarks/compare.js";
import type { Trend } from "../benchmarks/history.js";
import type { Measurement } from "../benchmarks/measure.js";
import type { RankComparison } from "../benchmarks/ranks.js";
import {
  ActionSchema,
  BencherSchema,
  type BenchResults,
  BenchSchema,
  forAction,
  forBencher,
} from "../benchmarks/results.js";
import { type Estimate, LEAST_POINTS_FOR_SCATTER } from "../benchmarks/statistics.js";
import type { Answer } from "../benchmarks/time-to-answer.js";
import { WORKLOADS } from "../benchmarks/workloads.js";
import type { Figure, Series } from "../verification/study.js";
import { writeAtomically } from "../workbench/formats/files.js";
import { writeJson } from "../workbench/formats/json.js";
import { describeMachine, describeRevision } from "../workbench/formats/provenance.js";
import { formatNumber, formatPercent, textTable } from "./format.js";
import { facts, markup, page, table } from "./html.js";
import { plotAll } from "./plot.js";

const interval = ({ value, low, high }: Estimate): string =>
  `${formatNumber(value, 3)} (${formatNumber(low, 3)}–${formatNumber(high, 3)})`;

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

export const COMPARISON_COLUMNS = ["benchmark", "rate over the baseline's (99 %)", "rounds", "verdict"];

export function comparisonRow({ name, ratio, ratios, verdict, reason }: Comparison): string[] {
  return [name, ratio ? interval(ratio) : "–", `${ratios.length}`, reason ? `${verdict}: ${reason}` : verdict];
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

function roofline(measurements: readonly Measurement[]): Figure {
  const threadsOf = ({ name }: Measurement): string => name.slice(name.lastIndexOf("t") + 1);
  const intensity = (each: Measurement): number => each.operationsPerUpdate / each.trafficPerUpdate;
  const roofs = [...new Set(measurements.map(threadsOf))].map((threads): Series => {
    const bandwidth = Math.max(
      ...measurements.filter((each) => threadsOf(each) === threads).map(({ probeGBs }) => probeGBs),
    );
    return {
      label: `probe, ${threads} thread(s)`,
      style: threads === "1" ? "line" : "dashed",
      colour: 6,
      points: [0.4, 2].map((x) => [x, x * bandwidth]),
    };
  });
  const workloads = Object.keys(WORKLOADS).map((label, k) => ({
    label,
    colour: k < 6 ? k : 7,
    points: measurements
      .filter(({ name }) => name.startsWith(`${label}-`))
      .map((each) => [intensity(each), (each.mlups.value * each.operationsPerUpdate) / 1000]),
  }));
  return {
    name: "roofline",
    caption:
      "Roofline. The lines are what memory can feed; points above them run from cache, by their size or by taking several steps a pass.",
    x: { label: "operations per byte", log: true },
    y: { label: "10⁹ operations a second", log: true },
    series: [...workloads, ...roofs],
  };
}

function trendFigure({ name, fingerprint, points, steps }: Trend, index: number): Figure {
  const marked = steps.map(
    (k) =>
      `${points[k].commit.slice(0, 8)} (${formatPercent(points[k].mlups.value / points[k - 1].mlups.value - 1, 2)})`,
  );
  const doubt =
    points.length < LEAST_POINTS_FOR_SCATTER
      ? " With so few commits that may be the machine's doing: confirm it with --against."
      : "";
  const top = 1.15 * Math.max(...points.map(({ mlups }) => mlups.high));
  return {
    name: `history-${index + 1}-${name}`,
    caption: `${name} on machine ${fingerprint.slice(0, 8)}, with its 95 % band. ${marked.length > 0 ? `The level steps at ${marked.join(", ")}.${doubt}` : "The level does not step."}`,
    x: { label: "commits since the first", range: [points[0].depth - 1, points[points.length - 1].depth + 1] },
    y: { label: "MLUPS", range: [0, top] },
    series: [
      {
        label: name,
        style: "band",
        points: points.map(({ depth, mlups }) => [depth, mlups.value, mlups.low, mlups.high]),
      },
      ...steps.map(
        (k, n): Series => ({
          label: n === 0 ? "the level steps" : "",
          style: "dashed",
          colour: 1,
          points: [0, top].map((y) => [points[k].depth, y]),
        }),
      ),
      {
        label: "uncommitted changes",
        colour: 3,
        points: points.filter(({ dirty }) => dirty).map(({ depth, mlups }) => [depth, mlups.value]),
      },
    ],
  };
}

export async function writeBenchFiles(results: BenchResults, history: readonly Trend[], out: string): Promise<void> {
  const { measurements } = results;
  const machines = new Map(
    history.map(({ fingerprint, machine }) => [`Machine ${fingerprint.slice(0, 8)}`, describeMachine(machine)]),
  );
  if (measurements.length > 0) {
    writeJson(BenchSchema, join(out, "bench.json"), results);
    writeJson(ActionSchema, join(out, "github-action-benchmark.json"), forAction(measurements));
    writeJson(BencherSchema, join(out, "bencher.json"), forBencher(measurements));
  }
  const body = [
    facts([
      ["Code", describeRevision(results.revision)],
      ["Machine", describeMachine(results.machine)],
      ["Date", results.date],
    ]),
    measurements.length > 0 && [
      table(
        MEASUREMENT_COLUMNS,
        measurements.map(measurementRow),
        "Million cell updates a second. A name gives the workload, cells a side, back end, precision and threads.",
      ),
      facts(Object.entries(WORKLOADS).map(([name, { description }]) => [name, description])),
      await plotAll([roofline(measurements)], out),
    ],
    history.length > 0 && [
      markup`<h2>Over commits</h2>`,
      facts([...machines]),
      await plotAll(history.map(trendFigure), out),
    ],
  ];
  writeAtomically(join(out, "index.html"), page("darcylab benchmarks", body));
}
