import type { Triple } from "../../../solver/lattice.js";
import { MODELS, type Model } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { inTurn, mean } from "../../numerics.js";
import { darcyVelocity, inSeries, rotatedTensor } from "../../oracles/darcy.js";
import { amplitude } from "../../probes.js";
import { defineStudy } from "../../study.js";

/** A wave along the diagonal of 45 × 45 cells is 31.8 long. */
const SIDE = 45;
const RATIOS = [10, 100, 1e3, 1e4, 6e4];
/** The leak grows with the drag along the hard axis. At K₁ = 0.1 even BGK would pass. */
const [POROSITY, VISCOSITY, EASY] = [0.3, 0.1 / 3, 1e-3];

const wave = ([x, y]: Triple): number => Math.sin((2 * Math.PI * (x + y)) / SIDE);

/** The permeability along the hard axis that the steady pressure shows, over the true one, less 1. */
async function leak(lab: Lab, model: Model, ratio: number): Promise<number> {
  const hard = EASY / ratio;
  // The paper's model takes ρ/3 for εp, so it passes 1/ε of Darcy's flux. That is the plug study's subject, not this one's.
  const conductance = ((hard / VISCOSITY) * 2 * ((2 * Math.PI) / SIDE) ** 2) / (model === "paper" ? POROSITY : 1);
  const darcyPressure = 1e-6;
  const problem = {
    cells: [SIDE, SIDE, 1] as const,
    model,
    viscosity: VISCOSITY,
    medium: { porosity: POROSITY, permeability: rotatedTensor([hard, EASY, EASY], [0, 0, 1], Math.PI / 4) },
    massSource: (centre: Triple) => darcyPressure * conductance * wave(centre),
  };
  return lab.using(problem, async (simulation) => {
    const interval = 2 * Math.ceil(Math.min(4000, 1 / conductance));
    const [a, b, c] = [0, 1, 2].map(() => amplitude(simulation.advance(interval), (cell) => cell.pressure, wave));
    const steady = c - (c - b) ** 2 / (c - 2 * b + a);
    return darcyPressure / steady - 1;
  });
}

export default defineStudy({
  title: "Leak across the hard axis at 45°",
  claim: "In the physical model the small permeability of an inclined tensor stays right, however large the other is.",
  oracle:
    "A source Q sin(k·x) along the hard axis holds a steady pressure wave. Between two walls, which stop the flow along the easy axis, a force gives a flux that K₂ sets, and a pressure across the channel.",
  formulas: [
    String.raw`\hat p = \frac{Q\,\nu}{K_2\,k^2}`,
    String.raw`V_x = \frac{2K_1K_2}{K_1 + K_2}\,\frac{G}{\nu}`,
    String.raw`\frac{\partial p}{\partial y} = \frac{K_1 - K_2}{K_1 + K_2}\,\rho G`,
  ],
  method:
    "Wavelength 32, K₁ = 1e-3, ε = 0.3, ν = 1/30. At high contrast the wave takes millions of steps to settle, as a single " +
    "exponential, so its limit is taken from three samples by Aitken's method. The paper's BGK scheme is shown, not gated: " +
    "tests along the grid's axes hide this error. The drag-matched rate that removes it is this project's own.",
  evidence: "oracle",
  equations: [1, 2, 11],
  inQuick: false,
  seconds: 4,
  async run(lab) {
    const leaks = await inTurn(MODELS, (model) => inTurn(RATIOS, (ratio) => leak(lab, model, ratio)));
    for (const [k, ratio] of RATIOS.entries())
      lab.within(`physical, K₁/K₂ = ${ratio}: apparent K₂ over true`, 1 + leaks[0][k], 1, { relative: 0.01 });
    lab.table(
      "Relative error of the hard-axis permeability",
      ["K₁/K₂", ...MODELS],
      RATIOS.map((ratio, k) => [ratio, ...leaks.map((each) => each[k])]),
    );
    lab.figure({
      name: "leak",
      caption: "Error of the permeability along the hard axis.",
      x: { label: "K₁ / K₂", log: true },
      y: { label: "relative error", log: true },
      series: MODELS.map((label, m) => ({
        label,
        style: "joined",
        points: RATIOS.map((ratio, k) => [ratio, Math.abs(leaks[m][k])]),
      })),
    });
  },
  async portable(lab) {
    const [width, force, easy] = [32, 1e-7, 1e-2];
    for (const ratio of [10, 1e4]) {
      const name = `between walls, K₁/K₂ = ${ratio}`;
      await lab.part(name, async () => {
        const hard = easy / ratio;
        const solution = await lab.solve({
          grid: { cells: [3, width, 1] },
          fluid: { kinematicViscosity: VISCOSITY },
          acceleration: [force, 0, 0],
          boundaries: { yMin: "wall", yMax: "wall" },
          media: [{ porosity: POROSITY, permeability: rotatedTensor([hard, easy, easy], [0, 0, 1], -Math.PI / 4) }],
          stop: { steady: 1e-8 },
        });
        // The wall layers are far thinner than a cell, so the middle half is judged.
        const middle = solution.line(1).slice(width / 4, -width / 4);
        const flux =
          mean(middle.map(({ velocity }) => velocity[0])) / darcyVelocity(inSeries(easy, hard), force, VISCOSITY);
        const gradient = (middle[middle.length - 1].pressure - middle[0].pressure) / (middle.length - 1) / force;
        lab.within(`${name}: flux over the exact`, flux, 1, { relative: 0.01 });
        lab.within(`${name}: rise of pressure across, over ρG`, gradient, (ratio - 1) / (ratio + 1), {
          relative: 0.01,
        });
      });
    }
  },
});
