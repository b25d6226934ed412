import { triple } from "../../../solver/lattice.js";
import { tensionLimit } from "../../../solver/model.js";
import { MODELS, type Model, type Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { inTurn, largest, mean, range } from "../../numerics.js";
import { laplacePressure } from "../../oracles/capillarity.js";
import { centroid, equivalentRadius, roundness, wetCells } from "../../shapes.js";
import { defineStudy } from "../../study.js";

const VISCOSITY = 0.2 / 3;
const OFFSETS = [
  [0.3, 0.15, 0.4],
  [0.5, 0.27, 0],
];

function drop(
  lab: Lab,
  model: Model,
  radius: number,
  offset: readonly number[],
  dimensions: number,
  tension = 1.556e-3,
): Problem {
  const side = 2 * radius + 10;
  return lab.example("resting-drop", {
    model,
    grid: { cells: [side, side, dimensions === 3 ? side : 1] },
    fluid: { kinematicViscosity: VISCOSITY, surfaceTension: tension },
    liquid: [{ sphere: { center: [...triple((axis) => side / 2 + offset[axis])], radius } }],
  }).problem;
}

/** The pressure in the core over Laplace's, and the greatest ν·u/γ, over 40 samples after the drop has settled. */
function measure(lab: Lab, problem: Problem, settling: number): Promise<{ ratio: number; spurious: number }> {
  const tension = problem.surfaceTension ?? 0;
  return lab.using(problem, (simulation) => {
    simulation.step(settling);
    const samples = range(40).map(() => {
      const fields = simulation.advance(problem.cells[2] > 1 ? 5 : 23);
      const cells = wetCells(fields);
      const [middle, radius] = [centroid(fields, cells), equivalentRadius(fields)];
      const core = cells.filter(({ centre }) => Math.hypot(...centre.map((x, axis) => x - middle[axis])) < radius - 3);
      const ratio =
        mean(core.map(({ pressure }) => pressure)) / laplacePressure(tension, radius, problem.cells[2] > 1 ? 3 : 2);
      return { ratio, speed: largest(cells.map(({ velocity }) => Math.hypot(...velocity))) };
    });
    return {
      ratio: mean(samples.map(({ ratio }) => ratio)),
      spurious: (largest(samples.map(({ speed }) => speed)) * VISCOSITY) / tension,
    };
  });
}

async function gate(lab: Lab, model: Model, radius: number, dimensions = 2): Promise<number[]> {
  const offsets = dimensions === 3 ? OFFSETS.slice(0, 1) : OFFSETS;
  const runs = await inTurn(offsets, (offset) =>
    measure(lab, drop(lab, model, radius, offset, dimensions), dimensions === 3 ? 1200 : 4000),
  );
  const target = model === "paper" ? 0.7 : 1;
  const [{ ratio }] = runs.toSorted((a, b) => Math.abs(b.ratio - target) - Math.abs(a.ratio - target));
  const name = `${model}, ${dimensions}D, R = ${radius}`;
  // The paper's model misses Laplace's law. It is held to the value that it has, and to theory only within a factor of 2.
  lab[model === "paper" ? "regression" : "oracle"].within(`${name}: pressure over Laplace's`, ratio, target, {
    absolute: model === "paper" ? 0.1 : 0.01,
  });
  if (model === "paper")
    lab.oracle.atMost(`${name}: factor between the pressure and Laplace's`, Math.exp(Math.abs(Math.log(ratio))), 2);
  else lab.regression.atMost(`${name}: spurious ν·u/γ`, largest(runs.map(({ spurious }) => spurious)), 0.025);
  return [radius, ratio];
}

export default defineStudy({
  title: "Laplace's law",
  claim: "A drop at rest holds Laplace's pressure in the physical model, and 0.6 to 0.8 of it in the paper's.",
  oracle: "Laplace's law in d dimensions, and the tension that theory gives for the paper's stress term.",
  formulas: [
    String.raw`\Delta p = \frac{(d - 1)\,\gamma}{R}`,
    String.raw`\gamma_{\mathrm{paper}} = \tfrac{20}{9}\,A\tau`,
  ],
  method:
    "τ = 0.7 and γ = 1.556e-3. Drops lie off-centre, and the worse of two offsets is judged. One more drop has the greatest tension that a case may ask for.",
  evidence: "oracle",
  equations: [3, 5, 22],
  inQuick: false,
  seconds: 25,
  async run(lab) {
    const points = await inTurn(MODELS, async (model) => [await gate(lab, model, 8)]);
    await lab.from("default", async () => {
      for (const [m, model] of MODELS.entries()) {
        points[m].push(...(await inTurn([12, 16, 24], (radius) => gate(lab, model, radius))));
        const strongest = drop(lab, model, 12, OFFSETS[0], 2, tensionLimit({ model, viscosity: VISCOSITY }));
        lab.regression.atMost(
          `${model}, at the limit of tension: roundness`,
          roundness(await lab.simulate(strongest, { steps: 3000 })),
          0.1,
        );
      }
      await gate(lab, "physical", 9, 3);
      lab.figure({
        name: "pressure",
        caption: "The pressure in a drop, over that of Laplace's law.",
        x: { label: "radius in cells" },
        y: { label: "Δp R / γ", range: [0.5, 1.1] },
        series: MODELS.map((label, m) => ({ label, style: "joined", points: points[m] })),
      });
    });
  },
});
