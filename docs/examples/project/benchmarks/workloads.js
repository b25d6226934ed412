import { solveHeat } from "../src/heat.js";

const [CELLS, TIME] = [300, 0.1];

export default {
  heat: {
    description: `The heat equation on ${CELLS} cells`,
    run: () => solveHeat(CELLS, TIME, (x) => Math.sin(Math.PI * x)),
    // Checked on every run, and not timed: a solver that is fast and wrong fails.
    error: (temperatures) => Math.abs(temperatures[CELLS / 2] * Math.exp(Math.PI ** 2 * TIME) - 1),
    tolerance: 1e-4,
  },
};
