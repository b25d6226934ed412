/** Sorts a problem's coefficients into those that are the same everywhere and those that need an array. */

import type { Parameters } from "../kernel/evaluate.js";
import { gather } from "../kernel/ranks.js";
import { AXES, type Triple, triple } from "../lattice.js";
import { MEDIUM_QUANTITIES, mediumValues } from "../medium.js";
import type { CoefficientName } from "../model.js";
import { type Physics, tensionPerParameter, type Variation } from "../model.js";
import type { Field, Medium, Problem } from "../problem.js";
import { facesOf } from "../problem.js";
import { cureAt } from "../stages/harden.js";
import type { Grid } from "./grid.js";

export interface CellQuantities {
  readonly names: readonly CoefficientName[];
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

export function mediumAt({ medium }: Pick<Problem, "medium">, centre: Triple): Medium | undefined {
  return typeof medium === "function" ? medium(centre) : medium;
}

function leastPorosity({ medium }: Problem, grid?: Grid): number {
  if (typeof medium !== "function") return medium?.porosity ?? 1;
  let least = 1;
  grid?.forEachCell((_, centre) => {
    least = Math.min(least, medium(centre)?.porosity ?? 1);
  });
  return grid ? Math.min(...gather(grid.ranks, least)) : least;
}

/** ∇ε by central differences. Beyond a face that is not periodic, ε is mirrored. */
function porositySlope(problem: Problem): CellQuantities {
  const faces = facesOf(problem);
  const beside = (centre: Triple, axis: number, side: number): number => {
    const [moved, count] = [centre[axis] + side, problem.cells[axis]];
    const kept = faces[2 * axis] === "periodic" ? (moved + count) % count : Math.max(0.5, Math.min(count - 0.5, moved));
    return (
      mediumAt(
        problem,
        triple((a) => (a === axis ? kept : centre[a])),
      )?.porosity ?? 1
    );
  };
  return {
    names: AXES.map((axis) => `porositySlope${axis}` as const),
    at: (centre) => AXES.map((axis) => (beside(centre, axis, 1) - beside(centre, axis, -1)) / 2),
  };
}

/** Without the grid, the least porosity of a medium that varies is not looked for. */
export function quantitiesOf(
  problem: Problem,
  grid?: Grid,
): { physics: Physics; parameters: Parameters; perCell: CellQuantities } {
  const { medium, acceleration = [0, 0, 0], massSource, effectiveViscosityRatio: ratio = 1 } = problem;
  const uniform = mediumValues(typeof medium === "function" ? undefined : medium);
  const { model = "physical", viscosity, liquid, solute, hardening, surfaceTension = 0, contactAngle = 90 } = problem;
  const tensionParameter = surfaceTension / tensionPerParameter(viscosity);
  const parameters: Record<string, number> = {
    ...uniform,
    viscosity,
    viscosityRatio: ratio,
    surfaceTension,
    tensionParameter,
    contactAngle,
    leastViscosity: problem.leastViscosity ?? 0,
    diffusivity: solute?.diffusivity ?? 0,
    leastPorosity: solute ? leastPorosity(problem, grid) : 1,
    beta: hardening?.beta ?? 0,
    cure: hardening ? cureAt(hardening, 0) : 1,
  };
  const fields: CellQuantities[] = [];

  if (typeof medium === "function") fields.push(mediumField(medium));
  if (typeof medium === "function" && ratio !== 1) {
    fields.push({ names: ["viscosityRatio"], at: (centre) => [medium(centre) ? ratio : 1] });
  }
  if (medium && liquid) fields.push({ names: ["suction"], at: (centre) => [mediumAt(problem, centre)?.suction ?? 0] });
  if (typeof medium === "function" && solute && model === "paper") fields.push(porositySlope(problem));
  const source = solute?.source;
  if (source) fields.push({ names: ["soluteSource"], at: (centre) => [source(centre)] });
  if (typeof acceleration === "function")
    fields.push({ names: AXES.map((axis) => `g${axis}` as const), at: acceleration });
  else for (const axis of AXES) parameters[`g${axis}`] = acceleration[axis];
  if (massSource) fields.push({ names: ["massSource"], at: (centre) => [massSource(centre)] });

  return {
    physics: {
      model,
      medium: variationOf(medium),
      offDiagonal: typeof medium === "function" || Boolean(uniform.r01 || uniform.r02 || uniform.r12),
      viscosityRatio: typeof medium === "function" && ratio === 1 ? "absent" : variationOf(medium),
      acceleration: variationOf(acceleration),
      massSource: variationOf(massSource),
      solute: solute !== undefined,
      soluteSource: variationOf(source),
      hardening: hardening !== undefined,
      freeSurface: liquid !== undefined,
      tension: liquid && surfaceTension > 0 ? ({ physical: "curvature", paper: "stress" } as const)[model] : undefined,
    },
    parameters,
    perCell: {
      names: fields.flatMap(({ names }) => names),
      at: (centre) => (fields.length === 1 ? fields[0].at(centre) : fields.flatMap((field) => field.at(centre))),
    },
  };
}
