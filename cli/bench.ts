import { dirname, join } from "node:path";
import { type Command, Option } from "commander";
import { backfill } from "../benchmarks/backfill.js";
import { calibrate, whileLoaded } from "../benchmarks/calibration.js";
import { compare } from "../benchmarks/compare.js";
import { appendHistory, readHistory, recordsOf, trends } from "../benchmarks/history.js";
import type { Measurement } from "../benchmarks/measure.js";
import { compareRanks } from "../benchmarks/ranks.js";
import { type Benchmark, chooseBenchmarks, nameOf, SUITES } from "../benchmarks/suite.js";
import { timeToAnswer } from "../benchmarks/time-to-answer.js";
import { OWN_SOLVER, withTimer } from "../benchmarks/timer.js";
import { commitsIn, resolveCommit, withCommit } from "../benchmarks/worktree.js";
import {
  answersText,
  COMPARISON_COLUMNS,
  comparisonRow,
  MEASUREMENT_COLUMNS,
  measurementRow,
  ranksText,
  writeBenchFiles,
} from "../reports/bench-page.js";
import { textTable } from "../reports/format.js";
import { openBackend } from "../solver/kernel/backends.js";
import { ROOT } from "../solver/root.js";
import { makeFolder } from "../workbench/formats/files.js";
import { machine, revision } from "../workbench/formats/provenance.js";
import { addCommand, answer, type CommonFlags, type Exit, SOLVER_FLAGS, tell, wholeNumber } from "./options.js";

interface Flags extends CommonFlags {
  readonly against?: string;
  readonly record?: boolean;
  readonly range?: string;
  readonly calibrate?: number;
  readonly data?: string;
  readonly mpi?: boolean;
  readonly scaling?: boolean;
  readonly loaded?: boolean;
  readonly history?: string;
  readonly out: string;
}

const OTHER_MODES = ["against", "record", "range", "calibrate", "scaling"];

export const HISTORY: string = join(ROOT, "benchmarks", "history.jsonl");

/** Applies the flags. What would run on the native back end runs on wasm where there is no compiler. */
export function chosen(names: readonly string[], suite: readonly Benchmark[], flags: CommonFlags): Benchmark[] {
  const { name: backend, notice } = openBackend(flags.backend ?? "auto");
  tell(notice);
  const isForced = flags.backend !== undefined && flags.backend !== "auto";
  return chooseBenchmarks(names, suite, (each) => ({
    ...each,
    backend: isForced || each.backend === "native" ? backend : each.backend,
    precision: flags.precision ?? each.precision,
    threads: flags.threads ?? each.threads,
  }));
}

async function gate(benchmarks: readonly Benchmark[], ref: string, flags: Flags): Promise<number> {
  const commit = resolveCommit(ref, "--against");
  tell(`Building ${commit.slice(0, 12)}, then timing it turn about with this tree.`);
  const comparisons = await withCommit(commit, (baseline) => compare(benchmarks, { baseline, candidate: OWN_SOLVER }));
  const passed =
    comparisons.every(({ verdict }) => verdict !== "slower") &&
    comparisons.some(({ verdict }) => verdict !== "not run");
  answer(
    flags,
    { against: commit, passed, comparisons },
    textTable([COMPARISON_COLUMNS, ...comparisons.map(comparisonRow)]),
  );
  return passed ? 0 : 1;
}

async function measureAll(benchmarks: readonly Benchmark[]): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  for (const benchmark of benchmarks) {
    tell(`Timing ${nameOf(benchmark)}`);
    measurements.push(await withTimer((timer) => timer.ask("measure", benchmark, OWN_SOLVER)));
  }
  return measurements;
}

async function bench(names: string[], flags: Flags): Promise<number> {
  if (flags.mpi) {
    const comparison = await compareRanks();
    answer(flags, comparison, ranksText(comparison));
    return 0;
  }
  if (flags.data !== undefined) {
    const answers = await timeToAnswer(flags.data, flags);
    answer(flags, answers, answersText(answers));
    return 0;
  }
  const isRepeated = flags.against !== undefined || flags.range !== undefined || flags.calibrate !== undefined;
  const suite = flags.scaling
    ? SUITES.scaling
    : isRepeated
      ? SUITES.gate
      : flags.record
        ? [...SUITES.default, ...SUITES.gate]
        : SUITES.default;
  const benchmarks = chosen(names, suite, flags);
  if (flags.against !== undefined) return gate(benchmarks, flags.against, flags);
  if (flags.calibrate !== undefined) {
    const found = await calibrate(benchmarks, flags.calibrate, tell);
    answer(
      flags,
      found,
      textTable([
        ["other core", "runs", "false alarms", "15 % slowdown caught"],
        ...found.map((each) => Object.values(each)),
      ]),
    );
    return 0;
  }

  const history = flags.history ?? HISTORY;
  const commit = flags.record ? resolveCommit("HEAD", "--record") : "";
  const commits = flags.range === undefined ? [] : commitsIn(flags.range);
  makeFolder(flags.out);
  if (flags.record || commits.length > 0) makeFolder(dirname(history));
  await backfill(
    commits,
    benchmarks,
    history,
    readHistory(history, () => {}),
    tell,
  );
  const measurements =
    commits.length > 0 ? [] : await (flags.loaded ? whileLoaded(() => measureAll(benchmarks)) : measureAll(benchmarks));
  const results = {
    version: 1,
    date: new Date().toISOString(),
    revision: revision(),
    machine: machine(),
    measurements,
  } as const;
  if (flags.record) appendHistory(history, recordsOf(commit, results.revision.dirty, measurements));
  await writeBenchFiles(results, trends(readHistory(history, tell)), flags.out);
  const rows =
    measurements.length > 0 ? `${textTable([MEASUREMENT_COLUMNS, ...measurements.map(measurementRow)])}\n` : "";
  answer(flags, results, `${rows}Report: ${join(flags.out, "index.html")}`);
  return 0;
}

export function addBench(program: Command, exit: Exit): void {
  addCommand(program, "bench [benchmark...]", {
    summary: "measure the speed, gate it against a commit, or track it",
    example: "bench uniform-128-f32-t2 rock",
    flags: SOLVER_FLAGS,
  })
    .addOption(
      new Option("--against <ref>", "exit 1 if this tree is more than 5 % slower than that commit").conflicts([
        "record",
        "range",
        "calibrate",
      ]),
    )
    .addOption(new Option("--record", "append the results to the history").conflicts(["range", "calibrate", "loaded"]))
    .addOption(new Option("--range <a..b>", "fill the history with the commits after A up to B").conflicts("calibrate"))
    .option("--calibrate <runs>", "measure the gate's own false alarms and catches", wholeNumber(1, 1000))
    .option("--scaling", "the uniform medium from 64³ to 256³")
    .addOption(new Option("--mpi", "two ranks against two threads").conflicts(OTHER_MODES))
    .addOption(
      new Option("--data <dir>", "the time to the permeability of the Berea block in that folder").conflicts([
        ...OTHER_MODES,
        "mpi",
      ]),
    )
    .option("--loaded", "measure while another process holds a core")
    .option("--history <file>", "in place of benchmarks/history.jsonl")
    .option("--out <dir>", "where the report goes", join("reports", "out", "bench"))
    .action(async (names: string[], flags: Flags) => {
      exit.status = await bench(names, flags);
    });
}
