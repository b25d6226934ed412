import type { Fields } from "../../../solver/fields.js";
import { AXES, type Axis, triple } from "../../../solver/lattice.js";
import { FACE_NAMES, type Model, type Problem } from "../../../solver/problem.js";
import type { Lab } from "../../lab.js";
import { total } from "../../numerics.js";
import { cellsOf } from "../../probes.js";
import { defineStudy } from "../../study.js";

const [LENGTH, DEPTH, DIFFUSIVITY, SPEED, STEPS] = [32, 1.6, 0.05, 0.02, 400];
/** A sixth of a cell's transport goes by the diagonal links that the surface cuts. */
const ALLOWED = 1 / (6 * DEPTH);
const WAVE = (2 * Math.PI) / LENGTH;

/** The first harmonic of the concentration along an axis, with each cell weighted by its liquid. */
function harmonic(fields: Fields, axis: Axis): { size: number; phase: number } {
  const cells = cellsOf(fields);
  const liquid = total(cells.map(({ fill }) => fill));
  const [sine, cosine] = [Math.sin, Math.cos].map(
    (shape) =>
      (2 * total(cells.map(({ fill, concentration, centre }) => fill * concentration * shape(WAVE * centre[axis])))) /
      liquid,
  );
  return { size: Math.hypot(sine, cosine), phase: Math.atan2(-cosine, sine) };
}

async function film(lab: Lab, axis: Axis, model: Model, porosity: number): Promise<void> {
  const up = AXES[(axis + 1) % 3];
  const along = (size: number) => triple((a) => (a === axis ? size : 0));
  const medium = porosity < 1 ? { porosity, permeability: 1 } : undefined;
  const problem: Problem = {
    cells: triple((a) => (a === axis ? LENGTH : a === up ? 4 : 1)),
    model,
    viscosity: 0.1,
    medium,
    boundaries: { [FACE_NAMES[2 * up]]: "symmetry", [FACE_NAMES[2 * up + 1]]: "wall" },
    liquid: (centre) => Math.min(1, Math.max(0, DEPTH + 0.5 - centre[up])),
    solute: { diffusivity: DIFFUSIVITY, initial: (centre) => 0.5 + 0.4 * Math.sin(WAVE * centre[axis]) },
    initial: () => ({ velocity: along(medium ? 0 : SPEED) }),
  };
  const { size, phase } = harmonic(await lab.simulate(problem, { steps: STEPS }), axis);
  const name = `along axis ${axis}, ${model} model, porosity ${porosity}`;
  lab.within(`${name}: diffusivity`, Math.log(0.4 / size) / (WAVE ** 2 * STEPS), DIFFUSIVITY, { relative: ALLOWED });
  lab.within(`${name}: distance carried`, phase / WAVE, medium ? 0 : SPEED * STEPS, {
    absolute: ALLOWED * SPEED * STEPS,
  });
}

export default defineStudy({
  title: "A solute in a thin film",
  claim: "Interface cells carry and spread a solute as full cells do, less at most a sixth of a cell's depth.",
  oracle: "A sine wave of concentration moves with the liquid, and decays as exp(−Dk²t).",
  method: `A film ${DEPTH} cells deep on a mirror, so that much of it lies in interface cells: at rest in a medium, and sliding in the open. The bound is the share of the links that the surface cuts.`,
  evidence: "oracle",
  inQuick: false,
  seconds: 1,
  async run(lab) {
    await film(lab, 0, "physical", 0.4);
    await film(lab, 1, "physical", 1);
    await film(lab, 2, "paper", 1);
  },
});
