import { existsSync, readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { recordsOf, trends } from "../benchmarks/history.js";
import { estimate } from "../benchmarks/statistics.js";
import { conduct } from "../verification/conduct.js";
import { machine, revision } from "../workbench/formats/provenance.js";
import { scratch } from "../workbench/testing.fixture.js";
import { writeBenchFiles } from "./bench-page.js";
import { answersText, ranksText } from "./bench-tables.js";
import { formatDuration, formatNumber } from "./format.js";
import { plot } from "./plot.js";
import { failureLines, writeVerificationFiles } from "./verification-files.js";

afterEach(() => vi.unstubAllEnvs());

const HOSTILE = "<b>'\"`touch made`\n!touch made\n@m & $x_1 ]]> \\";
const FIGURE = {
  name: "../f",
  caption: HOSTILE,
  x: { label: HOSTILE, log: true },
  y: {
    label: "y",
    log: true,
    ticks: [
      [1, "5 %d"],
      [0.5, HOSTILE],
    ],
  },
  series: [
    {
      label: HOSTILE,
      points: [
        [1, 1],
        [2, 0.25],
        [4, Number.NaN],
      ],
    },
  ],
  slopes: [-2],
};
const read = (path) => readFileSync(path, "utf8");

test.each(["the installed gnuplot, if any", "the embedded one"])("text stays text with %s", async (which) => {
  if (which.includes("embedded")) vi.stubEnv("PATH", "");
  const file = scratch();
  const { text } = await plot(FIGURE, file());
  expect(read(file("figures/-f.svg"))).toMatch(/&lt;b>.*`touch made`.*@m &amp; \$x_1/);
  expect([existsSync(file("figures/made")), text.includes("<b>"), process.exitCode ?? 0]).toEqual([false, false, 0]);
  expect(read(file("figures/-f.svg"))).toContain(">5 %d<");
  expect(read(file("figures/-f.svg"))).not.toContain("]]>");
  expect(read(file("figures/-f.dat"))).toContain("1 1\n2 0.25\n");
});

test("a failed verification is told in every file, with its text escaped", async () => {
  const file = scratch();
  const run = (lab) => {
    lab.within(HOSTILE, Number.NaN, 1, { relative: 0.1 });
    lab.table(HOSTILE, [HOSTILE], [[HOSTILE]]);
    lab.figure({ ...FIGURE, series: [] });
  };
  const study = await conduct("s", { title: HOSTILE, claim: "", oracle: "", method: "", run }, { level: "quick" });
  const golden = [{ file: "golden/studies/s.json", quantity: "q", place: "at 1", old: 1, new: 2, tolerance: 0.1 }];
  const faults = [{ name: "sly", file: "f", caught: false, outcomes: { s: "passed" } }];
  const report = {
    version: 1,
    date: "d",
    revision: revision(),
    machine: machine(),
    backend: "wasm",
    level: "quick",
    seconds: 1,
    passed: false,
    studies: [{ ...study, golden }],
    orphans: ["x.json"],
    faults,
  };
  await writeVerificationFiles(report, file());
  for (const name of ["index.html", "junit.xml"]) expect(read(file(name))).not.toContain("<b>");
  expect(read(file("junit.xml"))).toContain(
    '<testsuites name="darcylab verify" tests="4" failures="4" errors="0" time',
  );
  expect(read(file("summary.md"))).toMatch(/FAILED.*\\<b\\>.*Departures/s);
  expect(JSON.parse(read(file("results.json"))).studies[0].gates[0]).toMatchObject({ computed: null, passed: false });
  expect(failureLines(report)).toEqual([
    "FAILED  s",
    expect.stringContaining("golden/x.json"),
    "SURVIVED  sly",
    expect.stringContaining("golden update"),
  ]);
});

test("the benchmark report marks steps, and exports both formats", async () => {
  const file = scratch();
  const mlups = { value: 100, low: 98, high: 102 };
  const measurement = {
    name: "uniform-128-native-f64-t1",
    workloadHash: "w",
    samples: [100],
    mlups,
    shareOfProbe: mlups,
    probeGBs: 30,
    bytesPerCell: 154,
    trafficPerUpdate: 304,
    operationsPerUpdate: 180,
    peakMiB: 9,
    stages: { collide: 1 },
  };
  const history = [100, 100, 50, 50].flatMap((rate, depth) =>
    recordsOf(`c${depth}`, false, [{ name: "n", workloadHash: "w", samples: [rate, rate + 1, rate] }]).map((each) => ({
      ...each,
      depth,
    })),
  );
  await writeBenchFiles(
    { version: 1, date: "d", revision: revision(), machine: machine(), measurements: [measurement] },
    trends(history),
    file(),
  );
  expect(read(file("index.html"))).toContain("The level steps at c2 (-50 %)");
  expect(JSON.parse(read(file("github-action-benchmark.json")))).toEqual([
    { name: measurement.name, unit: "MLUPS", value: 100, range: "± 2.0" },
  ]);
  expect(JSON.parse(read(file("bencher.json")))[measurement.name]).toEqual({
    throughput: { value: 1e8, lower_value: 9.8e7, upper_value: 1.02e8 },
  });
  expect(
    ranksText({
      ranks: mlups,
      threads: mlups,
      ratio: estimate([1, 1]),
      memoryShare: 0.51,
      haloNanosecondsPerFaceCell: 9,
    }),
  ).toContain("51 %");
  expect(
    answersText(
      [2, 8].map((seconds) => ({ method: "m", within: { step: 1, seconds }, stopped: { step: 1, seconds } })),
    ),
  ).toMatch(/gain +4 × +4 ×/);
});

test("numbers and times are short", () => {
  expect([0.123456, 1.5e-7, 128, 2.5e12].map((value) => formatNumber(value, 3))).toEqual([
    "0.123",
    "1.5e-7",
    "128",
    "2.5e12",
  ]);
  expect([1.23, 300, 7200].map(formatDuration)).toEqual(["1.2 s", "5.0 min", "2.0 h"]);
});
