/** The solver with a seeded slowdown, for measuring the gate: each call of `step` takes 15 % longer. */

import type { Problem } from "../solver/problem.js";
import { Simulation as Original } from "../solver/simulation.js";
import type { Options } from "../solver/state/layout.js";

export const Simulation = {
  async create(problem: Problem, options?: Options): Promise<Original> {
    const simulation = await Original.create(problem, options);
    const step = simulation.step.bind(simulation);
    simulation.step = (steps) => {
      const began = performance.now();
      step(steps);
      const until = began + 1.15 * (performance.now() - began);
      while (performance.now() < until);
    };
    return simulation;
  },
};
