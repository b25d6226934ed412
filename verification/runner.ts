/** Runs studies side by side in other processes, so that a crash or a hang fails one study and no more. */
import { availableParallelism } from "node:os";
import type { Entry } from "./catalogue.js";
import { failure } from "./conduct.js";
import type { Settings } from "./lab.js";
import { range } from "./numerics.js";
import type { StudyReport } from "./results.js";
import { type StudyProcess, withStudyProcess } from "./study-process.js";

export interface RunnerOptions {
  /** Seconds for one study. */
  readonly timeout: number;
  readonly jobs?: number;
  /** Reports the studies that `--quick` leaves out as not run, unless they were named. */
  readonly onlyQuick?: boolean;
  /** May change each report before it is passed on. */
  readonly review?: (report: StudyReport, entry: Entry) => StudyReport;
  readonly onReport?: (report: StudyReport) => void;
}

/** Works through `items` in order, `jobs` at a time. */
export async function inParallel<T>(
  items: readonly T[],
  jobs: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  const worker = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: jobs }, worker));
}

export async function runStudies(
  entries: readonly Entry[],
  settings: Settings,
  options: RunnerOptions,
): Promise<StudyReport[]> {
  const jobs = options.jobs ?? Math.max(1, Math.floor(availableParallelism() / (settings.threads ?? 1)));
  const longestFirst = entries.toSorted((a, b) => (b.study.seconds ?? 0) - (a.study.seconds ?? 0));
  const reports: StudyReport[] = [];
  const runOne = async (entry: Entry, host: StudyProcess): Promise<void> => {
    const isLeftOut = options.onlyQuick && !entry.named && entry.study.inQuick === false;
    const found: StudyReport = isLeftOut
      ? { ...failure(entry.name, entry.study, "it is not part of --quick", 0), verdict: "not run" }
      : await host.run(entry, settings, options.timeout);
    const report = options.review?.(found, entry) ?? found;
    reports[entries.indexOf(entry)] = report;
    options.onReport?.(report);
  };
  const runAll = (some: readonly Entry[], atOnce: number): Promise<void> => {
    const queue = some.values();
    return inParallel(range(atOnce), atOnce, () =>
      withStudyProcess(async (host) => {
        for (const entry of queue) await runOne(entry, host);
      }),
    );
  };
  await runAll(
    longestFirst.filter(({ study }) => !study.alone),
    jobs,
  );
  await runAll(
    longestFirst.filter(({ study }) => study.alone),
    1,
  );
  return reports;
}
