/** A process that times things on request. A build is the folder of a project that has been compiled. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../solver/errors.js";
import { type Job, type Runner, runnerOf, tasksTurnAbout, timeJob } from "./jobs.js";
import { prepare, type Subject, turnAbout } from "./subject.js";
import type { Stepping } from "./suite.js";

/** One of each, or a baseline and a candidate. */
const subjects: Subject[] = [];
const runners: Runner[] = [];

/** The public class, without the rest of the library. Earlier builds have it in solver/. */
function solverOf(build: string): string {
  const [present, earlier] = ["workbench/run", "solver"].map((folder) => join(build, "dist", folder, "simulation.js"));
  return existsSync(present) ? present : earlier;
}

const REQUESTS = {
  measure: async (benchmark: Stepping, build: string) =>
    (await import("./measure.js")).measure(benchmark, solverOf(build)),
  /** Answers with the steps that take about the given time. */
  async prepare(benchmark: Stepping, build: string, milliseconds: number, place = 0): Promise<number> {
    subjects[place] = await prepare(benchmark, solverOf(build));
    return subjects[place].stepsFor(milliseconds);
  },
  mlups: async (steps: number): Promise<number> => subjects[0].mlups(steps),
  ratios: async (steps: number, pairs: number): Promise<number[]> => turnAbout(subjects, steps, pairs),

  time: async (job: Job, build: string) => timeJob(job, await runnerOf(job, build)),
  async load(job: Job, build: string, place: number): Promise<void> {
    runners[place] = await runnerOf(job, build);
  },
  trial: (place: number) => runners[place].trial(),
  taskRatios: (round: number): Promise<number[]> => tasksTurnAbout(runners, round),
};
export type Requests = typeof REQUESTS;

process.on("message", async ([name, ...args]: [keyof Requests, ...never[]]) => {
  try {
    process.send?.({ value: await (REQUESTS[name] as (...given: never[]) => Promise<unknown>)(...args) });
  } catch (error) {
    process.send?.({ error: messageOf(error) });
  }
});
process.once("disconnect", () => process.exit(0));
