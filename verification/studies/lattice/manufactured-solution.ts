import { type Triple, triple } from "../../../solver/lattice.js";
import { tensor } from "../../../solver/medium.js";
import { MODELS, type Model } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { errorNorms, fittedOrder, inTurn, mean, type Point } from "../../numerics.js";
import type { Function3 } from "../../oracles/jets.js";
import * as exact from "../../oracles/manufactured.js";
import { cellsOf } from "../../probes.js";
import { defineStudy, type Series } from "../../study.js";

const LATTICE_VISCOSITY = 0.08;
const FIELDS = ["velocity", "pressure", "concentration"] as const;

/** Under diffusive scaling: the cell is 2π/N wide, and the lattice viscosity stays the same. */
async function errorsAt(
  lab: Lab,
  model: Model,
  cells: number,
): Promise<Record<(typeof FIELDS)[number], number> & { cells: number }> {
  const dx = (2 * Math.PI) / cells;
  const dt = (LATTICE_VISCOSITY * dx * dx) / exact.VISCOSITY;
  const point = (centre: Triple): number[] => centre.map((x) => x * dx);
  const at = (f: Function3, centre: Triple): number => Number(f(point(centre)));
  const velocityAt = (centre: Triple): Triple => triple((axis) => (at(exact.velocity[axis], centre) * dt) / dx);
  const pressureAt = (centre: Triple): number => at(exact.pressure, centre) * (dt / dx) ** 2;
  const fields = await lab.simulate(
    {
      cells: [cells, cells, cells],
      model,
      viscosity: LATTICE_VISCOSITY,
      hardening: { a: 0, alpha: 0, beta: exact.BETA },
      medium(centre) {
        const k = exact.permeability(point(centre));
        return { porosity: at(exact.porosity, centre), permeability: tensor((i, j) => k[i][j] / dx ** 2) };
      },
      acceleration(centre) {
        const force = exact.force(model === "paper", point(centre));
        return triple((axis) => (force[axis] * dt * dt) / dx);
      },
      solute: {
        diffusivity: (exact.DIFFUSIVITY * dt) / dx ** 2,
        initial: (centre) => at(exact.concentration, centre),
        source: (centre) => exact.soluteSource(model === "paper", point(centre)) * dt,
      },
      initial: (centre) => ({ velocity: velocityAt(centre), pressure: pressureAt(centre) }),
    },
    { steady: 1e-5, steps: 1e5 },
  );
  const all = cellsOf(fields);
  const level = mean(all.map(({ pressure }) => pressure));
  return {
    cells,
    velocity: errorNorms(
      all.flatMap(({ velocity }) => velocity),
      all.flatMap(({ centre }) => velocityAt(centre)),
    ).l2,
    pressure: errorNorms(
      all.map(({ pressure }) => pressure - level),
      all.map(({ centre }) => pressureAt(centre)),
    ).l2,
    concentration: errorNorms(
      all.map(({ concentration }) => concentration),
      all.map(({ centre }) => at(exact.concentration, centre)),
    ).l2,
  };
}

export default defineStudy({
  title: "A manufactured solution in three dimensions",
  claim: "With every term at work at once, each model converges at second order to its own equations.",
  oracle:
    "Smooth fields of velocity, pressure and concentration, whose body force and source come from automatic differentiation of the equations.",
  formulas: [
    String.raw`\nabla\cdot(q\,\mathbf{V}\mathbf{V}) = -\nabla p + \nabla\cdot\left[\nu_L\left(\nabla\mathbf{V} + \nabla\mathbf{V}^{\mathsf{T}}\right)\right] - \sigma\mathbf{V} + \mathbf{g}`,
    String.raw`\nabla\cdot\mathbf{V} = 0`,
  ],
  method:
    "A periodic cube with varying porosity, a varying full tensor, inertia, the solute, and a viscosity that follows it; run to steadiness under diffusive scaling.",
  evidence: "oracle",
  equations: [1, 2, 9, 12, 18, 29],
  seconds: 12,
  async run(lab) {
    const runs = await inTurn(MODELS, (model) => inTurn([10, 14], (cells) => errorsAt(lab, model, cells)));
    const pointsOf = (m: number, field: (typeof FIELDS)[number]): Point[] =>
      runs[m].map((run) => [run.cells, run[field]]);
    const gate = (grids: string, least: number): void => {
      for (const [m, model] of MODELS.entries()) {
        for (const field of FIELDS)
          lab.atLeast(`${model}, ${field}: order from N = ${grids}`, fittedOrder(pointsOf(m, field).slice(-2)), least);
      }
    };
    gate("10 to 14", 1.7);
    await lab.from("default", async () => {
      for (const [m, model] of MODELS.entries())
        runs[m].push(...(await inTurn([20, 30], (cells) => errorsAt(lab, model, cells))));
      gate("20 to 30", 1.9);
      const series = MODELS.flatMap((model, m) =>
        FIELDS.map((field): Series => ({ label: `${model}, ${field}`, style: "joined", points: pointsOf(m, field) })),
      );
      lab.figure({
        name: "convergence",
        caption: "Errors against the manufactured solution.",
        x: { label: "cells a side", log: true },
        y: { label: "relative L2 error", log: true },
        series,
        slopes: [-2],
        headline: true,
      });
    });
  },
});
