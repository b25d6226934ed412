/** Cells change their kind: judge.ts decides which, convert.ts finds those that join them, and redistribute.ts hands on what they hold too much or too little. */

import { type Stage, stage, type Work } from "../../kernel/slabs.js";
import { CORE } from "../../state/domain.js";
import { SURFACE } from "../../state/surface.js";
import type { Tracer } from "../../state/tracer.js";
import { SOLUTE_SURFACE } from "../solute/surface.js";
import { createRecruiting, createResolution } from "./convert.js";
import { createJudge } from "./judge.js";
import { createRedistribution, REDISTRIBUTION } from "./redistribute.js";

/** `resolve` comes before the stages, `settle` after them, and `judge` at the step's end. Each can share a stage with other work. */
export function createReclassification(
  tracer: Tracer,
): Record<"resolve" | "settle" | "judge", Work> & { stages: Stage[] } {
  const { kind, fate, boundary, wet, changed } = SURFACE;
  const { share, strayMass, receivers } = REDISTRIBUTION;
  const { surfaceConcentration, soluteShare, straySolute } = SOLUTE_SURFACE;
  const { apportion, settle } = createRedistribution(tracer);
  const stages = [
    stage("reclassify", [CORE.f, fate, surfaceConcentration], createRecruiting(tracer)),
    stage(
      "reclassify",
      [kind, share, boundary, strayMass, receivers, wet, changed, soluteShare, straySolute],
      apportion,
    ),
  ];
  return { resolve: createResolution(tracer), stages, settle, judge: createJudge(tracer) };
}
