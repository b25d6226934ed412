/** Sorts a problem's coefficients into those that are the same everywhere and those that need an array. */
import type { Parameters } from "./kernel/evaluate.js";
import { AXES, type Triple } from "./lattice.js";
import { MEDIUM_QUANTITIES, mediumValues } from "./medium.js";
import type { Physics, Variation } from "./model.js";
import type { Field, Medium, Problem } from "./problem.js";

export interface CellQuantities {
  readonly names: readonly string[];
  /** The values at a cell's centre, in the order of the names. */
  at(centre: Triple): readonly number[];
}

function variationOf(value: unknown): Variation {
  if (value === undefined) return "absent";
  return typeof value === "function" ? "perCell" : "uniform";
}

/** Neighbouring cells mostly share one medium, which then need not be inverted again. */
function mediumField(field: Field<Medium | undefined>): CellQuantities {
  let last: { medium: Medium | undefined; values: number[] } | undefined;
  return {
    names: MEDIUM_QUANTITIES,
    at(centre) {
      const medium = field(centre);
      if (!last || last.medium !== medium) {
        const values = mediumValues(medium);
        last = { medium, values: MEDIUM_QUANTITIES.map((name) => values[name]) };
      }
      return last.values;
    },
  };
}

export function quantitiesOf(problem: Problem): { physics: Physics; parameters: Parameters; perCell: CellQuantities } {
  const { medium, acceleration = [0, 0, 0], massSource, effectiveViscosityRatio: ratio = 1 } = problem;
  const uniform = mediumValues(typeof medium === "function" ? undefined : medium);
  const parameters: Record<string, number> = { ...uniform, viscosity: problem.viscosity, viscosityRatio: ratio };
  const fields: CellQuantities[] = [];

  if (typeof medium === "function") fields.push(mediumField(medium));
  if (typeof medium === "function" && ratio !== 1) {
    fields.push({ names: ["viscosityRatio"], at: (centre) => [medium(centre) ? ratio : 1] });
  }
  if (typeof acceleration === "function") fields.push({ names: AXES.map((axis) => `g${axis}`), at: acceleration });
  else for (const axis of AXES) parameters[`g${axis}`] = acceleration[axis];
  if (massSource) fields.push({ names: ["massSource"], at: (centre) => [massSource(centre)] });

  return {
    physics: {
      model: problem.model ?? "physical",
      medium: variationOf(medium),
      offDiagonal: typeof medium === "function" || Boolean(uniform.r01 || uniform.r02 || uniform.r12),
      viscosityRatio: typeof medium === "function" && ratio === 1 ? "absent" : variationOf(medium),
      acceleration: variationOf(acceleration),
      massSource: variationOf(massSource),
    },
    parameters,
    perCell: {
      names: fields.flatMap(({ names }) => names),
      at: (centre) => (fields.length === 1 ? fields[0].at(centre) : fields.flatMap((field) => field.at(centre))),
    },
  };
}
