/** Measures the gate itself: how often it accuses a build that is unchanged, and how often it catches a slowed one. */
import { spawn } from "node:child_process";
import { compiledModule } from "../solver/root.js";
import { compare } from "./compare.js";
import type { Benchmark } from "./suite.js";
import { OWN_SOLVER } from "./timer.js";

export interface Calibration {
  readonly otherCore: "idle" | "loaded";
  readonly runs: number;
  readonly falseAlarms: number;
  readonly caught: number;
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

export async function calibrate(
  benchmarks: readonly Benchmark[],
  runs: number,
  report: (text: string) => void,
): Promise<Calibration[]> {
  async function alarms(candidate: string, label: string): Promise<number> {
    let count = 0;
    for (let run = 1; run <= runs; run++) {
      const results = await compare(benchmarks, { baseline: OWN_SOLVER, candidate });
      if (results.some(({ verdict }) => verdict === "slower")) count++;
      report(
        `${label}, run ${run}: ${results.map(({ verdict, ratios }) => `${verdict} (${ratios.length} rounds)`).join(", ")}`,
      );
    }
    return count;
  }
  const under = async (otherCore: Calibration["otherCore"]): Promise<Calibration> => ({
    otherCore,
    runs,
    falseAlarms: await alarms(OWN_SOLVER, `${otherCore}, unchanged`),
    caught: await alarms(compiledModule("benchmarks/slowed.js"), `${otherCore}, slowed`),
  });
  return [await under("idle"), await whileLoaded(() => under("loaded"))];
}
