import type { Problem } from "../../../solver/problem.js";
import { curve, errorNorms, inTurn, largest } from "../../numerics.js";
import { rotatedTensor } from "../../oracles/darcy.js";
import { cellsOf } from "../../probes.js";
import { noiseAt } from "../../random.js";
import { afterSteps, bitsThatDiffer, compiledBackends, listBackends } from "../../sameness.js";
import { defineStudy } from "../../study.js";

const STEPS = 201;

const PROBLEMS: Record<string, Problem> = {
  "37 × 7 × 5, solids and a tensor in each cell, every kind of face": {
    cells: [37, 7, 5],
    viscosity: 0.05,
    acceleration: [1e-5, -2e-5, 1e-5],
    boundaries: {
      xMin: { pressure: 2e-3 },
      xMax: { pressure: 0 },
      yMin: "wall",
      yMax: { velocity: [0.01, 0, 0.005] },
      zMin: "symmetry",
      zMax: "wall",
    },
    solid: (centre) => centre[0] > 24 && noiseAt(1, centre) < 0.2,
    medium: (centre) => ({
      porosity: 0.3 + 0.7 * noiseAt(2, centre),
      permeability: rotatedTensor([5, 1, 0.05], [1, 2, 3], 6 * noiseAt(3, centre)),
    }),
  },
  "5 × 43 × 1, paper model, inflow and periodic sides": {
    cells: [5, 43, 1],
    model: "paper",
    viscosity: 0.05,
    boundaries: { yMin: { velocity: [0.004, 0.01, 0] }, yMax: { pressure: 0 } },
    medium: { porosity: 0.6, permeability: [30, 50, 10] },
  },
  "35 × 3 × 19, periodic, from a random state": {
    cells: [35, 3, 19],
    viscosity: 0.01,
    acceleration: [1e-5, 0, 1e-6],
    initial: (centre) => ({
      pressure: 1e-3 * noiseAt(4, centre),
      velocity: [0.02 * noiseAt(5, centre), 0.01 * noiseAt(6, centre), 0],
    }),
  },
};

export default defineStudy({
  title: "Back ends, thread counts and precision",
  claim:
    "Double-precision fields are the same to the last bit on every back end and thread count; single precision is within 2e-5.",
  oracle:
    "The plain JavaScript back end on one thread, which shares the formulas but no loop, vector or compiler with the others.",
  method:
    "201 steps on grids of odd sizes. Single precision is judged by the largest difference of a velocity over the largest velocity, " +
    "and once more in a flow of speed 1e-9, which only keeps its digits because deviations from rest are stored.",
  evidence: "invariant",
  equations: [6],
  inQuick: false,
  seconds: 8,
  async run(lab) {
    const creeping: Problem = {
      cells: [19, 9, 1],
      viscosity: 0.1,
      acceleration: [1e-11, 0, 0],
      boundaries: { yMin: "wall", yMax: "wall" },
    };
    for (const [name, problem] of Object.entries(PROBLEMS))
      lab.atMost(`${name}: values that differ`, await bitsThatDiffer(lab, problem, STEPS), 0);
    const errors: number[] = [];
    for (const [name, problem] of Object.entries({ ...PROBLEMS, "a flow of speed 1e-9": creeping })) {
      const runs = [
        { backend: "reference" },
        ...["reference" as const, ...compiledBackends()].map((backend) => ({ backend, precision: "f32" as const })),
      ] as const;
      const [double, ...singles] = await inTurn(runs, async (options) =>
        cellsOf(await afterSteps(lab, problem, STEPS, options)).flatMap(({ velocity }) => velocity),
      );
      const error = largest(singles.map((single) => errorNorms(single, double).max));
      lab.regression.atMost(`${name}: f32 against f64`, error, 2e-5);
      errors.push(error);
    }
    lab.figure({
      name: "precision",
      caption: "Single precision against double, in the order of the gates. Their bound is dashed.",
      x: { label: "problem", range: [0, errors.length + 1] },
      y: { label: "greatest relative difference", log: true },
      series: [
        { label: "", points: errors.map((error, k) => [k + 1, error]) },
        { label: "", style: "dashed", colour: 7, points: curve(0, errors.length + 1, () => 2e-5, 1) },
      ],
    });
    listBackends(lab);
  },
});
