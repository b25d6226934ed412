/** Fills the history with past commits: today's workloads, on each commit's own solver. */
import { messageOf, RunError } from "../solver/errors.js";
import { appendHistory, fingerprint, type HistoryRecord, recordsOf } from "./history.js";
import { type Benchmark, nameOf, workloadHash } from "./suite.js";
import { withTimer } from "./timer.js";
import { withCommit } from "./worktree.js";

const [SAMPLES, MILLISECONDS] = [7, 100];

function sample(benchmark: Benchmark, solver: string): Promise<number[]> {
  return withTimer(async (timer) => {
    const steps = await timer.ask("prepare", benchmark, solver, MILLISECONDS);
    const samples: number[] = [];
    while (samples.length < SAMPLES) samples.push(Number((await timer.ask("mlups", steps)).toPrecision(5)));
    return samples;
  });
}

/** Each commit is saved as it is done, and what `known` already has is not timed again. */
export async function backfill(
  commits: readonly string[],
  benchmarks: readonly Benchmark[],
  path: string,
  known: readonly HistoryRecord[],
  report: (text: string) => void,
): Promise<void> {
  const [print, hashes] = [fingerprint(), new Map(benchmarks.map((benchmark) => [benchmark, workloadHash(benchmark)]))];
  for (const commit of commits) {
    const say = (text: string): void => report(`${commit.slice(0, 12)}: ${text}`);
    const has = (hash: string): boolean =>
      known.some(
        (each) => each.commit === commit && !each.dirty && each.fingerprint === print && each.workloadHash === hash,
      );
    const missing = [...hashes].filter(([, hash]) => !has(hash));
    const results: Parameters<typeof recordsOf>[2][number][] = [];
    const timeAll = async (solver: string): Promise<void> => {
      for (const [benchmark, hash] of missing) {
        await sample(benchmark, solver).then(
          (samples) => results.push({ name: nameOf(benchmark), workloadHash: hash, samples }),
          (error) => say(`${nameOf(benchmark)} is passed over: ${messageOf(error)}`),
        );
      }
    };
    try {
      if (missing.length > 0) await withCommit(commit, timeAll);
      say(missing.length > 0 ? `recorded ${results.length} of ${missing.length}` : "already recorded");
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      say(`passed over: ${error.message}`);
    }
    if (results.length > 0) appendHistory(path, recordsOf(commit, false, results));
  }
}
