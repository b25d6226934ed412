import type { Triple } from "../../../solver/lattice.js";
import { MODELS, type Model, type Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { errorNorms, fittedOrder, inTurn, type Point, range, total } from "../../numerics.js";
import type { PortableLab } from "../../portable/lab.js";
import { cellsOf } from "../../probes.js";
import { defineStudy, type Series } from "../../study.js";
import { MASS_TOLERANCE } from "../../tracking.js";

const GRIDS = [32, 64, 128];
const [POROSITY, DIFFUSIVITY] = [0.4, 0.04];

/** A pulse in a uniform Darcy flow of 0.32·`flow`/N. Lengths scale with N and times with N². */
async function pulse(
  lab: Lab,
  model: Model,
  cells: number,
  flow: number,
): Promise<{ error: number; speed: number; drift: number }> {
  const [steps, width, darcy] = [cells ** 2 / 32, cells / 16, (0.32 * flow) / cells];
  const speed = model === "paper" ? darcy : darcy / POROSITY;
  const exact = ([x, y]: Triple, t: number): number => {
    const variance = width ** 2 + 2 * DIFFUSIVITY * t;
    return (
      (width ** 2 / variance) * Math.exp(-((x - 0.48 * cells - speed * t) ** 2 + (y - cells / 2) ** 2) / (2 * variance))
    );
  };
  const problem: Problem = {
    cells: [cells, cells, 1],
    model,
    viscosity: 0.05,
    medium: { porosity: POROSITY, permeability: 0.5 },
    acceleration: [0.1 * darcy, 0, 0],
    initial: () => ({ velocity: [darcy, 0, 0] }),
    solute: { diffusivity: DIFFUSIVITY, initial: (centre) => exact(centre, 0) },
  };
  return lab.using(problem, (simulation) => {
    const samples = [0, steps / 2, steps / 2].map((count) => {
      const fields = simulation.advance(count);
      const all = cellsOf(fields);
      const middle =
        total(all.map(({ centre, concentration }) => centre[0] * concentration)) /
        total(all.map(({ concentration }) => concentration));
      return { all, middle, held: fields.soluteMass };
    });
    const { all, middle, held } = samples[2];
    const error = errorNorms(
      all.map(({ concentration }) => concentration),
      all.map(({ centre }) => exact(centre, steps)),
    ).l2;
    return {
      error,
      speed: (middle - samples[1].middle) / (steps / 2) / speed,
      drift: Math.abs(held / samples[0].held - 1),
    };
  });
}

/** C = sin kx is steady under the source −(εDC′)′, with ε = 0.6 + 0.3 cos(kx + 1). */
async function acrossPorosity(lab: Lab, model: Model, cells: number): Promise<number> {
  const k = (2 * Math.PI) / cells;
  const porosity = (x: number): number => 0.6 + 0.3 * Math.cos(k * x + 1);
  const source = ([x]: Triple): number =>
    DIFFUSIVITY * k * k * (porosity(x) * Math.sin(k * x) + 0.3 * Math.sin(k * x + 1) * Math.cos(k * x));
  const fields = await lab.simulate(
    {
      cells: [cells, 1, 1],
      model,
      viscosity: 0.1,
      medium: ([x]) => ({ porosity: porosity(x), permeability: 1 }),
      solute: { diffusivity: DIFFUSIVITY, initial: ([x]) => Math.sin(k * x), source },
    },
    { steady: 1e-7, steps: 1e6 },
  );
  const all = cellsOf(fields);
  return errorNorms(
    all.map(({ concentration }) => concentration),
    all.map(({ centre }) => Math.sin(k * centre[0])),
  ).l2;
}

/** A slab of tracer from N/4 to N/2 drifts an eighth of the periodic column while it spreads. */
async function slabError(lab: PortableLab, cells: number): Promise<Record<string, number>> {
  const [time, darcy] = [cells ** 2 / 16, (2 * POROSITY) / cells];
  const solution = await lab.solve({
    grid: { cells: [cells, 3, 1] },
    fluid: { kinematicViscosity: 0.05 },
    acceleration: [0.1 * darcy, 0, 0],
    media: [{ porosity: POROSITY, permeability: 0.5 }],
    initial: { velocity: [darcy, 0, 0] },
    solute: {
      diffusivity: DIFFUSIVITY,
      initial: [{ region: { box: { min: [cells / 4, 0, 0], max: [cells / 2, 3, 1] } }, concentration: 1 }],
    },
    stop: { time },
  });
  const mode = (n: number, x: number): number => {
    const k = (2 * Math.PI * n) / cells;
    const phase = k * (x - 0.375 * cells - (darcy / POROSITY) * time);
    return (2 / (Math.PI * n)) * Math.sin((Math.PI * n) / 4) * Math.cos(phase) * Math.exp(-DIFFUSIVITY * k * k * time);
  };
  return {
    concentration: solution.error("concentration", ([x]) => 0.25 + total(range(40).map((n) => mode(n + 1, x)))),
  };
}

export default defineStudy({
  title: "Diffusion and advection of the solute",
  claim:
    "The solute diffuses and drifts at second order, at the pore speed V/ε, also across varying porosity, and is conserved.",
  oracle:
    "A spreading Gaussian; a steady sine under a matching source. The paper's equation moves the solute at V, and its model is held to that.",
  formulas: [
    String.raw`\frac{\partial(\varepsilon C)}{\partial t} + \nabla\cdot(C\,\mathbf{V}) = \nabla\cdot(\varepsilon D\,\nabla C)`,
  ],
  method:
    "Periodic grids of 32 to 128 cells a side, with ε = 0.4 and D = 0.04, under diffusive scaling. The portable tracer starts as a slab, whose Fourier series is the oracle.",
  evidence: "oracle",
  equations: [14, 16, 17, 18],
  seconds: 4,
  async run(lab) {
    const series: Series[] = [];
    for (const model of MODELS) {
      const [resting, moving] = await inTurn([0, 1], (flow) =>
        inTurn(GRIDS, (cells) => pulse(lab, model, cells, flow)),
      );
      const errors = {
        "pulse at rest": resting.map(({ error }) => error),
        "advected pulse": moving.map(({ error }) => error),
        "varying porosity": await inTurn(GRIDS, (cells) => acrossPorosity(lab, model, cells)),
      };
      for (const [name, values] of Object.entries(errors)) {
        const points = values.map((error, k): Point => [GRIDS[k], error]);
        lab.within(`${model}, ${name}: order`, fittedOrder(points.slice(-2)), 2, { absolute: 0.1 });
        series.push({ label: `${model}, ${name}`, style: "joined", points });
      }
      lab.within(`${model}: speed of the pulse over ${model === "paper" ? "V" : "V/ε"}`, moving[2].speed, 1, {
        relative: 1e-5,
      });
      lab.invariant.atMost(`${model}: change of the solute's mass`, moving[2].drift, MASS_TOLERANCE);
    }
    lab.figure({
      name: "convergence",
      caption: "Errors of the concentration.",
      x: { label: "cells a side", log: true },
      y: { label: "relative L2 error", log: true },
      series,
      slopes: [-2],
    });
  },
  // The slab's edges are sharp at the start, which holds a scheme of cell values to second order.
  portable: (lab) =>
    lab.converges("a drifting tracer", [32, 64, 128, 256], (cells) => slabError(lab, cells), { highestOrder: 2 }),
});
