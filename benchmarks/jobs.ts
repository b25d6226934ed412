/** A job names a task and how to run it, in a form that can be sent to a timing process. */
import { createHash } from "node:crypto";
import { join } from "node:path";
import { type Static, Type } from "@sinclair/typebox";
import { record } from "../workbench/formats/schema-parts.js";
import { ANSWERS } from "./answers.js";
import { COMMANDS, LONG_COMMANDS } from "./commands.js";
import { ownTasks } from "./project.js";
import { EstimateSchema, spread } from "./statistics.js";
import { attempt, type Task, type TaskOptions, type Trial } from "./task.js";

export const TASKS: Record<string, Task> = { ...ANSWERS, ...COMMANDS, ...LONG_COMMANDS };

export interface Job {
  /** The task's name, and after it any options. */
  readonly name: string;
  readonly task: string;
  readonly hash: string;
  /** A user's file of workloads, relative to the build. */
  readonly workloads?: string;
  readonly options: TaskOptions;
  readonly data?: string;
}

export function jobFor(task: string, found: Task, rest: Pick<Job, "workloads" | "options" | "data">): Job {
  const { backend, precision, threads } = rest.options;
  const name = [task, backend, precision, threads && `t${threads}`].filter(Boolean).join("-");
  const hash = createHash("sha256")
    .update(JSON.stringify([name, found.definition()]))
    .digest("hex")
    .slice(0, 16);
  return { name, task, hash, ...rest };
}

export interface Runner {
  readonly task: Task;
  trial(repeats?: number): Promise<Trial>;
}

export async function runnerOf({ task: name, workloads, options, data }: Job, root: string): Promise<Runner> {
  // A user's workload may read a file, or start a program, by a path within the project.
  const enter = (): void => (workloads ? process.chdir(root) : undefined);
  enter();
  const task = (workloads ? await ownTasks(join(root, workloads)) : TASKS)[name];
  return {
    task,
    trial(repeats) {
      enter();
      return attempt(task, { root, options, data }, repeats);
    },
  };
}

const { Optional } = Type;

export const TimingSchema = record({
  name: Type.String(),
  description: Type.String(),
  workloadHash: Type.String(),
  /** Seconds for one run, and their mean with its 95 % interval. A single sample has no interval. */
  samples: Type.Array(Type.Number()),
  seconds: EstimateSchema,
  error: Optional(Type.Number()),
  tolerance: Optional(Type.Number()),
  steps: Optional(Type.Number()),
  updates: Optional(Type.Number()),
  mlups: Optional(Type.Number()),
});
export type Timing = Static<typeof TimingSchema>;

/** From this length on, a cold engine and a cold cache are a small part of a run. */
const LONG_SECONDS = 2;
const [MOST_SAMPLES, BUDGET_SECONDS, ONCE_SECONDS, SAMPLE_SECONDS] = [7, 3, 20, 0.05];

/** How many runs in a row take about this long. The first runs of a short task are slow, so it is tried until warm. */
async function repeatsFor({ trial }: Runner, first: Trial, seconds: number): Promise<number> {
  let repeats = 1;
  for (let each = first.seconds; each * repeats < seconds / 2; each = (await trial(repeats)).seconds) repeats *= 2;
  return repeats;
}

export async function timeJob(job: Job, runner: Runner): Promise<Timing> {
  const first = await runner.trial();
  const trials = first.seconds >= LONG_SECONDS ? [first] : [];
  const repeats = await repeatsFor(runner, first, SAMPLE_SECONDS);
  const spent = (): number => repeats * trials.reduce((all, { seconds }) => all + seconds, 0);
  while (trials.length < MOST_SAMPLES && spent() < (trials.length < 3 ? ONCE_SECONDS : BUDGET_SECONDS))
    trials.push(await runner.trial(repeats));
  const samples = trials.map(({ seconds }) => Number(seconds.toPrecision(5)));
  const { description, tolerance } = runner.task;
  const last = trials[trials.length - 1];
  return { name: job.name, description, workloadHash: job.hash, samples, ...last, seconds: spread(samples), tolerance };
}

const [BURST_SECONDS, ROUND_SECONDS, MOST_PAIRS] = [0.012, 0.4, 12];

/** The second runner's speed over the first's, in pairs of runs. They take turns to lead, within a round and between rounds. */
export async function tasksTurnAbout(runners: readonly Runner[], round: number): Promise<number[]> {
  async function pair(turn: number, repeats: number): Promise<Trial[]> {
    const trials: Trial[] = [];
    for (const k of (round + turn) % 2 ? [0, 1] : [1, 0]) trials[k] = await runners[k].trial(repeats);
    return trials;
  }
  const ratioOf = ([baseline, candidate]: Trial[]): number => baseline.seconds / candidate.seconds;
  const first = await pair(0, 1);
  const longer = Math.max(...first.map(({ seconds }) => seconds));
  // The very first run may have had to fill the cache of kernels.
  if (longer >= LONG_SECONDS && round > 0) return [ratioOf(first)];
  let repeats = Number.POSITIVE_INFINITY;
  for (const [k, runner] of runners.entries())
    repeats = Math.min(repeats, await repeatsFor(runner, first[k], BURST_SECONDS));
  const ratios: number[] = [];
  for (let spent = 0; ratios.length < MOST_PAIRS && spent < ROUND_SECONDS; ) {
    const trials = await pair(ratios.length, repeats);
    ratios.push(ratioOf(trials));
    spent += repeats * Math.max(...trials.map(({ seconds }) => seconds));
  }
  return ratios;
}
