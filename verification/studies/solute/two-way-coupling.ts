import { MODELS, type Problem } from "../../../solver/problem.js";
import { curve, errorNorms, fittedOrder, inTurn, type Point } from "../../numerics.js";
import { integral } from "../../oracles/quadrature.js";
import { lineOf } from "../../probes.js";
import { defineStudy, type Series } from "../../study.js";

const GRIDS = [8, 16, 32, 64];
const [VISCOSITY, BETA] = [0.05, 1.5];

/** u ν_g/(GL²), from (νu′)′ = −G with ν = ν_g exp(β(1 − y)). */
function exact(y: number): number {
  const fluidity = (s: number): number => Math.exp(-BETA * (1 - s));
  const peak = integral((s) => s * fluidity(s), 0, 1) / integral(fluidity, 0, 1);
  return integral((s) => (peak - s) * fluidity(s), 0, y);
}

export default defineStudy({
  title: "The solute acts back on the flow",
  claim: "Where the viscosity follows the concentration, the flow converges at second order to the exact one.",
  oracle: "The balance of stress and force across the channel, by quadrature.",
  formulas: [
    String.raw`\frac{\mathrm{d}}{\mathrm{d}y}\left(\nu\,\frac{\mathrm{d}u}{\mathrm{d}y}\right) = -G`,
    String.raw`\nu = \nu_g\,e^{\beta(1 - C)}`,
  ],
  method: "A channel whose walls hold C = 0 and C = 1. The solute starts at 0 and diffuses to its line; β = 1.5.",
  evidence: "oracle",
  equations: [14, 15, 29],
  inQuick: false,
  seconds: 3,
  async run(lab) {
    const [errors, profiles]: Series[][] = [[], []];
    for (const model of MODELS) {
      const runs = await inTurn(GRIDS, async (cells) => {
        const force = 1e-3 / cells ** 2;
        const problem: Problem = {
          cells: [1, cells, 1],
          model,
          viscosity: VISCOSITY,
          acceleration: [force, 0, 0],
          boundaries: {
            yMin: { velocity: [0, 0, 0], concentration: 0 },
            yMax: { velocity: [0, 0, 0], concentration: 1 },
          },
          solute: { diffusivity: 0.1 },
          hardening: { a: 0, alpha: 0, beta: BETA },
        };
        const line = lineOf(await lab.simulate(problem, { steady: 1e-8, steps: 1e6 }), 1);
        return line.map(({ velocity }, y): Point => [(y + 0.5) / cells, (velocity[0] * VISCOSITY) / 1e-3]);
      });
      const points = runs.map(
        (profile, k): Point => [
          GRIDS[k],
          errorNorms(
            profile.map(([, u]) => u),
            profile.map(([y]) => exact(y)),
          ).l2,
        ],
      );
      lab.within(`${model}: order from N = 32 to 64`, fittedOrder(points.slice(-2)), 2, { absolute: 0.1 });
      errors.push({ label: model, style: "joined", points });
      profiles.push({ label: model, points: runs[2] });
    }
    lab.figure({
      name: "profile",
      caption: "The profile at N = 32. It leans to the side where the liquid is thinner.",
      x: { label: "y / L, and C" },
      y: { label: "u ν_g / (G L²)" },
      series: [...profiles, { label: "quadrature", style: "line", points: curve(0, 1, exact, 50) }],
    });
    lab.figure({
      name: "convergence",
      caption: "The error under refinement.",
      x: { label: "cells across the channel", log: true },
      y: { label: "relative L2 error", log: true },
      series: errors,
      slopes: [-2],
    });
  },
});
