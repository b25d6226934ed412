import { MODELS, type Model } from "../../../solver/problem.js";
import { gridConvergence } from "../../gci.js";
import type { Lab } from "../../lab.js";
import { curve, errorNorms, fittedOrder, inTurn, mean, type Point } from "../../numerics.js";
import { brinkmanMeanVelocity, brinkmanVelocity, type Channel } from "../../oracles/darcy.js";
import { lineOf } from "../../probes.js";
import { defineStudy, type Series } from "../../study.js";

const DARCY_NUMBERS = [5e-3, 1e-3, 1e-4];
const GRIDS = [25, 50, 100, 200, 400];
/** Twice each model's own L2 error at N = 100. */
const L2_BOUNDS = { paper: [4.8e-4, 1.4e-3, 7.2e-3], physical: [8.6e-5, 2.4e-4, 1.08e-3] };
const [POROSITY, VISCOSITY, DARCY_SPEED] = [0.3, 0.1 / 3, 1e-3];

function channelOf(darcy: number, width: number, effectiveViscosity?: number): Channel {
  const permeability = darcy * width ** 2;
  const acceleration = (DARCY_SPEED * VISCOSITY) / permeability;
  return { width, permeability, porosity: POROSITY, viscosity: VISCOSITY, effectiveViscosity, acceleration };
}

type Run = { profile: number[] } & ReturnType<typeof errorNorms>;

async function solve(lab: Lab, model: Model, channel: Channel): Promise<Run> {
  const { width, permeability, acceleration, effectiveViscosity } = channel;
  const { problem } = lab.example("channel", {
    model,
    grid: { cells: [width === 100 ? 3 : 1, width, 1] },
    fluid: { kinematicViscosity: VISCOSITY, effectiveViscosity },
    acceleration: [acceleration, 0, 0],
    media: [{ porosity: POROSITY, permeability }],
  });
  const profile = lineOf(await lab.simulate(problem, { steady: 1e-8, steps: 4e6 }), 1).map(
    ({ velocity }) => velocity[0],
  );
  return {
    profile,
    ...errorNorms(
      profile,
      profile.map((_, y) => brinkmanVelocity(channel, y + 0.5)),
    ),
  };
}

const labelOf = (darcy: number): string => `Da = ${darcy.toExponential()}`;
const l2Of = (runs: readonly Run[]): Point[] => runs.map(({ l2 }, n) => [GRIDS[n], l2]);

/** The runs on all grids, for the Darcy number of index `k`. */
async function refine(lab: Lab, model: Model, k: number): Promise<Run[]> {
  const name = `${model}, ${labelOf(DARCY_NUMBERS[k])}`;
  const runs = await inTurn(GRIDS, (width) => solve(lab, model, channelOf(DARCY_NUMBERS[k], width)));
  lab.regression.atMost(`${name}: L2 error at N = 100`, runs[2].l2, L2_BOUNDS[model][k]);
  lab.within(`${name}: order from N = 200 to 400`, fittedOrder(l2Of(runs).slice(-2)), 2, { absolute: 0.1 });
  return runs;
}

function show(lab: Lab, model: Model, refinements: readonly Run[][]): void {
  const [errors, profiles]: Series[][] = [[], []];
  const [norms, summary]: (string | number | null)[][][] = [[], []];
  for (const [k, darcy] of DARCY_NUMBERS.entries()) {
    const [label, runs, l2] = [labelOf(darcy), refinements[k], l2Of(refinements[k])];
    const flux = gridConvergence(
      runs.map(({ profile }, n) => ({ h: 1 / GRIDS[n], value: mean(profile) / DARCY_SPEED })),
    );
    const exactFlux = brinkmanMeanVelocity(channelOf(darcy, 100)) / DARCY_SPEED;
    summary.push([label, fittedOrder(l2), flux.grids[0].value, flux.order, flux.extrapolated, exactFlux, flux.gciFine]);
    norms.push(...runs.map(({ l1, l2, max }, n) => [label, GRIDS[n], l1, l2, max]));
    errors.push({ label, style: "joined", points: l2 });
    const exact = curve(0, 0.5, (y) => brinkmanVelocity(channelOf(darcy, 100), 100 * y) / DARCY_SPEED);
    const computed = runs[2].profile.slice(0, 50).map((u, y) => [(y + 0.5) / 100, u / DARCY_SPEED]);
    profiles.push({ label, colour: k, points: computed }, { label: "", colour: k, style: "line", points: exact });
  }
  lab.figure({
    name: `profiles-${model}`,
    caption: `The ${model} model at N = 100 (points) over the analytic profile (lines), from a wall to the centre.`,
    x: { label: "y / L" },
    y: { label: "V ν / (G K)" },
    series: profiles,
  });
  lab.figure({
    name: `convergence-${model}`,
    caption: `The error of the ${model} model under refinement.`,
    x: { label: "cells across the channel, N", log: true },
    y: { label: "relative L2 error", log: true },
    series: errors,
    slopes: [-2],
    headline: model === "physical",
  });
  lab.table(
    `The ${model} model: the order fitted to all L2 errors, and Richardson's extrapolation of the mean velocity in units of GK/ν`,
    ["case", "fitted order", "mean at N = 400", "its order", "Richardson value", "exact", "GCI"],
    summary,
  );
  lab.table(`The ${model} model: relative errors of the profile`, ["case", "N", "L1", "L2", "L∞"], norms);
}

export default defineStudy({
  title: "Darcy–Brinkman channel under grid refinement",
  claim: "Both models converge at second order to the exact profile of a porous channel.",
  oracle: "The closed form of flow through a medium between two walls.",
  formulas: [
    String.raw`V(y) = \frac{GK}{\nu}\left(1 - \frac{\cosh r(y - L/2)}{\cosh (rL/2)}\right)`,
    String.raw`r^2 = \frac{\varepsilon\nu}{K\nu_e}`,
  ],
  method:
    "The paper's channel (ε = 0.3, ν = 1/30, K = Da·N²) on five grids, to a steadiness of 1e-8. The paper's force would give " +
    "a speed of 30; the problem is linear, so it is scaled to GK/ν = 0.001. One more channel has ν_e = 3ν.",
  evidence: "oracle",
  equations: [2, 6, 7, 8, 9, 10, 11, 23],
  seconds: 12,
  async run(lab) {
    for (const model of MODELS) {
      const { l2 } = await solve(lab, model, channelOf(1e-3, 100, 3 * VISCOSITY));
      lab.regression.atMost(`${model}, Da = 1e-3, ν_e = 3ν: L2 error at N = 100`, l2, L2_BOUNDS[model][1]);
      const coarse = await solve(lab, model, channelOf(1e-3, 50, 3 * VISCOSITY));
      lab.within(`${model}, Da = 1e-3, ν_e = 3ν: order from N = 50 to 100`, Math.log2(coarse.l2 / l2), 2, {
        absolute: 0.1,
      });
      const tighter = await inTurn([1, 2], (k) => refine(lab, model, k));
      // In the paper's model, the most open channel takes 1.6 million steps.
      await lab.from(model === "paper" ? "default" : "quick", async () =>
        show(lab, model, [await refine(lab, model, 0), ...tighter]),
      );
    }
  },
  async portable(lab) {
    for (const darcy of DARCY_NUMBERS.slice(0, 2)) {
      await lab.converges(labelOf(darcy), GRIDS.slice(0, -1), async (width) => {
        const channel = channelOf(darcy, width);
        const solution = await lab.solve({
          grid: { cells: [3, width, 1] },
          fluid: { kinematicViscosity: VISCOSITY },
          acceleration: [channel.acceleration, 0, 0],
          boundaries: { yMin: "wall", yMax: "wall" },
          media: [{ porosity: POROSITY, permeability: channel.permeability }],
          stop: { steady: 1e-8 },
        });
        return { velocity: solution.error("velocity", ([, y]) => [brinkmanVelocity(channel, y), 0, 0]) };
      });
    }
  },
});
