import { AXES, type Axis, type Triple, triple } from "../../../solver/lattice.js";
import { FACE_NAMES, type Problem } from "../../../solver/problem.js";
import { run } from "../../../workbench/run/drive.js";
import type { Lab } from "../../lab.js";
import { errorNorms, range } from "../../numerics.js";
import { lineOf } from "../../probes.js";
import { defineStudy } from "../../study.js";

const WIDTH = 24;
const along = (axis: Axis, size: number, rest = 0): Triple => triple((a) => (a === axis ? size : rest));
const faces = (axis: Axis, low: unknown, high: unknown): Problem["boundaries"] => ({
  [FACE_NAMES[2 * axis]]: low,
  [FACE_NAMES[2 * axis + 1]]: high,
});

/** The lattice holds these steady states exactly, so all that is left of their error is the transient. */
async function remainder(lab: Lab, axis: Axis, steady: number): Promise<void> {
  const flow = AXES[(axis + 1) % 3];
  const base = { cells: along(axis, WIDTH, 1), viscosity: 0.03 };
  const places = range(WIDTH).map((k) => (k + 0.5) / WIDTH);
  const channel = await lab.simulate(
    { ...base, acceleration: along(flow, 1e-6), boundaries: faces(axis, "wall", "wall") },
    { steady, steps: 1e5 },
  );
  const slab = await lab.simulate(
    {
      ...base,
      solute: { diffusivity: 0.02 },
      boundaries: faces(
        axis,
        ...([0, 1].map((concentration) => ({ velocity: [0, 0, 0], concentration })) as [object, object]),
      ),
    },
    { steady, steps: 1e5 },
  );
  const left = {
    velocity: errorNorms(
      lineOf(channel, axis, [0, 0, 0]).map(({ velocity }) => velocity[flow]),
      places.map((y) => (1e-6 * WIDTH ** 2 * y * (1 - y)) / (2 * base.viscosity)),
    ),
    concentration: errorNorms(
      lineOf(slab, axis, [0, 0, 0]).map(({ concentration }) => concentration),
      places,
    ),
  };
  for (const [field, { l2 }] of Object.entries(left)) {
    lab.atMost(`axis ${axis}, steady ${steady}: the ${field} still to come`, l2, steady);
  }
}

/** Nothing holds the fluid back, so its speed is Gt until the lattice cannot carry it. */
async function runaway(lab: Lab, axis: Axis): Promise<void> {
  const force = 1e-3;
  const problem = { cells: along(axis, 4, 1), viscosity: 0.1, acceleration: along(axis, force) };
  const { divergence, fields } = await lab.using(problem, (simulation) =>
    run(simulation, { steps: 2000, steady: 0.01 }),
  );
  const sonic = Math.sqrt(1 / 3) / force;
  lab.within(`axis ${axis}: a runaway is stopped as it passes the sound speed`, divergence?.step ?? 0, sonic + 5, {
    absolute: 6,
  });
  lab.within(`axis ${axis}: the step of its last good fields`, fields.step, sonic - 5, { absolute: 6 });
}

export default defineStudy({
  title: "When a run stops",
  claim:
    "A run that is called steady has no more than its tolerance still to change, and one that runs away is stopped.",
  oracle:
    "Poiseuille's parabola and the linear profile of diffusion, which the lattice holds exactly; free acceleration.",
  method:
    "Slow transients on each axis, each at another tolerance. Near the sound speed a run is checked every 10 steps.",
  evidence: "oracle",
  inQuick: false,
  seconds: 1,
  async run(lab) {
    for (const axis of AXES) {
      await remainder(lab, axis, [1e-2, 1e-4, 1e-7][axis]);
      await runaway(lab, axis);
    }
  },
});
