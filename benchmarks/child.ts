/** A process that times things on request. */
import { messageOf } from "../solver/errors.js";
import { prepare, type Subject, turnAbout } from "./subject.js";
import type { Benchmark } from "./suite.js";

/** One subject, or a baseline and a candidate. */
const subjects: Subject[] = [];

const REQUESTS = {
  measure: async (benchmark: Benchmark, solver: string) => (await import("./measure.js")).measure(benchmark, solver),
  /** Answers with the steps that take about the given time. */
  async prepare(benchmark: Benchmark, solver: string, milliseconds: number, place = 0): Promise<number> {
    await subjects[place]?.simulation.close();
    delete subjects[place];
    subjects[place] = await prepare(benchmark, solver);
    return subjects[place].stepsFor(milliseconds);
  },
  mlups: async (steps: number): Promise<number> => subjects[0].mlups(steps),
  ratios: async (steps: number, pairs: number): Promise<number[]> => turnAbout(subjects, steps, pairs),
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
