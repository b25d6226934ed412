/** The kernel's own formulas, traced for the stages that work on lists of cells. A density here is ρ − 1. */

import { Vector } from "../kernel/algebra.js";
import { type Formula, formula } from "../kernel/reference.js";
import { Q } from "../lattice.js";
import { coefficients } from "../model.js";
import type { Domain } from "../state/domain.js";
import { equilibriumPopulations } from "./collide/equilibrium.js";
import { moments } from "./collide/moments.js";
import { createHalfCell, type HalfCell } from "./front/half-cell.js";
import { carriers, concentrationOf } from "./solute/index.js";

export type Formulas = {
  /** From density and velocity to f. */
  readonly equilibrium: Formula<"density" | "velocity" | "f">;
  /** From f and the concentration to density and velocity. */
  readonly flow: Formula<"f" | "concentration" | "density" | "velocity">;
  readonly halfCell?: HalfCell;
  /** From f and h to the concentration. */
  readonly mixture?: Formula<"f" | "h" | "concentration">;
  /** From f and the concentration to h. */
  readonly soluteEquilibrium?: Formula<"f" | "concentration" | "h">;
};

export function createFormulas(domain: Domain): Formulas {
  const { arena, physics, parameters } = domain;
  const formulas = {
    equilibrium: formula(arena, { density: 1, velocity: 3 }, ({ density: [excessDensity], velocity }) => ({
      f: equilibriumPopulations(
        { excessDensity, velocity: Vector.of((axis) => velocity[axis]) },
        coefficients(physics),
      ),
    })),
    flow: formula(arena, { f: Q, concentration: 1 }, ({ f, concentration }) => {
      const { excessDensity, velocity } = moments(f, coefficients(physics, concentration[0]));
      return { density: [excessDensity], velocity: velocity.components };
    }),
    ...(physics.fronts && { halfCell: createHalfCell(domain) }),
    ...(physics.solute && {
      mixture: formula(arena, { f: Q, h: Q }, ({ f, h }) => ({ concentration: [concentrationOf(physics, f, h)] })),
      soluteEquilibrium: formula(arena, { f: Q, concentration: 1 }, ({ f, concentration: [concentration] }) => ({
        h: carriers(physics, f, coefficients(physics, concentration)).map((carrier) => carrier.times(concentration)),
      })),
    }),
  };
  for (const each of Object.values(formulas)) each.setParameters(parameters);
  return formulas;
}
