/** Sorts a problem's coefficients into those that are the same everywhere and those that need an array. */

import type { Parameters } from "../kernel/evaluate.js";
import { cosDegrees, sinDegrees } from "../kernel/portable.js";
import { gather } from "../kernel/ranks.js";
import { AXES, dot, INWARD, type Triple, triple, VELOCITIES } from "../lattice.js";
import { MEDIUM_QUANTITIES, mediumValues, remembering } from "../medium.js";
import { type CoefficientName, type Physics, tensionPerParameter, type Variation } from "../model.js";
import { type Face, type Field, facesOf, type Medium, mediumAt, type Problem, restPressureOf } from "../problem.js";
import { cureAt } from "../stages/harden.js";
import type { Grid } from "./grid.js";
import { openingsOf, setsPressure } from "./openings.js";

export interface CellQuantities {
  readonly names: readonly CoefficientName[];
  /** The values at a cell's centre, in the order of the names. */
  at(centre: Triple): readonly number[];
}

/** Sees each medium of a field once, before it is used, and may refuse it. */
export type Vet = (medium: Medium) => void;
export type Quantities = { physics: Physics; parameters: Parameters; perCell: CellQuantities[] };

function variationOf(value: unknown): Variation {
  if (value === undefined) return "absent";
  return typeof value === "function" ? "perCell" : "uniform";
}

function mediumField(field: Field<Medium | undefined>, vet?: Vet): CellQuantities {
  const listed = remembering((medium) => {
    if (medium) vet?.(medium);
    const values = mediumValues(medium);
    return MEDIUM_QUANTITIES.map((name) => values[name]);
  });
  return { names: MEDIUM_QUANTITIES, at: (centre) => listed(field(centre)) };
}

function leastPorosity({ medium }: Problem, grid?: Grid): number {
  if (typeof medium !== "function") return medium?.porosity ?? 1;
  let least = 1;
  grid?.forEachCell((_, centre) => {
    least = Math.min(least, medium(centre)?.porosity ?? 1);
  });
  return grid ? Math.min(...gather(grid.ranks, least)) : least;
}

/** The centre of the cell that lies a step away. Beyond a face that is not periodic, the grid is mirrored. */
function beside({ cells }: Problem, faces: readonly Face[], centre: Triple, step: Triple): Triple {
  return triple((a) => {
    const moved = centre[a] + step[a];
    return faces[2 * a] === "periodic" ? (moved + cells[a]) % cells[a] : Math.max(0.5, Math.min(cells[a] - 0.5, moved));
  });
}

/** ∇ε by central differences. */
function porositySlope(problem: Problem): CellQuantities {
  const faces = facesOf(problem);
  const towards = (centre: Triple, side: number): number =>
    mediumAt(problem, beside(problem, faces, centre, VELOCITIES[INWARD[side]]))?.porosity ?? 1;
  return {
    names: AXES.map((axis) => `porositySlope${axis}` as const),
    at: (centre) => AXES.map((axis) => (towards(centre, 2 * axis) - towards(centre, 2 * axis + 1)) / 2),
  };
}

/** Inertia shows at an open face, and in a duct. The speed is guessed as in a channel of the grid's least width. */
function isInertial(problem: Problem): boolean {
  const { cells, viscosity, acceleration, medium, liquid, solid, convection = 1 } = problem;
  const openings = openingsOf(problem).filter(({ kind }) => kind !== "sliding");
  const isDuct =
    !liquid && !solid && facesOf(problem).filter((face, side) => face === "wall" && cells[side >> 1] > 1).length > 2;
  if (!(openings.length > 0 || isDuct) || typeof medium === "object") return false;
  const width = Math.min(...cells.filter((count) => count > 1), Math.max(...cells));
  const pressures = openings.filter(setsPressure).map(({ pressure }) => pressure);
  const fall =
    pressures.length > 0 ? Math.max(...pressures) - Math.min(...pressures, liquid ? 0 : Number.POSITIVE_INFINITY) : 0;
  const driving =
    fall / Math.max(...cells) + (typeof acceleration === "object" ? Math.sqrt(dot(acceleration, acceleration)) : 0);
  const speed = Math.max(
    (driving * width * width) / (12 * viscosity),
    ...openings.map(({ velocity }) => Math.sqrt(dot(velocity, velocity))),
  );
  return (convection * speed * width) / viscosity > 1;
}

/** Without the grid, the least porosity of a medium that varies is not looked for. */
export function quantitiesOf(problem: Problem, grid?: Grid, vet?: Vet): Quantities {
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
    contactCosine: cosDegrees(contactAngle),
    contactSine: sinDegrees(contactAngle),
    leastViscosity: problem.leastViscosity ?? 0,
    leastResistance: 1 / (problem.loosestPermeability ?? 1),
    convection: problem.convection ?? 1,
    restPressure: restPressureOf(problem),
    cubes: Number(problem.cubes ?? false),
    overLambda: problem.cubes || problem.trueFlux ? 8 : 16 / 3,
    velocityUnit: 1,
    diffusivity: solute?.diffusivity ?? 0,
    leastPorosity: solute ? leastPorosity(problem, grid) : 1,
    beta: hardening?.beta ?? 0,
    cure: hardening ? cureAt(hardening, 0) : 1,
  };
  const fields: CellQuantities[] = [];

  if (typeof medium === "function") fields.push(mediumField(medium, vet));
  if (typeof medium === "function" && ratio !== 1)
    fields.push({ names: ["viscosityRatio"], at: (centre) => [medium(centre) ? ratio : 1] });
  if (medium && liquid) fields.push({ names: ["suction"], at: (centre) => [mediumAt(problem, centre)?.suction ?? 0] });
  if (typeof medium === "function" && solute && model === "paper") fields.push(porositySlope(problem));
  const source = solute?.source;
  if (source) fields.push({ names: ["soluteSource"], at: (centre) => [source(centre)] });
  if (typeof acceleration === "function")
    fields.push({ names: AXES.map((axis) => `g${axis}` as const), at: acceleration });
  for (const axis of AXES) parameters[`g${axis}`] = typeof acceleration === "function" ? 0 : acceleration[axis];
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
      fronts: model === "physical" && liquid !== undefined && medium !== undefined,
      inertial: model === "physical" && (problem.inertial ?? isInertial(problem)),
      heavy: model === "physical" && problem.loosestPermeability !== undefined,
      tension: liquid && surfaceTension > 0 ? ({ physical: "curvature", paper: "stress" } as const)[model] : undefined,
    },
    parameters,
    perCell: fields,
  };
}
