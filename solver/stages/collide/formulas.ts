/** The kernel's own formulas, traced for the stages that work on lists of cells. */

import { Vector } from "../../kernel/algebra.js";
import { load } from "../../kernel/expression.js";
import { type Formula, formula, INPUT } from "../../kernel/reference.js";
import { Q } from "../../lattice.js";
import { coefficients } from "../../model.js";
import type { Domain } from "../../state/domain.js";
import { carriers, concentrationOf } from "../solute/index.js";
import { equilibriumPopulations } from "./equilibrium.js";
import { moments, populations } from "./moments.js";

export type Formulas = {
  /** From [ρ − 1, V] to the 19 f. */
  readonly equilibrium: Formula;
  /** From the 19 f, and C, to [ρ − 1, V]. */
  readonly flow: Formula;
  /** From the 19 f and the 19 h to [C]. */
  readonly concentration?: Formula;
  /** From the 19 f, and C, to the 19 h in equilibrium. */
  readonly soluteEquilibrium?: Formula;
};

export function createFormulas({ arena, physics, parameters }: Domain): Formulas {
  const f = populations(INPUT);
  const local = coefficients(physics, load(INPUT, Q));
  const given = { excessDensity: load(INPUT, 0), velocity: Vector.of((axis) => load(INPUT, 1 + axis)) };
  const { excessDensity, velocity } = moments(f, local);
  const formulas = {
    equilibrium: formula(arena, equilibriumPopulations(given, local)),
    flow: formula(arena, [excessDensity, ...velocity.components], Q + 1),
    ...(physics.solute && {
      concentration: formula(
        arena,
        [
          concentrationOf(
            physics,
            f,
            f.map((_, i) => load(INPUT, Q + i)),
          ),
        ],
        2 * Q,
      ),
      soluteEquilibrium: formula(
        arena,
        carriers(physics, f, local).map((carrier) => carrier.times(load(INPUT, Q))),
      ),
    }),
  };
  for (const each of Object.values(formulas)) each.setParameters(parameters);
  return formulas;
}
