/** The benchmark report: this run's tables and roofline, and each benchmark over commits. */

import { join } from "node:path";
import type { Trend } from "../benchmarks/history.js";
import type { Measurement } from "../benchmarks/measure.js";
import {
  ActionSchema,
  BencherSchema,
  type BenchResults,
  BenchSchema,
  forAction,
  forBencher,
} from "../benchmarks/results.js";
import { LEAST_POINTS_FOR_SCATTER } from "../benchmarks/statistics.js";
import { WORKLOADS } from "../benchmarks/workloads.js";
import { ROOT } from "../solver/root.js";
import type { Figure, Series } from "../verification/study.js";
import { writeAtomically } from "../workbench/formats/files.js";
import { writeJson } from "../workbench/formats/json.js";
import { describeMachine, describeRevision, git } from "../workbench/formats/provenance.js";
import { MEASUREMENT_COLUMNS, measurementRow, ratioRows, TIMING_COLUMNS, timingRow } from "./bench-tables.js";
import { formatPercent } from "./format.js";
import { facts, markup, page, table } from "./html.js";
import { plotAll } from "./plot.js";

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

const MOST_LABELS = 24;

const labelOf = ({ commit, dirty }: Trend["points"][number]): string => commit.slice(0, 7) + (dirty ? "+" : "");

function trendFigure({ name, fingerprint, unit, points, steps }: Trend, index: number): Figure {
  const marked = steps.map(
    (k) => `${labelOf(points[k])} (${formatPercent(points[k].level.value / points[k - 1].level.value - 1, 2)})`,
  );
  const doubt =
    points.length < LEAST_POINTS_FOR_SCATTER
      ? " With so few commits that may be the machine's doing: confirm it with --against."
      : "";
  const top = 1.15 * Math.max(...points.map(({ level }) => Math.min(level.high, 2 * level.value)));
  const stride = Math.ceil(points.length / MOST_LABELS);
  const placed = points.map((point, at) => ({ at, ...point }));
  const labelled = placed.filter(({ at }) => (points.length - 1 - at) % stride === 0);
  return {
    name: `history-${index + 1}-${name}`,
    caption: `${name} on machine ${fingerprint.slice(0, 8)}, with its 95 % band. ${marked.length > 0 ? `The level steps at ${marked.join(", ")}.${doubt}` : "The level does not step."}`,
    x: {
      label: "commit",
      range: [-0.5, points.length - 0.5],
      ticks: labelled.map((point) => [point.at, labelOf(point)]),
    },
    y: { label: unit === "s" ? "seconds (less is better)" : unit, range: [0, top] },
    series: [
      { label: name, style: "band", points: placed.map(({ at, level }) => [at, level.value, level.low, level.high]) },
      ...steps.map(
        (k, n): Series => ({
          label: n === 0 ? "the level steps" : "",
          style: "dashed",
          colour: 1,
          points: [0, top].map((y) => [k, y]),
        }),
      ),
      {
        label: "with uncommitted changes",
        colour: 3,
        points: placed.filter(({ dirty }) => dirty).map(({ at, level }) => [at, level.value]),
      },
    ],
  };
}

function commitRows(history: readonly Trend[], root: string): string[][] {
  const dates = new Map(history.flatMap(({ points }) => points.map(({ commit, committed }) => [commit, committed])));
  const subjectOf = (commit: string): string | undefined =>
    git(["show", "--no-patch", "--format=%s", "--end-of-options", commit], root);
  return [...dates]
    .sort(([, a], [, b]) => Date.parse(b) - Date.parse(a))
    .map(([commit, date]) => [commit.slice(0, 7), date.slice(0, 10), subjectOf(commit) ?? "–"]);
}

/** `own` is a user's project, where the results are of that. */
export async function writeBenchFiles(
  results: BenchResults,
  history: readonly Trend[],
  out: string,
  own?: { readonly name: string; readonly root: string },
): Promise<void> {
  const { measurements, timings = [] } = results;
  const machines = new Map(
    history.map(({ fingerprint, machine }) => [`Machine ${fingerprint.slice(0, 8)}`, describeMachine(machine)]),
  );
  if (measurements.length + timings.length > 0) {
    writeJson(BenchSchema, join(out, "bench.json"), results);
    writeJson(ActionSchema, join(out, "github-action-benchmark.json"), forAction(results));
    writeJson(BencherSchema, join(out, "bencher.json"), forBencher(results));
  }
  const ratios = ratioRows(results);
  const body = [
    facts([
      ["Code", describeRevision(results.revision, own?.name)],
      ["Machine", describeMachine(results.machine)],
      ["Date", results.date],
    ]),
    timings.length > 0 && [
      table(TIMING_COLUMNS, timings.map(timingRow), "The time that one run takes, and the error of its result."),
      facts(timings.filter(({ description }) => description).map(({ name, description }) => [name, description])),
    ],
    measurements.length > 0 && [
      table(
        MEASUREMENT_COLUMNS,
        measurements.map(measurementRow),
        "Million cell updates a second. A name gives the workload, cells a side, back end, precision and threads.",
      ),
      facts(Object.entries(WORKLOADS).map(([name, { description }]) => [name, description])),
      await plotAll([roofline(measurements)], out),
    ],
    ratios.length > 0 && table(["benchmarks", "ratio"], ratios, "Ratios within this run."),
    history.length > 0 && [
      markup`<h2>Over commits</h2>`,
      facts([...machines]),
      await plotAll(history.map(trendFigure), out),
      table(["commit", "date", "subject"], commitRows(history, own?.root ?? ROOT), "The commits in the plots."),
    ],
  ];
  writeAtomically(join(out, "index.html"), page(`${own?.name ?? "darcylab"} benchmarks`, body));
}
