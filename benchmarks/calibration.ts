/**
 * Measures the gate itself. A build is timed against a copy of itself, which gives each benchmark's own noise. The
 * gate's rule is then played through on those ratios, from each round as a start: once as they are, and once as a build
 * would give them that takes 8 % longer. The plays share their rounds, so they are not independent.
 */
import { spawn } from "node:child_process";
import { type Builds, isPass, judge, LEAST_ROUNDS, MOST_ROUNDS, ratioInRound, type Verdict } from "./compare.js";
import { type Benchmark, nameOf } from "./suite.js";

export const SLOWDOWN = 0.08;

interface Counts {
  readonly runs: number;
  /** Of the unchanged build: called slower; and not passed, be it slower or unresolved. */
  readonly falseAlarms: number;
  readonly unchangedNotPassed: number;
  /** The same of the slowed build. */
  readonly caught: number;
  readonly slowedNotPassed: number;
}

/** Its own counts are of the gate as a whole, with every benchmark slowed. */
export interface Calibration extends Counts {
  readonly otherCore: "idle" | "loaded";
  readonly benchmarks: readonly (Counts & { readonly name: string; readonly ratios: readonly number[] })[];
}

/** Keeps a core and the memory bus busy, and ends with its parent. */
const HOG =
  "const a = new Float64Array(2 ** 24), p = process.ppid; while (process.ppid === p) for (let i = 0; i < a.length; i++) a[i] += 1;";

export async function whileLoaded<T>(work: () => Promise<T>): Promise<T> {
  const hog = spawn(process.execPath, ["--eval", HOG], { stdio: "ignore" });
  try {
    return await work();
  } finally {
    hog.kill("SIGKILL");
  }
}

/** No round counts twice in a play, so with few rounds the gate is shown weaker than it is. */
function play(ratios: readonly number[], start: number): Verdict {
  const rounds = [...ratios.slice(start), ...ratios.slice(0, start)].slice(0, MOST_ROUNDS);
  const verdicts = rounds.map((_, k) => judge(rounds.slice(0, k + 1), rounds.length).verdict);
  return verdicts.find((verdict) => verdict !== "unresolved") ?? "unresolved";
}

function countsOf(series: readonly (readonly number[])[], runs: number): Counts {
  const count = (slowdown: number, holds: (verdict: Verdict) => boolean): number =>
    Array.from({ length: runs }).filter((_, start) =>
      series.some((ratios) =>
        holds(
          play(
            ratios.map((ratio) => ratio / (1 + slowdown)),
            start,
          ),
        ),
      ),
    ).length;
  const [isSlower, isNoPass] = [(verdict: Verdict) => verdict === "slower", (verdict: Verdict) => !isPass(verdict)];
  return {
    runs,
    falseAlarms: count(0, isSlower),
    unchangedNotPassed: count(0, isNoPass),
    caught: count(SLOWDOWN, isSlower),
    slowedNotPassed: count(SLOWDOWN, isNoPass),
  };
}

export async function calibrate(
  benchmarks: readonly Benchmark[],
  builds: Builds,
  runs: number,
  otherCore: Calibration["otherCore"],
  report: (text: string) => void,
): Promise<Calibration> {
  const series = benchmarks.map((): number[] => []);
  const rounds = Math.max(runs, LEAST_ROUNDS);
  async function timeAll(): Promise<void> {
    for (let round = 0; round < rounds; round++) {
      report(`The other core ${otherCore}: round ${round + 1} of ${rounds}`);
      for (const [k, benchmark] of benchmarks.entries()) series[k].push(await ratioInRound(benchmark, builds, round));
    }
  }
  await (otherCore === "loaded" ? whileLoaded(timeAll) : timeAll());
  return {
    otherCore,
    ...countsOf(series, runs),
    benchmarks: series.map((ratios, k) => ({ name: nameOf(benchmarks[k]), ...countsOf([ratios], runs), ratios })),
  };
}
