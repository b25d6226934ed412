/** A workload that is set up on some build of the solver, checked, and ready to be timed. */
import { pathToFileURL } from "node:url";
import type { Simulation } from "../workbench/run/simulation.js";
import type { Stepping } from "./suite.js";
import { WORKLOADS } from "./workloads.js";

export interface Subject {
  readonly simulation: Simulation;
  /** How many steps take about this long. It is a multiple of 2, and of the steps in a pass. */
  stepsFor(milliseconds: number): number;
  /** Times the `step` that users call, and counts the cells that were really updated. */
  mlups(steps: number): number;
}

/** `solver` is the path of a module that exports Simulation. */
export async function prepare(benchmark: Stepping, solver: string): Promise<Subject> {
  const { problem, checkAfter, error, tolerance } = WORKLOADS[benchmark.workload];
  const module: { Simulation: typeof Simulation } = await import(pathToFileURL(solver).href);
  const simulation = await module.Simulation.create(problem(benchmark.size), benchmark);
  const before = simulation.advance(0).copy();
  const found = error(before, simulation.advance(checkAfter));
  if (!(found <= (benchmark.precision === "f64" ? tolerance : Math.max(tolerance, 1e-4)))) {
    await simulation.close();
    throw new Error(`it gives a wrong result, off by ${found.toPrecision(2)}`);
  }
  const { domain, layout } = simulation;
  const grain = (domain.stepsPerPass ?? 1) * (domain.stepsPerPass % 2 === 0 ? 1 : 2);
  const updates = (): number => simulation.updates ?? simulation.time * layout.grid.cellCount;
  const time = (steps: number): number => {
    const began = performance.now();
    simulation.step(steps);
    return performance.now() - began;
  };
  // V8 aligns its stack to 8 bytes, and a wasm kernel that spills 16-byte vectors is slower at every other depth. One
  // more argument moves the stack by a word, so each build is timed at both.
  const paddings = benchmark.backend === "wasm" ? [[], [0]] : [[]];
  // Gives the JavaScript and WebAssembly engines time to optimise.
  let warm = { steps: grain, milliseconds: time(grain) };
  while (warm.milliseconds < 40) warm = { steps: 2 * warm.steps, milliseconds: time(2 * warm.steps) };
  return {
    simulation,
    stepsFor: (milliseconds) =>
      grain * Math.max(1, Math.round((milliseconds * warm.steps) / warm.milliseconds / grain)),
    mlups(steps) {
      const done = updates();
      const milliseconds = paddings.reduce((all, padding) => all + Reflect.apply(time, null, [steps, ...padding]), 0);
      return (updates() - done) / milliseconds / 1000;
    },
  };
}

/** The second subject's rate over the first's, in pairs of bursts. Both time the same stretch of the flow, and take turns to lead. */
export function turnAbout(subjects: readonly Subject[], steps: number, pairs: number): number[] {
  const reached = Math.max(...subjects.map(({ simulation }) => simulation.time));
  for (const { simulation } of subjects) simulation.step(reached - simulation.time);
  return Array.from({ length: pairs }, (_, pair) => {
    const rates = [0, 0];
    for (const k of pair % 2 ? [0, 1] : [1, 0]) rates[k] = subjects[k].mlups(steps);
    return rates[1] / rates[0];
  });
}
