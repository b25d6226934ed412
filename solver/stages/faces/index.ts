/** Pressure and velocity faces. rules.ts has the equations; creeping.ts is their short cut for `permeability`. */
import type { Domain } from "../../state/domain.js";
import type { Surface } from "../../state/surface.js";
import type { Formulas } from "../formulas.js";
import type { SoluteFaces } from "../solute/faces.js";
import { creepingFaces } from "./creeping.js";
import { type Faces, generalFaces } from "./rules.js";

export { FACES, type Faces } from "./rules.js";

export function createFaces(domain: Domain, formulas: Formulas, surface?: Surface, solute?: SoluteFaces): Faces {
  return creepingFaces(domain) ?? generalFaces(domain, formulas, surface, solute);
}
