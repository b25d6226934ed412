/** What `bench` does: measure and record, gate against a commit, or measure the gate. */
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { timeToAnswer } from "../benchmarks/acceleration.js";
import { backfill } from "../benchmarks/backfill.js";
import { type Calibration, calibrate, whileLoaded } from "../benchmarks/calibration.js";
import { BEREA_FILE } from "../benchmarks/commands.js";
import { compare, hasPassed, type Limits } from "../benchmarks/compare.js";
import { appendHistory, readHistory, recordsOf, trends } from "../benchmarks/history.js";
import { jobFor, TASKS, type Timing } from "../benchmarks/jobs.js";
import type { Measurement } from "../benchmarks/measure.js";
import { manifestOf, ownTasks, type Project, projectAround } from "../benchmarks/project.js";
import { compareRanks } from "../benchmarks/ranks.js";
import { type Benchmark, chooseBenchmarks, isJob, nameOf, SUITES, type Suite } from "../benchmarks/suite.js";
import { withTimer } from "../benchmarks/timer.js";
import { buildOwn, commitsIn, resolveCommit, withCommit, withCopy } from "../benchmarks/worktree.js";
import { writeBenchFiles } from "../reports/bench-page.js";
import {
  answersText,
  COMPARISON_COLUMNS,
  calibrationText,
  comparisonRow,
  ranksText,
  resultsText,
} from "../reports/bench-tables.js";
import { textTable } from "../reports/format.js";
import { InputError, messageOf, RunError } from "../solver/errors.js";
import { openBackend } from "../solver/kernel/backends.js";
import { ROOT } from "../solver/root.js";
import { makeFolder } from "../workbench/formats/files.js";
import { machine, revision } from "../workbench/formats/provenance.js";
import { suggestion } from "../workbench/formats/text.js";
import { answer, type CommonFlags, tell } from "./options.js";

export interface BenchFlags extends CommonFlags, Limits {
  readonly against?: string;
  readonly record?: boolean;
  readonly range?: string;
  readonly calibrate?: number;
  readonly data?: string;
  readonly mpi?: boolean;
  readonly scaling?: boolean;
  readonly loaded?: boolean;
  readonly idle?: boolean;
  readonly history?: string;
  readonly out: string;
}

export const historyOf = (root: string): string => join(root, "benchmarks", "history.jsonl");

/** Applies the flags. What would run on the native back end runs on wasm where there is no compiler. */
export function chosen(names: readonly string[], suite: Suite, flags: Partial<BenchFlags>): Benchmark[] {
  const { name: backend, notice } = openBackend(flags.backend ?? "auto");
  tell(notice);
  const forced = flags.backend === "auto" ? undefined : flags.backend;
  const { precision, threads } = flags;
  const data = flags.data && resolve(flags.data);
  if (names.includes("berea") && !(data && existsSync(join(data, BEREA_FILE))))
    throw new InputError(`The benchmark berea needs --data DIR, with ${BEREA_FILE} in it.`);
  return chooseBenchmarks(names, suite, (each) =>
    typeof each === "string"
      ? jobFor(each, TASKS[each], { options: { backend: forced, precision, threads }, data })
      : {
          ...each,
          backend: forced || each.backend === "native" ? backend : each.backend,
          precision: precision ?? each.precision,
          threads: threads ?? each.threads,
        },
  );
}

function suiteFor(flags: BenchFlags): Suite {
  if (flags.scaling) return SUITES.scaling;
  if ((flags.against ?? flags.range ?? flags.calibrate) !== undefined) return SUITES.gate;
  return flags.record ? [...SUITES.default, ...SUITES.gate] : SUITES.default;
}

async function ownBenchmarks(
  { root, workloads }: Required<Project>,
  names: string[],
  flags: BenchFlags,
): Promise<Benchmark[]> {
  const path = join(root, workloads);
  try {
    buildOwn(root);
  } catch (error) {
    throw new RunError(`${root} ${messageOf(error)}`);
  }
  const tasks = await ownTasks(path);
  const { backend, precision, threads } = flags;
  return [...new Set(names.length > 0 ? names : Object.keys(tasks))].map((name) => {
    if (Object.hasOwn(tasks, name))
      return jobFor(name, tasks[name], { workloads, options: { backend, precision, threads } });
    throw new InputError(
      `${path} has no workload "${name}". ${suggestion(name, Object.keys(tasks))} For darcylab's own, run bench outside this project.`,
    );
  });
}

async function gate(
  benchmarks: readonly Benchmark[],
  project: Project,
  commit: string,
  flags: BenchFlags,
): Promise<number> {
  tell(`Building ${commit.slice(0, 12)}, then timing it turn about with this tree.`);
  const comparisons = await withCommit(
    commit,
    (baseline) => compare(benchmarks, { baseline, candidate: project.root }, flags),
    project,
  );
  const passed = hasPassed(comparisons);
  const left = comparisons.filter(({ verdict }) => verdict === "not run").length;
  const closing = `${passed ? "Passed" : "Not passed"}${left > 0 ? `, with ${left} of ${comparisons.length} not run` : ""}.`;
  answer(
    flags,
    { against: commit, passed, comparisons },
    `${textTable([COMPARISON_COLUMNS, ...comparisons.map(comparisonRow)])}\n${closing}`,
  );
  return passed ? 0 : 1;
}

async function measureGate(
  benchmarks: readonly Benchmark[],
  project: Project,
  runs: number,
  flags: BenchFlags,
): Promise<void> {
  const found: Calibration[] = [];
  await withCopy(project, async (baseline) => {
    for (const otherCore of flags.idle ? (["idle"] as const) : (["idle", "loaded"] as const))
      found.push(await calibrate(benchmarks, { baseline, candidate: project.root }, runs, otherCore, tell));
  });
  answer(flags, found, calibrationText(found));
}

async function measureAll(
  benchmarks: readonly Benchmark[],
  root: string,
  timeout?: number,
): Promise<{ measurements: Measurement[]; timings: Timing[] }> {
  const [measurements, timings]: [Measurement[], Timing[]] = [[], []];
  for (const benchmark of benchmarks) {
    tell(`Timing ${nameOf(benchmark)}`);
    await withTimer(async (timer) => {
      if (isJob(benchmark)) timings.push(await timer.ask("time", benchmark, root));
      else measurements.push(await timer.ask("measure", benchmark, root));
    }, timeout).catch((error) => {
      throw new RunError(`${nameOf(benchmark)} fails: ${messageOf(error)}`);
    });
  }
  return { measurements, timings };
}

async function track(benchmarks: readonly Benchmark[], project: Project, flags: BenchFlags): Promise<void> {
  const { root } = project;
  const { out, timeout, history = historyOf(root) } = flags;
  const commit = flags.record ? resolveCommit("HEAD", "--record", root) : "";
  const commits = flags.range === undefined ? [] : commitsIn(flags.range, root);
  const code = revision(root);
  makeFolder(out);
  if (flags.record || commits.length > 0) makeFolder(dirname(history));
  if (commits.length > 0) await backfill(commits, benchmarks, { project, history, timeout }, tell);
  const measure = () => measureAll(commits.length > 0 ? [] : benchmarks, root, timeout);
  const { measurements, timings } = await (flags.loaded ? whileLoaded(measure) : measure());
  const results = {
    version: 1,
    date: new Date().toISOString(),
    revision: code,
    machine: machine(),
    measurements,
    timings,
  } as const;
  const sampled = [...measurements, ...timings.map((timing) => ({ ...timing, unit: "s" as const }))];
  if (flags.record) appendHistory(history, recordsOf(commit, code.dirty, sampled, root));
  const own = project.workloads ? { root, name: manifestOf(root).name ?? basename(root) } : undefined;
  await writeBenchFiles(results, trends(readHistory(history, tell)), out, own);
  answer(flags, results, [...resultsText(results), `Report: ${join(out, "index.html")}`].join("\n"));
}

export async function bench(names: string[], flags: BenchFlags): Promise<number> {
  if (flags.mpi) {
    const comparison = await compareRanks();
    answer(flags, comparison, ranksText(comparison));
    return 0;
  }
  if (flags.data !== undefined && !names.includes("berea")) {
    if (flags.record || suiteFor(flags) !== SUITES.default)
      throw new InputError("--data serves only the benchmark berea here. Name it, or leave --data out.");
    const answers = await timeToAnswer(flags.data, flags);
    answer(flags, answers, answersText(answers));
    return 0;
  }
  const own = flags.scaling ? undefined : projectAround(process.cwd());
  const project = own ?? { root: ROOT };
  const against = flags.against === undefined ? undefined : resolveCommit(flags.against, "--against", project.root);
  const benchmarks = own ? await ownBenchmarks(own, names, flags) : chosen(names, suiteFor(flags), flags);
  if (against) return gate(benchmarks, project, against, flags);
  if (flags.calibrate !== undefined) await measureGate(benchmarks, project, flags.calibrate, flags);
  else await track(benchmarks, project, flags);
  return 0;
}
