/** Fills the history with past commits: today's workloads, on each commit's own code. */
import { messageOf, RunError } from "../solver/errors.js";
import { appendHistory, fingerprint, readHistory, recordsOf, type Sampled } from "./history.js";
import type { Project } from "./project.js";
import { type Benchmark, isJob, nameOf, workloadHash } from "./suite.js";
import { withTimer } from "./timer.js";
import { withCommit } from "./worktree.js";

const [SAMPLES, MILLISECONDS] = [7, 100];

function sample(benchmark: Benchmark, build: string, timeout?: number): Promise<Pick<Sampled, "samples" | "unit">> {
  return withTimer(async (timer) => {
    if (isJob(benchmark)) return { samples: (await timer.ask("time", benchmark, build)).samples, unit: "s" };
    const steps = await timer.ask("prepare", benchmark, build, MILLISECONDS);
    const samples: number[] = [];
    while (samples.length < SAMPLES) samples.push(Number((await timer.ask("mlups", steps)).toPrecision(5)));
    return { samples };
  }, timeout);
}

/** Each commit is saved as it is done, and what the history already has is not timed again. */
export async function backfill(
  commits: readonly string[],
  benchmarks: readonly Benchmark[],
  { project, history, timeout }: { project: Project; history: string; timeout?: number },
  report: (text: string) => void,
): Promise<void> {
  const known = readHistory(history, () => {});
  const [print, hashes] = [fingerprint(), new Map(benchmarks.map((benchmark) => [benchmark, workloadHash(benchmark)]))];
  for (const commit of commits) {
    const say = (text: string): void => report(`${commit.slice(0, 12)}: ${text}`);
    const has = (hash: string): boolean =>
      known.some(
        (each) => each.commit === commit && !each.dirty && each.fingerprint === print && each.workloadHash === hash,
      );
    const missing = [...hashes].filter(([, hash]) => !has(hash));
    const results: Sampled[] = [];
    const timeAll = async (build: string): Promise<void> => {
      for (const [benchmark, hash] of missing) {
        await sample(benchmark, build, timeout).then(
          (found) => results.push({ name: nameOf(benchmark), workloadHash: hash, ...found }),
          (error) => say(`${nameOf(benchmark)} is passed over: ${messageOf(error)}`),
        );
      }
    };
    try {
      if (missing.length > 0) await withCommit(commit, timeAll, project);
      say(missing.length > 0 ? `recorded ${results.length} of ${missing.length}` : "already recorded");
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      say(`passed over: ${error.message}`);
    }
    if (results.length > 0) appendHistory(history, recordsOf(commit, false, results, project.root));
  }
}
