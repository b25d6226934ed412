/** A task is timed as a whole, in seconds: the way to an answer, a command, or a user's own workload. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Options } from "../solver/state/layout.js";

export type TaskOptions = Pick<Options, "backend" | "precision" | "threads">;

export interface Context {
  /** The folder of the build that is timed. */
  readonly root: string;
  /** An empty folder, which lasts for this run. */
  readonly folder: string;
  readonly options: TaskOptions;
  /** The folder of reference data that is not shipped. */
  readonly data?: string;
}

interface Work {
  readonly steps?: number;
  /** Of a run in which every cell is updated: how many updates it made, and the rate that it reports itself. */
  readonly updates?: number;
  readonly mlups?: number;
}

export interface Task<Result = unknown> {
  readonly description: string;
  /** Whatever decides how much work it is. Records with different definitions never share a plot. */
  definition(): unknown;
  /** Not timed. */
  setup?(context: Context): unknown;
  run(context: Context): Result | Promise<Result>;
  /** Not timed. It must be within `tolerance`, so that a fast wrong answer fails. */
  error?(result: Result): number | Promise<number>;
  readonly tolerance?: number;
  work?(result: Result): Work;
}

export interface Trial extends Work {
  readonly seconds: number;
  readonly error?: number;
}

/** Runs it `repeats` times, and checks the last result. The time is that of one run. */
export async function attempt(task: Task, setting: Omit<Context, "folder">, repeats = 1): Promise<Trial> {
  const context = { ...setting, folder: mkdtempSync(join(tmpdir(), "darcylab-task-")) };
  try {
    await task.setup?.(context);
    let result: unknown;
    const began = performance.now();
    for (let k = 0; k < repeats; k++) result = await task.run(context);
    const seconds = (performance.now() - began) / 1000 / repeats;
    const error = await task.error?.(result);
    if (task.error && !(typeof error === "number" && Math.abs(error) <= (task.tolerance ?? 0)))
      throw new Error(
        `its result is wrong: the error is ${typeof error === "number" ? error.toPrecision(2) : error}, and ${task.tolerance} is allowed`,
      );
    return { seconds, error, ...task.work?.(result) };
  } finally {
    rmSync(context.folder, { recursive: true, force: true });
  }
}
