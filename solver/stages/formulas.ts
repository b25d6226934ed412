/** The kernel's own formulas, traced for the stages that work on lists of cells. */
import type { Domain } from "../domain.js";
import { Vector } from "../kernel/algebra.js";
import { load } from "../kernel/expression.js";
import { type Formula, formula, INPUT } from "../kernel/reference.js";
import { coefficients } from "../model.js";
import { equilibriumPopulations } from "./equilibrium.js";
import { moments, populations } from "./moments.js";

export type Formulas = {
  /** From [ρ − 1, V] to 19 populations. */
  readonly equilibrium: Formula;
  /** From 19 populations to [ρ − 1, V]. */
  readonly flow: Formula;
};

export function createFormulas({ arena, physics, parameters }: Domain): Formulas {
  const local = coefficients(physics);
  const given = { excessDensity: load(INPUT, 0), velocity: Vector.of((axis) => load(INPUT, 1 + axis)) };
  const { excessDensity, velocity } = moments(populations(INPUT), local);
  const formulas = {
    equilibrium: formula(arena, equilibriumPopulations(given, local)),
    flow: formula(arena, [excessDensity, ...velocity.components]),
  };
  for (const each of Object.values(formulas)) each.setParameters(parameters);
  return formulas;
}
