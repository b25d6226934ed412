/** Cells change their kind: judge.ts decides which, convert.ts finds those that join them, and redistribute.ts hands on what they hold too much or too little. */

import { type Stage, stage, type Work } from "../../kernel/index.js";
import { CORE, SURFACE, type Tracer } from "../../state/index.js";
import { SOLUTE_SURFACE } from "../solute/surface.js";
import { createRecruiting, createResolution } from "./convert.js";
import { createJudge } from "./judge.js";
import { createRedistribution, REDISTRIBUTION } from "./redistribute.js";

/** `resolve` comes before the stages, `settle` after them, and `judge` at the step's end. Each can share a stage with other work. */
type Reclassification = Record<"resolve" | "settle" | "judge", Work> & { stages: Stage[] };

export function createReclassification(tracer: Tracer): Reclassification {
  const { kind, fate, boundary, wet, changed } = SURFACE;
  const [{ share, strayMass, receivers }, { soluteShare, straySolute }] = [REDISTRIBUTION, SOLUTE_SURFACE];
  const { apportion, settle } = createRedistribution(tracer);
  const handedOn = [share, strayMass, receivers, soluteShare, straySolute];
  const stages = [
    stage("reclassify", [CORE.f, fate, SOLUTE_SURFACE.surfaceConcentration], createRecruiting(tracer)),
    stage("reclassify", [kind, boundary, wet, changed, ...handedOn], apportion),
  ];
  return { resolve: createResolution(tracer), stages, settle, judge: createJudge(tracer) };
}
