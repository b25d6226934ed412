/** Gives a saturated case the steady flow of its first moment, where its true start-up is too brief to matter. */

import { RunError } from "../../solver/errors.js";
import { triple } from "../../solver/lattice.js";
import { FACE_NAMES, facesOf, type OpenFace, type Problem, restPressureOf } from "../../solver/problem.js";
import type { Options } from "../../solver/state/layout.js";
import { pressureOf } from "../../solver/state/openings.js";
import type { LoadedCase } from "../case/case.js";
import { gravityOf } from "../case/lattice-numbers.js";
import { run } from "./drive.js";
import { Simulation } from "./simulation.js";

const SETTLED = 1e-5;

/** The flow alone, with `scale` times the driving that it starts with. */
function atStart(problem: Problem, scale: number): Problem {
  const rest = restPressureOf(problem);
  const weakened = <F extends OpenFace>(face: F): F =>
    "velocity" in face
      ? { ...face, velocity: triple((a) => scale * face.velocity[a]) }
      : { ...face, pressure: scale * (pressureOf(face, 0) - rest), ramp: undefined };
  const faces = facesOf(problem).map((face) => (typeof face === "string" ? face : weakened(face)));
  return {
    ...problem,
    boundaries: Object.fromEntries(faces.map((face, side) => [FACE_NAMES[side], face])),
    patches: problem.patches?.map(weakened),
    acceleration: triple((a) => scale * gravityOf(problem)[a]),
    restPressure: 0,
    solute: undefined,
    hardening: undefined,
  };
}

export async function settleStart(
  simulation: Simulation,
  { problem, timing }: LoadedCase,
  options: Options & { readonly signal?: AbortSignal; readonly onNotice?: (text: string) => void },
): Promise<void> {
  if (!timing?.start) return;
  const { start: clock, startScale = 1 } = timing;
  const flow = await Simulation.create(atStart(problem, startScale), options);
  try {
    const { reason, divergence } = await run(flow, { steady: SETTLED }, { clock, signal: options.signal });
    if (reason === "aborted") throw new RunError("Interrupted before the first step, so there is nothing to resume.");
    if (divergence) throw new RunError(`The steady flow to start from was not found. ${divergence.message}`);
    if (reason === "unsettled") options.onNotice?.("The flow to start from has not quite settled.");
    flow.regear(problem.viscosity, 0);
    simulation.adoptFlow(flow, 1 / startScale);
  } finally {
    await flow.close();
  }
}
