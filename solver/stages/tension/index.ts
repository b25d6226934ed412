/** Surface tension: in the physical model a pressure from the curvature, in the paper's a stress in the collision. */

import type { Expr } from "../../kernel/expression.js";
import type { Stage } from "../../kernel/slabs.js";
import type { Physics } from "../../model.js";
import type { Declared } from "../../state/arrays.js";
import type { Surface } from "../../state/surface.js";
import { CURVATURE, createCurvature } from "./curvature.js";
import { SMOOTHING } from "./smooth.js";
import { createTensionStress, STRESS } from "./stress.js";

export interface Tension {
  /** Adds to the collision of a layer's cells. */
  readonly stress?: (layer: number, time: number) => void;
  readonly stages: readonly Stage[];
  /** Laplace's pressure at an interface cell, once the stages have run. */
  readonly pressure?: Expr;
}

export function tensionArrays({ tension }: Physics): Declared[] {
  if (!tension) return [];
  return Object.values(tension === "stress" ? STRESS : { ...SMOOTHING, ...CURVATURE });
}

export function createTension(surface: Surface): Tension {
  const { tension } = surface.domain.physics;
  if (tension === "curvature") return createCurvature(surface);
  return { stages: [], stress: tension && createTensionStress(surface) };
}
