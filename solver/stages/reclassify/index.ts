/** Cells change their kind: judge.ts decides which, convert.ts finds those that join them, and redistribute.ts hands on what they hold too much or too little. */

import { byLayer, type Stage } from "../../kernel/slabs.js";
import { CORE } from "../../state/domain.js";
import { SURFACE, type Surface } from "../../state/surface.js";
import type { Formulas } from "../formulas.js";
import { SOLUTE_SURFACE, type SoluteSurface } from "../solute/surface.js";
import { createRecruiting, resolveConflicts } from "./convert.js";
import { createRedistribution, liquidStock, REDISTRIBUTION } from "./redistribute.js";

/** `resolve` comes before the stages and `settle` after them. Each can share a stage with other work. */
export function createReclassification(
  surface: Surface,
  formulas: Formulas,
  solute?: SoluteSurface,
): { resolve: Stage["run"]; stages: Stage[]; settle: Stage["run"] } {
  const { kind, fate, boundary, wet } = SURFACE;
  const { share, strayMass, receivers } = REDISTRIBUTION;
  const { surfaceConcentration, soluteShare, straySolute } = SOLUTE_SURFACE;
  const recruit = createRecruiting(surface, formulas);
  const { apportion, settle } = createRedistribution(surface, [liquidStock(surface), ...(solute ? [solute] : [])]);
  const stages = [
    byLayer("reclassify", [CORE.f, fate, surfaceConcentration], (layer, time) => {
      recruit(layer, time + 1);
      solute?.recruit(layer, time + 1);
    }),
    byLayer(
      "reclassify",
      [kind, share, boundary, strayMass, receivers, wet, SURFACE.changed, soluteShare, straySolute],
      apportion,
    ),
  ];
  return { resolve: (first, last) => resolveConflicts(surface, first, last), stages, settle };
}
