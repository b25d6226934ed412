/**
 * The timed gate. Two builds are timed turn about, in short bursts, so that whatever else the machine does hits both.
 * They share one thread, since the cores of a shared machine can differ by half for seconds on end.
 * Each round has a fresh process and gives one ratio; rounds go on until the 99 % interval of their mean decides.
 */
import { messageOf } from "../solver/errors.js";
import { type Estimate, estimate, median } from "./statistics.js";
import { type Benchmark, nameOf } from "./suite.js";
import { type Timer, withTimer } from "./timer.js";

export type Verdict = "slower" | "faster" | "the same" | "unresolved" | "not run";

export interface Comparison {
  readonly name: string;
  verdict: Verdict;
  /** The candidate's rate over the baseline's, in each round. */
  readonly ratios: number[];
  ratio?: Estimate;
  /** Why the baseline could not run it. */
  reason?: string;
}

/** Paths of modules that export Simulation. */
export interface Builds {
  readonly baseline: string;
  readonly candidate: string;
}

export const ALLOWED_LOSS = 0.05;
const [LEAST_ROUNDS, MOST_ROUNDS, PAIRS, BURST_MILLISECONDS] = [4, 16, 12, 12];

export function verdictOf({ value, low, high }: Estimate, isLastRound: boolean): Verdict {
  const [floor, ceiling] = [1 - ALLOWED_LOSS, 1 / (1 - ALLOWED_LOSS)];
  if (high < floor || (isLastRound && value < floor && high < 1)) return "slower";
  if (low > ceiling || (isLastRound && value > ceiling && low > 1)) return "faster";
  return low > floor && high < ceiling ? "the same" : "unresolved";
}

/** Returns nothing where the baseline cannot run the workload. A candidate that cannot is an error. */
async function oneRound(
  timer: Timer,
  builds: Builds,
  benchmark: Benchmark,
  result: Comparison,
): Promise<number | undefined> {
  let steps = 0;
  // Whichever build comes first gets other memory, and a colder engine.
  for (const place of result.ratios.length % 2 ? [0, 1] : [1, 0]) {
    try {
      steps = await timer.ask(
        "prepare",
        benchmark,
        [builds.baseline, builds.candidate][place],
        BURST_MILLISECONDS,
        place,
      );
    } catch (error) {
      if (place === 1) throw error;
      result.reason = `the baseline cannot run it: ${messageOf(error)}`;
      return undefined;
    }
  }
  return median(await timer.ask("ratios", steps, PAIRS));
}

export async function compare(
  benchmarks: readonly Benchmark[],
  builds: Builds,
  mostRounds: number = MOST_ROUNDS,
): Promise<Comparison[]> {
  const results = benchmarks.map(
    (benchmark): Comparison => ({ name: nameOf(benchmark), verdict: "unresolved", ratios: [] }),
  );
  for (let round = 1; round <= mostRounds && results.some(({ verdict }) => verdict === "unresolved"); round++) {
    await withTimer(async (timer) => {
      for (const [k, result] of results.entries()) {
        if (result.verdict !== "unresolved") continue;
        const ratio = await oneRound(timer, builds, benchmarks[k], result);
        if (ratio === undefined) result.verdict = "not run";
        else result.ratios.push(ratio);
        if (ratio === undefined || round < Math.min(LEAST_ROUNDS, mostRounds)) continue;
        result.ratio = estimate(result.ratios, 99);
        result.verdict = verdictOf(result.ratio, round === mostRounds);
      }
    });
  }
  return results;
}
