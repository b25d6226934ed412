import { defineStudy, errorNorms, fittedOrder } from "darcylab";
import { solveHeat } from "../src/heat.js";

const TIME = 0.1;
const exact = (x: number, time: number): number => Math.sin(Math.PI * x) * Math.exp(-(Math.PI ** 2) * time);

export default defineStudy({
  title: "A sine wave cools",
  claim: "The solver converges at second order, and stays symmetric.",
  oracle: "The lowest mode of the heat equation.",
  formulas: [String.raw`T(x, t) = \sin(\pi x)\, e^{-\pi^2 t}`],
  method: "Four grids, to t = 0.1.",
  run(lab) {
    const runs = [10, 20, 40, 80].map((cells) => {
      const computed = solveHeat(cells, TIME, (x) => exact(x, 0));
      const expected = computed.map((_, k) => exact((k + 0.5) / cells, TIME));
      return { h: 1 / cells, value: errorNorms(computed, expected).l2, computed };
    });
    const { value, computed } = runs[runs.length - 1];
    lab.oracle.within("order", fittedOrder(runs), 2, { absolute: 0.1 });
    lab.invariant.atMost("asymmetry", errorNorms(computed.toReversed(), computed).max, 1e-12);
    lab.regression.atMost("error on 80 cells", value, 1e-4);
    lab.figure({
      name: "convergence",
      caption: "The error under refinement.",
      x: { label: "cell size", log: true },
      y: { label: "relative L2 error", log: true },
      series: [{ label: "explicit finite volumes", style: "joined", points: runs.map(({ h, value }) => [h, value]) }],
      slopes: [2],
    });
  },
});
