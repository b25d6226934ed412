/** A process that times things on request. */
import { messageOf } from "../solver/errors.js";
import { prepare, type Subject } from "./subject.js";
import type { Benchmark } from "./suite.js";

let subject: Subject | undefined;

const REQUESTS = {
  measure: async (benchmark: Benchmark, solver: string) => (await import("./measure.js")).measure(benchmark, solver),
  /** Answers with the steps that take about the given time. */
  async prepare(benchmark: Benchmark, solver: string, milliseconds: number): Promise<number> {
    await subject?.simulation.close();
    subject = await prepare(benchmark, solver);
    return subject.stepsFor(milliseconds);
  },
  /** Brings the subject to a step, so that two builds time the same stretch of a flow. */
  async reach(step: number): Promise<number> {
    subject?.simulation.step(Math.max(0, step - subject.simulation.time));
    return subject?.simulation.time ?? 0;
  },
  mlups: async (steps: number): Promise<number> => subject?.mlups(steps) ?? Number.NaN,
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
