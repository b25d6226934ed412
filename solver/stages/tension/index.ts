/** Surface tension: in the physical model a pressure from the curvature, in the paper's a stress in the collision. */

import type { Expr, Stage, Work } from "../../kernel/index.js";
import type { Tracer } from "../../state/tracer.js";
import { BAND } from "./band.js";
import { CURVATURE, createCurvature } from "./curvature.js";
import { SMOOTHING } from "./smooth.js";
import { createTensionStress } from "./stress.js";

export const TENSION = { stress: BAND, curvature: { ...BAND, ...SMOOTHING, ...CURVATURE } };

/** `stress` adds to a collision. `pressure` is Laplace's at an interface cell, once the stages have run. */
export function createTension(tracer: Tracer): { stress?: Work; stages: Stage[]; pressure?: Expr } {
  const { tension } = tracer.domain.physics;
  if (tension === "curvature") return createCurvature(tracer);
  return { stages: [], stress: tension && createTensionStress(tracer) };
}
