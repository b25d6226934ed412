import type { Fields } from "../../../solver/fields.js";
import { type Triple, VELOCITIES } from "../../../solver/lattice.js";
import { MODELS, type Model, type Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { errorNorms, fittedOrder, inTurn, largest, type Point, range, total, zeroCrossings } from "../../numerics.js";
import { amplitude } from "../../probes.js";
import { defineStudy, type Series } from "../../study.js";

const TAUS = [0.51, 0.6, 0.8, 1, 1.25];
/** The drag as a multiple of the viscous decay rate. */
const DRAGS = [0, 1, 10];
const WAVELENGTHS = [16, 32, 64, 128];
const [POROSITY, SMALL] = [0.5, 1e-6];

interface Wave {
  readonly problem: Problem;
  readonly k: number;
  readonly rate: number;
}

/** A shear wave in which each model has the lattice viscosity (τ − ½)/3 and the drag σ, and so decays at ν_L k² + σ. */
function shearWave(model: Model, wavelength: number, tau: number, drag: number): Wave {
  const [k, latticeViscosity] = [(2 * Math.PI) / wavelength, (tau - 0.5) / 3];
  const sigma = drag * latticeViscosity * k * k;
  const viscosity = latticeViscosity * (drag > 0 && model === "physical" ? POROSITY : 1);
  const medium = drag > 0 ? { porosity: POROSITY, permeability: (latticeViscosity * POROSITY) / sigma } : undefined;
  const initial = ([, y]: Triple): { velocity: Triple } => ({ velocity: [SMALL * Math.sin(k * y), 0, 0] });
  return {
    problem: { cells: [1, wavelength, 1], model, viscosity, medium, initial },
    k,
    rate: latticeViscosity * k * k + sigma,
  };
}

function shearAmplitude(fields: Fields, k: number): number {
  return amplitude(
    fields,
    (cell) => cell.velocity[0],
    ([, y]) => Math.sin(k * y),
  );
}

function decayError(lab: Lab, { problem, k, rate }: Wave): Promise<number> {
  return lab.using(problem, (simulation) => {
    const steps = 2 * Math.ceil(1 / rate + 10);
    const [a, b] = [0, 1].map(() => shearAmplitude(simulation.advance(steps), k));
    return Math.abs(Math.log(a / b) / steps / rate - 1);
  });
}

/** Σ cₓc_y f is all non-equilibrium here, and should be −(τ/3) ∂u/∂y. */
function stressError(lab: Lab, { problem, k, rate }: Wave, tau: number): Promise<number> {
  return lab.using(problem, (simulation) => {
    simulation.step(Math.ceil(1 / rate));
    const size = shearAmplitude(simulation.advance(0), k);
    const rows = range(problem.cells[1]);
    const stress = rows.map((y) =>
      total(simulation.populations(0, y).map((f, i) => f * VELOCITIES[i][0] * VELOCITIES[i][1])),
    );
    return errorNorms(
      stress,
      rows.map((y) => (-tau / 3) * size * k * Math.cos(k * (y + 0.5))),
    ).l2;
  });
}

function soundSpeed(lab: Lab, model: Model, wavelength: number): Promise<number> {
  const shape = ([x]: Triple): number => Math.cos((2 * Math.PI * x) / wavelength);
  const problem: Problem = {
    cells: [wavelength, 1, 1],
    model,
    viscosity: 0.02,
    initial: (centre) => ({ pressure: SMALL * shape(centre) }),
  };
  return lab.using(problem, (simulation) => {
    const signal = range(8 * wavelength).map(
      (step): Point => [step, amplitude(simulation.advance(1), (cell) => cell.pressure, shape)],
    );
    const zeros = zeroCrossings(signal);
    return (3 * wavelength) / (zeros[7] - zeros[1]);
  });
}

export default defineStudy({
  title: "Chapman–Enskog in motion: stress, viscosity and sound",
  claim: "The running solver has the stress, the viscosity, the drag and the sound speed that the expansion predicts.",
  oracle: "The stress of the expansion, the decay of a shear wave, and the speed of sound.",
  formulas: [
    String.raw`\sum_i c_{ix}c_{iy}f_i = -\frac{\tau}{3}\,\frac{\partial u}{\partial y}`,
    String.raw`u \propto e^{-(\nu_L k^2 + \sigma)\,t}`,
    String.raw`c_s = \frac{1}{\sqrt{3}}`,
  ],
  method:
    "Periodic waves of small amplitude. The decay is measured for τ from 0.51 to 1.25, in open fluid and at ε = 0.5 with drags of 1 and " +
    "10 times the viscous rate. ν_L and σ are each model's own, so this also shows that start-up in the physical model is 1/ε too fast.",
  evidence: "oracle",
  equations: [2, 6, 7, 12],
  seconds: 3,
  async run(lab) {
    const series: Series[] = [];
    const rows: (string | number)[][] = [];
    for (const model of MODELS) {
      for (const tau of TAUS)
        rows.push([model, tau, ...(await inTurn(DRAGS, (drag) => decayError(lab, shearWave(model, 64, tau, drag))))]);
      const worst = largest(rows.slice(-TAUS.length).flatMap((row) => row.slice(2).map(Number)));
      lab.atMost(`${model}: worst error of the decay rate at wavelength 64`, worst, 0.005);
      lab.within(`${model}: sound speed at wavelength 64`, await soundSpeed(lab, model, 64), 1 / Math.sqrt(3), {
        relative: 0.001,
      });

      const wave = shearWave(model, 64, 0.8, 1);
      const left = shearAmplitude(await lab.simulate(wave.problem, { steps: 500 }), wave.k) / SMALL;
      lab.within(`${model}: share of the initial amplitude left after 500 steps`, left, Math.exp(-500 * wave.rate), {
        relative: 0.01,
      });

      const measures: Record<string, (wavelength: number) => Promise<number>> = {
        stress: (n) => stressError(lab, shearWave(model, n, 0.8, 1), 0.8),
        decay: (n) => decayError(lab, shearWave(model, n, 0.8, 10)),
        sound: async (n) => Math.abs((await soundSpeed(lab, model, n)) * Math.sqrt(3) - 1),
      };
      for (const [name, measure] of Object.entries(measures)) {
        const points = await inTurn(WAVELENGTHS, async (n): Promise<Point> => [n, await measure(n)]);
        if (name === "stress") lab.atMost(`${model}: error of the stress at wavelength 64`, points[2][1], 0.003);
        lab.within(`${model}: order of the ${name} error`, fittedOrder(points.slice(-2)), 2, { absolute: 0.1 });
        series.push({ label: `${model}, ${name}`, style: "joined", points });
      }
    }
    lab.table(
      "Relative error of the decay rate at wavelength 64",
      ["model", "τ", ...DRAGS.map((drag) => `σ = ${drag} ν_L k²`)],
      rows,
    );
    lab.figure({
      name: "convergence",
      caption: "Errors of the non-equilibrium stress, the decay rate and the sound speed.",
      x: { label: "wavelength in cells", log: true },
      y: { label: "relative error", log: true },
      series,
      slopes: [-2],
    });
  },
});
