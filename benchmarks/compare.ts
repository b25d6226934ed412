/**
 * The timed gate. Two builds are timed turn about, in short bursts, so that whatever else the machine does hits both.
 * They share one thread, since the cores of a shared machine can differ by half for seconds on end.
 * Each round has a fresh process and gives one ratio; rounds go on until the 99 % interval of their mean decides.
 */
import { messageOf, RunError } from "../solver/errors.js";
import { type Estimate, estimate, median } from "./statistics.js";
import { type Benchmark, isJob, nameOf } from "./suite.js";
import { withTimer } from "./timer.js";

export type Verdict = "slower" | "faster" | "the same" | "not slower" | "unresolved" | "not run";

export interface Comparison {
  readonly name: string;
  verdict: Verdict;
  /** The candidate's speed over the baseline's, in each round. */
  readonly ratios: number[];
  ratio?: Estimate;
  /** Why the baseline could not run it. */
  reason?: string;
}

/** The folders of two builds. */
export interface Builds {
  readonly baseline: string;
  readonly candidate: string;
}

export interface Limits {
  readonly rounds?: number;
  /** Seconds, after which a build is taken to hang. */
  readonly timeout?: number;
}

export const ALLOWED_LOSS = 0.05;
export const [LEAST_ROUNDS, MOST_ROUNDS] = [4, 24];
const [PAIRS, BURST_MILLISECONDS] = [12, 12];

export function verdictOf({ value, low, high }: Estimate, isLastRound: boolean): Verdict {
  const [floor, ceiling] = [1 - ALLOWED_LOSS, 1 / (1 - ALLOWED_LOSS)];
  if (high < floor || (isLastRound && value < floor && high < 1)) return "slower";
  if (!(low > floor)) return "unresolved";
  if (high < ceiling) return "the same";
  return value > ceiling && low > 1 ? "faster" : "not slower";
}

/** The verdict on the rounds so far. */
export function judge(ratios: readonly number[], mostRounds: number): Pick<Comparison, "verdict" | "ratio"> {
  if (ratios.length < Math.min(LEAST_ROUNDS, mostRounds)) return { verdict: "unresolved" };
  const ratio = estimate(ratios, 99);
  return { ratio, verdict: verdictOf(ratio, ratios.length === mostRounds) };
}

export const isPass = (verdict: Verdict): boolean => ["faster", "the same", "not slower"].includes(verdict);

/** What the baseline cannot run is left out, but something must have been compared. */
export function hasPassed(comparisons: readonly Comparison[]): boolean {
  const compared = comparisons.filter(({ verdict }) => verdict !== "not run");
  return compared.length > 0 && compared.every(({ verdict }) => isPass(verdict));
}

/** Whichever build comes first gets other memory, and a colder engine, so they take turns from round to round. */
export function ratioInRound(
  benchmark: Benchmark,
  { baseline, candidate }: Builds,
  round: number,
  timeout?: number,
): Promise<number> {
  return withTimer(async (timer) => {
    let steps = 0;
    for (const place of round % 2 ? [0, 1] : [1, 0]) {
      const build = [baseline, candidate][place];
      if (isJob(benchmark)) await timer.ask("load", benchmark, build, place);
      else steps = await timer.ask("prepare", benchmark, build, BURST_MILLISECONDS, place);
    }
    return median(await (isJob(benchmark) ? timer.ask("taskRatios", round) : timer.ask("ratios", steps, PAIRS)));
  }, timeout);
}

/** What goes wrong when one build does a round's work in a process of its own. */
function faultOf(benchmark: Benchmark, build: string, timeout?: number): Promise<string | undefined> {
  return withTimer(async (timer) => {
    if (isJob(benchmark)) await timer.ask("load", benchmark, build, 0).then(() => timer.ask("trial", 0));
    else await timer.ask("mlups", await timer.ask("prepare", benchmark, build, PAIRS * BURST_MILLISECONDS));
  }, timeout).then(() => undefined, messageOf);
}

/** The two builds share a process, so a crash does not tell whose it was. It is an error unless it is the baseline's. */
async function baselinesFault(benchmark: Benchmark, builds: Builds, error: unknown, timeout?: number): Promise<string> {
  const own = await faultOf(benchmark, builds.candidate, timeout);
  const fault = own === undefined ? await faultOf(benchmark, builds.baseline, timeout) : undefined;
  if (fault !== undefined) return fault;
  throw new RunError(
    `${nameOf(benchmark)} fails ${own === undefined ? "beside the baseline" : "in this tree"}: ${own ?? messageOf(error)}`,
  );
}

export async function compare(
  benchmarks: readonly Benchmark[],
  builds: Builds,
  { rounds = MOST_ROUNDS, timeout }: Limits = {},
): Promise<Comparison[]> {
  const results = benchmarks.map(
    (benchmark): Comparison => ({ name: nameOf(benchmark), verdict: "unresolved", ratios: [] }),
  );
  for (let round = 0; round < rounds; round++) {
    for (const [k, result] of results.entries()) {
      if (result.verdict !== "unresolved") continue;
      try {
        result.ratios.push(await ratioInRound(benchmarks[k], builds, round, timeout));
        Object.assign(result, judge(result.ratios, rounds));
      } catch (error) {
        result.reason = `the baseline cannot run it: ${await baselinesFault(benchmarks[k], builds, error, timeout)}`;
        result.verdict = "not run";
      }
    }
  }
  return results;
}
