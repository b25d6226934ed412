import { AXES, AXIS_NAMES, type Axis, triple } from "../../../solver/lattice.js";
import { MODELS, type Model, type Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { curve, inTurn, largest, range } from "../../numerics.js";
import { brinkmanVelocity } from "../../oracles/darcy.js";
import type { PortableLab } from "../../portable/lab.js";
import { lineOf } from "../../probes.js";
import { defineStudy, type Series } from "../../study.js";

const [WIDTH, POROSITY, VISCOSITY, FORCE] = [70, 0.3, 0.1 / 3, 0.1];
const TOLERANCE = 1e-5;
const RATIOS = range(7).map((power) => 10 ** power);

function exact(permeability: number, y = WIDTH / 2 + 0.5): number {
  return brinkmanVelocity(
    { width: WIDTH, permeability, porosity: POROSITY, viscosity: VISCOSITY, acceleration: FORCE },
    y,
  );
}

/** The profile between walls across one axis, of the flow along another. */
async function profile(lab: Lab, medium: Problem, along: Axis, across: Axis): Promise<number[]> {
  const walls = AXIS_NAMES[across];
  const boundaries = { [`${walls}Min`]: "wall", [`${walls}Max`]: "wall" };
  const problem = { ...medium, boundaries, acceleration: triple((axis) => (axis === along ? FORCE : 0)) };
  return lineOf(await lab.simulate(problem, { steady: 1e-6, steps: 1e6 }), across).map(
    ({ velocity }) => velocity[along],
  );
}

async function papersCase(lab: Lab, model: Model): Promise<Series[]> {
  const { problem } = lab.example("anisotropic-channel", { model });
  const [easy, hard] = [await profile(lab, problem, 0, 1), await profile(lab, problem, 1, 0)];
  const tolerance = { relative: TOLERANCE };
  lab.within(`${model}: centre velocity at K = 1e-3`, easy[WIDTH / 2], exact(1e-3), tolerance);
  lab.within(`${model}: centre velocity at K = 1e-5`, hard[WIDTH / 2], exact(1e-5), tolerance);
  lab.within(`${model}: their ratio`, easy[WIDTH / 2] / hard[WIDTH / 2], 100, tolerance);
  return [easy, hard].map((values, k) => ({
    label: `${model}, along ${AXIS_NAMES[k]}`,
    points: values.map((u, y) => [y + 0.5, u]),
  }));
}

async function sweep(lab: Lab, model: Model, hardAxis: Axis): Promise<void> {
  const [easyAxis, across] = [AXES[(hardAxis + 1) % 3], AXES[(hardAxis + 2) % 3]];
  const errors = await inTurn(RATIOS, async (ratio) => {
    const medium = { porosity: POROSITY, permeability: triple((axis) => (axis === hardAxis ? 1e-3 / ratio : 1e-3)) };
    const problem = { cells: triple((axis) => (axis === across ? WIDTH : 1)), model, viscosity: VISCOSITY, medium };
    const [easy, hard] = await inTurn(
      [easyAxis, hardAxis],
      async (axis) => (await profile(lab, problem, axis, across))[WIDTH / 2],
    );
    return largest([easy / exact(1e-3) - 1, hard / exact(1e-3 / ratio) - 1, easy / hard / ratio - 1]);
  });
  lab.atMost(
    `${model}, hard axis ${AXIS_NAMES[hardAxis]}, ratios 1 to 1e6: worst error of velocities and ratio`,
    largest(errors),
    TOLERANCE,
  );
}

async function resolvedError(lab: PortableLab, width: number, along: 0 | 1): Promise<Record<string, number>> {
  const permeability: [number, number, number] = [2e-2 * width ** 2, 2e-3 * width ** 2, 6e-3 * width ** 2];
  const acceleration = (1e-3 * VISCOSITY) / permeability[0];
  const channel = { width, permeability: permeability[along], porosity: POROSITY, viscosity: VISCOSITY, acceleration };
  const directed = (size: number): [number, number, number] => (along === 0 ? [size, 0, 0] : [0, size, 0]);
  const solution = await lab.solve({
    grid: { cells: along === 0 ? [3, width, 1] : [width, 3, 1] },
    fluid: { kinematicViscosity: VISCOSITY },
    acceleration: directed(acceleration),
    boundaries: along === 0 ? { yMin: "wall", yMax: "wall" } : { xMin: "wall", xMax: "wall" },
    media: [{ porosity: POROSITY, permeability }],
    stop: { steady: 1e-8 },
  });
  return { velocity: solution.error("velocity", (centre) => directed(brinkmanVelocity(channel, centre[1 - along]))) };
}

export default defineStudy({
  title: "The paper's anisotropic channel",
  claim:
    "Each principal permeability gives its own Darcy velocity, along every axis and up to a contrast of a million.",
  oracle: "The Darcy–Brinkman profile at the centre of the channel.",
  formulas: [
    String.raw`V_i = \frac{G K_i}{\nu}\left(1 - \frac{\cosh r_i(y - L/2)}{\cosh (r_i L/2)}\right)`,
    String.raw`r_i^2 = \frac{\varepsilon}{K_i}`,
  ],
  method:
    "70 × 70 cells, ε = 0.3, ν = 1/30, G = 0.1, K = 1e-3 and 1e-5; then K = 1e-3 against 1e-3 … 1e-9. The wall layer is far " +
    "thinner than a cell, so the centre is judged. The portable cases resolve that layer, at K/L² = 2e-2 and 2e-3 on 16 to 64 cells.",
  evidence: "oracle",
  equations: [2, 9, 11, 23],
  seconds: 5,
  async run(lab) {
    const series = (await inTurn(MODELS, (model) => papersCase(lab, model))).flat();
    const lines = [1e-3, 1e-5].map(
      (k): Series => ({
        label: k === 1e-3 ? "exact" : "",
        style: "line",
        colour: 6,
        points: curve(0.5, 69.5, (y) => exact(k, y)),
      }),
    );
    lab.figure({
      name: "profiles",
      caption: "Velocity profiles along the easy axis (x) and the hard one (y).",
      x: { label: "distance from the wall" },
      y: { label: "Darcy velocity", log: true, range: [1e-5, 1e-2] },
      series: [...series, ...lines],
    });
    for (const model of MODELS) for (const axis of AXES) await sweep(lab, model, axis);
  },
  async portable(lab) {
    await lab.converges("along the easy axis", [16, 32, 64], (width) => resolvedError(lab, width, 0));
    await lab.converges("along the hard axis", [16, 32, 64], (width) => resolvedError(lab, width, 1));
  },
});
