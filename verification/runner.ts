/** Runs studies side by side, each in a process of its own, so that a crash or a hang fails one study and no more. */
import { fork } from "node:child_process";
import { availableParallelism } from "node:os";
import { compiledModule } from "../solver/root.js";
import type { Entry } from "./catalogue.js";
import { failure } from "./conduct.js";
import type { Settings } from "./lab.js";
import type { StudyReport } from "./results.js";

export interface Assignment {
  readonly name: string;
  readonly path: string;
  readonly settings: Settings;
}

export interface RunnerOptions {
  /** Seconds for one study. */
  readonly timeout: number;
  readonly jobs?: number;
  /** Reports the studies that `--quick` leaves out as not run, unless they were named. */
  readonly onlyQuick?: boolean;
  /** May change each report before it is passed on. */
  readonly review?: (report: StudyReport, entry: Entry) => StudyReport;
  readonly onReport?: (report: StudyReport) => void;
  /** The module that the processes run, where it is not this package's own. */
  readonly child?: string;
}

export function runInProcess(
  { name, path, study }: Pick<Entry, "name" | "path" | "study">,
  settings: Settings,
  options: RunnerOptions,
): Promise<StudyReport> {
  const began = performance.now();
  const script = options.child ?? compiledModule("verification/child.js");
  // What a study prints goes to standard error, which keeps --json clean.
  const child = fork(script, {
    serialization: "advanced",
    execArgv: [],
    stdio: options.child ? ["ignore", "ignore", "ignore", "ipc"] : ["ignore", 2, 2, "ipc"],
  });
  let report: StudyReport | undefined;
  let trouble: string | undefined;
  const timer = setTimeout(
    () => {
      trouble = `timed out after ${options.timeout} s`;
      child.kill("SIGKILL");
    },
    Math.min(options.timeout * 1000, 2 ** 31 - 1),
  );
  child.on("message", (message: StudyReport) => {
    report = message;
  });
  child.on("error", (error) => {
    trouble = error.message;
  });
  child.send({ name, path, settings } satisfies Assignment);
  return new Promise((resolve) => {
    child.on("close", (status, signal) => {
      clearTimeout(timer);
      const reason = trouble ?? `its process ended with ${signal ?? `status ${status}`} before the study did`;
      resolve(report ?? failure(name, study, reason, (performance.now() - began) / 1000));
    });
  });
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
  const runOne = async (entry: Entry): Promise<void> => {
    const isLeftOut = options.onlyQuick && !entry.named && entry.study.inQuick === false;
    const found: StudyReport = isLeftOut
      ? { ...failure(entry.name, entry.study, "it is not part of --quick", 0), verdict: "not run" }
      : await runInProcess(entry, settings, options);
    const report = options.review?.(found, entry) ?? found;
    reports[entries.indexOf(entry)] = report;
    options.onReport?.(report);
  };
  await inParallel(
    longestFirst.filter(({ study }) => !study.alone),
    jobs,
    runOne,
  );
  await inParallel(
    longestFirst.filter(({ study }) => study.alone),
    1,
    runOne,
  );
  return reports;
}
