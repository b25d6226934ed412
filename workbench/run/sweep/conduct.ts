/** Carries a sweep through: each run in a folder of its own, several at once, and none twice. */
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../../solver/errors.js";
import { ALONE } from "../../../solver/kernel/ranks.js";
import { interpretCase, validateCase } from "../../case/case.js";
import { makeFolder, writeAtomically } from "../../formats/files.js";
import { formatJson, readJson } from "../../formats/json.js";
import { refuseRunFolder, requireAvailable, withFolder } from "../folder.js";
import { type Summary, SummarySchema } from "../summary.js";
import { type Plan, type PlannedRun, valueText } from "./plan.js";
import { readSweep, resultsOf, type Sweep, type SweepRun, writeSweep } from "./record.js";

/** Runs case.json in a folder, to summary.json and index.html beside it. It rejects with what went wrong. */
export interface Runner {
  run(folder: string): Promise<void>;
  close(): void;
}

export interface SweepOptions {
  readonly out: string;
  readonly jobs: number;
  readonly overwrite?: boolean;
  readonly signal: AbortSignal;
  startRunner(): Runner;
  onNotice(text: string): void;
}

const MILLISECONDS_BETWEEN_RECORDS = 2000;

/** A key that no case has is a slip in the command, and so is a sweep in which no run can start. */
function requireSomeValid({ runs }: Plan, path: string): void {
  let first: unknown;
  for (const { source, values } of runs) {
    try {
      interpretCase(validateCase(source, path), path);
      return;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      first ??= new InputError(`--vary: no run is valid. With ${values.map(valueText).join(", ")}: ${error.message}`);
      if (error.message.includes("is not a known key")) break;
    }
  }
  throw first;
}

function requireSameSweep(out: string, { digest, variations }: Plan): void {
  const earlier = readSweep(out);
  if (!earlier) requireAvailable(out, "refuse");
  else if (earlier.digest !== digest || `${earlier.keys.toSorted()}` !== `${variations.map(({ key }) => key).sort()}`)
    throw new InputError(
      `${out} holds another sweep ("${earlier.title}", over ${earlier.keys.join(" and ")}): the keys, the precision, the case or its files differ. Choose another --out, or add --overwrite to replace it.`,
    );
}

/** The page is the last file that a run writes. */
function summaryIn(folder: string): Summary | undefined {
  try {
    return existsSync(join(folder, "index.html")) ? readJson(SummarySchema, join(folder, "summary.json")) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function recordOf({ name, values }: PlannedRun, summary?: Summary, failure?: string): SweepRun {
  const error = summary?.error ?? failure;
  return {
    folder: name,
    values: [...values],
    status: error ? "failed" : summary ? "done" : "not run",
    error,
    stopReason: summary?.stopReason,
    warnings: summary?.warnings ?? [],
    results: summary && !error ? resultsOf(summary) : {},
  };
}

async function runAll(plan: Plan, options: SweepOptions): Promise<Sweep> {
  const { out, signal, onNotice } = options;
  const folderOf = ({ name }: PlannedRun): string => join(out, "runs", name);
  const { title, units, digest, variations, runs } = plan;
  const records = runs.map((run) => recordOf(run, summaryIn(folderOf(run))));
  const sweep = {
    version: 1 as const,
    title,
    units,
    digest,
    keys: variations.map(({ key }) => key),
    warnings: [...plan.warnings],
    runs: records,
  };
  writeSweep(out, sweep);
  const waiting = [...runs.keys()].filter((k) => records[k].status !== "done");
  let [finished, written] = [runs.length - waiting.length, performance.now()];
  if (finished > 0) onNotice(`${finished} of ${runs.length} runs are done already.`);

  async function work(runner: Runner): Promise<void> {
    for (let k = waiting.shift(); k !== undefined && !signal.aborted; k = waiting.shift()) {
      const [run, folder] = [runs[k], folderOf(runs[k])];
      makeFolder(folder);
      writeAtomically(join(folder, "case.json"), formatJson(run.source));
      const failure = await runner.run(folder).then(() => undefined, messageOf);
      records[k] = recordOf(run, summaryIn(folder), signal.aborted ? undefined : failure);
      const { status, error } = records[k];
      if (status === "not run") continue;
      onNotice(
        `[${++finished}/${runs.length}] ${run.values.map(valueText).join(", ")}: ${status}${error ? `: ${error}` : ""}`,
      );
      if (performance.now() - written < MILLISECONDS_BETWEEN_RECORDS) continue;
      writeSweep(out, sweep);
      written = performance.now();
    }
  }
  const runners = Array.from({ length: Math.min(options.jobs, waiting.length) }, options.startRunner);
  try {
    await Promise.all(runners.map(work));
  } finally {
    waiting.length = 0;
    for (const runner of runners) runner.close();
  }
  writeSweep(out, sweep);
  return sweep;
}

/** Runs that are done in `out` are kept, unless `overwrite` is set; failed ones are tried again. `path` is the case's. */
export async function conductSweep(plan: Plan, path: string, options: SweepOptions): Promise<Sweep> {
  const { out, overwrite } = options;
  requireSomeValid(plan, path);
  refuseRunFolder(out, ["summary.json", "permeability.json"]);
  if (!overwrite) requireSameSweep(out, plan);
  return withFolder(out, "keep", ALONE, () => {
    const stale = overwrite ? [...plan.runs.map(({ name }) => name), ...foldersOfEarlier(out)] : [];
    for (const name of stale) rmSync(join(out, "runs", name), { recursive: true, force: true });
    return runAll(plan, options);
  });
}

function foldersOfEarlier(out: string): string[] {
  try {
    return readSweep(out)?.runs.map(({ folder }) => folder) ?? [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
