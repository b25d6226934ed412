import type { Fields } from "../../../solver/fields.js";
import type { Triple } from "../../../solver/lattice.js";
import { MODELS, type Model } from "../../../solver/problem.js";
import type { Case, CaseMedium } from "../../../workbench/case/schema.js";
import type { Lab } from "../../lab.js";
import { inTurn, largest } from "../../numerics.js";
import { darcyVelocity, inParallel, inSeries } from "../../oracles/darcy.js";
import type { PortableLab } from "../../portable/lab.js";
import type { Solution } from "../../portable/solution.js";
import { lineOf } from "../../probes.js";
import { defineStudy } from "../../study.js";

const CONTRASTS = [10, 1e3, 1e6];
const [VISCOSITY, FORCE] = [0.1, 1e-6];
/** A force that compresses a lattice fluid by too little to be seen. */
const WEAK = 1e-8;
const STOP = { steady: 1e-6, steps: 4e6 };

/** The permeability of alternating layers with the given normal, for a force in the given direction. */
async function permeability(
  lab: Lab,
  pair: readonly number[],
  normal: "x" | "diagonal",
  direction: Triple,
): Promise<number> {
  const side = normal === "x" ? 20 : 28;
  const media = pair.map((k, n) => ({ porosity: [0.7, 0.3][n], permeability: k }));
  const { meanVelocity } = await lab.simulate(
    {
      cells: [side, normal === "x" ? 1 : side, 1],
      viscosity: VISCOSITY,
      acceleration: [FORCE * direction[0], FORCE * direction[1], 0],
      medium: ([x, y]) => media[Number((x + y - 0.5) % side >= side / 2)],
    },
    STOP,
  );
  return (VISCOSITY * Math.hypot(...meanVelocity)) / (FORCE * Math.hypot(...direction));
}

async function layers(lab: Lab): Promise<void> {
  const rows = await inTurn(CONTRASTS, async (contrast) => {
    // In series the tight layer sets the time to steadiness; in parallel the open one must be tight enough for Darcy's law.
    const [a, b, c, d] = [1e-3 * contrast, 1e-3, 1e-2, 1e-2 / contrast];
    const series = (await permeability(lab, [a, b], "x", [1, 0, 0])) / inSeries(a, b);
    const parallel = (await permeability(lab, [c, d], "x", [0, 1, 0])) / inParallel(c, d);
    const inclined = (await permeability(lab, [c, d], "diagonal", [1, -1, 0])) / inParallel(c, d);
    lab.within(`contrast ${contrast}, in series: K over the harmonic mean`, series, 1, { relative: 1e-5 });
    lab.regression.within(`contrast ${contrast}, in parallel: K over the arithmetic mean`, parallel, 1, {
      relative: 0.03,
    });
    lab.regression.within(`contrast ${contrast}, in parallel at 45°: the same`, inclined, 1, { relative: 0.03 });
    return [contrast, (await permeability(lab, [a, b], "diagonal", [1, 1, 0])) / inSeries(a, b)];
  });
  lab.table(
    "Layers in series at 45°, a known limit: the staircase shortens the tight layer",
    ["contrast", "K over the harmonic mean"],
    rows,
  );
}

const pressures = (fields: Fields): number[] => lineOf(fields, 0).map(({ pressure }) => pressure);

async function plug(lab: Lab, model: Model): Promise<{ flux: number; gradient: number; rest: Fields }> {
  const driven = await lab.simulate(lab.example("porous-plug", { model }).problem, STOP);
  const closed = {
    model,
    boundaries: { xMin: "wall", xMax: "wall" },
    acceleration: [FORCE, 0, 0],
  } satisfies Parameters<Lab["example"]>[1];
  const rest = await lab.simulate(lab.example("porous-plug", closed).problem, STOP);
  const gradient = (pressures(rest)[35] - pressures(rest)[25]) / (10 * FORCE);
  return { flux: driven.meanVelocity[0] / darcyVelocity(0.5, 1e-5 / 20, VISCOSITY), gradient, rest };
}

const layer = (from: number, to: number, porosity: number, permeability: number): CaseMedium => ({
  region: { box: { min: [from, 0, 0], max: [to, 3, 1] } },
  porosity,
  permeability,
});

/** K stays the same in cells, so the flow tends to Darcy's. At a jump no more than first order can be asked. */
async function portableLayers(lab: PortableLab): Promise<void> {
  const [grids, demands] = [[24, 48, 96], { highestOrder: 1, floor: 1e-4 }];
  const [open, tight] = [0.1, 0.01];
  const solve = (cells: number, rest: Partial<Case>): Promise<Solution> =>
    lab.solve({
      grid: { cells: [cells, 3, 1] },
      fluid: { kinematicViscosity: VISCOSITY },
      media: [layer(0, cells / 2, 0.7, open), layer(cells / 2, cells, 0.3, tight)],
      stop: { steady: 1e-7 },
      ...rest,
    });
  const fluxError = (solution: Solution, axis: 0 | 1, permeability: number): Record<string, number> => ({
    flux: Math.abs(solution.meanVelocity[axis] / darcyVelocity(permeability, WEAK, VISCOSITY) - 1),
  });
  const cases: Record<string, (cells: number) => Promise<Record<string, number>>> = {
    "layers in series": async (cells) =>
      fluxError(await solve(cells, { acceleration: [WEAK, 0, 0] }), 0, inSeries(open, tight)),
    "layers in parallel": async (cells) =>
      fluxError(await solve(cells, { acceleration: [0, WEAK, 0] }), 1, inParallel(open, tight)),
    "layers between pressure faces": async (cells) => {
      const solution = await solve(cells, { boundaries: { xMin: { pressure: WEAK * cells }, xMax: { pressure: 0 } } });
      const resistance = (x: number): number =>
        Math.max(0, cells / 2 - x) / open + Math.min(cells / 2, cells - x) / tight;
      const pressure = solution.error("pressure", ([x]) => WEAK * inSeries(open, tight) * resistance(x));
      return { ...fluxError(solution, 0, inSeries(open, tight)), pressure };
    },
  };
  for (const [name, errorsAt] of Object.entries(cases)) await lab.converges(name, grids, errorsAt, demands);
}

export default defineStudy({
  title: "Layers, a porous plug and hydrostatics",
  claim: "The physical model is right across jumps in permeability and porosity.",
  oracle: "Harmonic and arithmetic means of K; Darcy's law through a plug; p = ρGx at rest.",
  formulas: [
    String.raw`K_\perp = \frac{2}{1/K_a + 1/K_b}`,
    String.raw`K_\parallel = \frac{K_a + K_b}{2}`,
    String.raw`V = \frac{K}{\nu}\,\frac{\Delta p}{\rho L}`,
  ],
  method:
    "Layers 10 cells thick, of porosity 0.7 and 0.3. The plug (ε = 0.3, K = 0.5) fills the middle third of 60 cells. The paper's " +
    "equations give 1/ε of the flux and ε of the hydrostatic gradient, and its model is held to those. Darcy's mean leaves out the shear between parallel layers, so only the portable cases, which refine them, prove it.",
  evidence: "oracle",
  equations: [1, 2, 9],
  seconds: 5,
  async run(lab) {
    await layers(lab);
    const [physical, paper] = await inTurn(MODELS, (model) => plug(lab, model));
    const tolerance = { relative: 1e-3 };
    lab.within("plug: flux over Darcy's", physical.flux, 1, tolerance);
    const hydrostatic = pressures(physical.rest).map((p, x) => p / (FORCE * (x - 29.5)) - 1);
    lab.atMost(
      "at rest: worst relative error of the pressure, across both jumps",
      largest(hydrostatic.filter((_, x) => Math.abs(x - 29.5) > 2)),
      1e-3,
    );
    lab.within("at rest: gradient within the plug over ρG", physical.gradient, 1, tolerance);
    lab.within("paper model, plug: flux over Darcy's", paper.flux, 1 / 0.3, tolerance);
    lab.within("paper model, at rest: gradient over ρG", paper.gradient, 0.3, tolerance);
    lab.figure({
      name: "hydrostatics",
      caption: "Pressure at rest under gravity, with the plug between x = 20 and 40.",
      x: { label: "x" },
      y: { label: "p / ρG" },
      series: [
        ...[physical, paper].map(({ rest }, m) => ({
          label: MODELS[m],
          points: pressures(rest).map((p, x) => [x + 0.5, p / FORCE]),
        })),
        {
          label: "exact",
          style: "line",
          colour: 6,
          points: [
            [0, -30],
            [60, 30],
          ],
        },
      ],
    });
  },
  portable: portableLayers,
});
