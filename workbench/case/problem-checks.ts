/** What can be refused of a problem before anything is read or allocated. The solver itself takes its input as sound. */

import { InputError } from "../../solver/errors.js";
import { asTensor, principalAxes } from "../../solver/medium.js";
import { tensionLimit } from "../../solver/model.js";
import { FACE_NAMES, facesOf, type Medium, MODELS, type Problem, type Tensor } from "../../solver/problem.js";
import { MOST_OPENINGS, openingsOf } from "../../solver/state/openings.js";
import { checkKeys, suggestion } from "../formats/spelling.js";

const PROBLEM_KEYS: readonly (keyof Problem)[] = [
  ...(["cells", "model", "viscosity", "effectiveViscosityRatio", "acceleration", "boundaries", "patches"] as const),
  ...(["glueLine", "solid", "cubes", "medium", "massSource", "liquid", "surfaceTension", "contactAngle"] as const),
  ...(["solute", "hardening", "leastViscosity", "initial", "loosestPermeability", "frontPermeability"] as const),
  ...(["convection", "inertial", "trueFlux", "restPressure"] as const),
];
const FACE_KEYS = ["pressure", "ramp", "vent", "velocity", "concentration"];
const FACE_WORDS = ["periodic", "wall", "symmetry"];

function checkNames(problem: Problem): void {
  const { boundaries = {}, patches = [], glueLine, solute, hardening, model = "physical" } = problem;
  const checkWord = (word: string, what: string, words: readonly string[]): void => {
    if (!words.includes(word)) throw new InputError(`${what} is "${word}". ${suggestion(word, words)}`);
  };
  checkKeys(problem, "The problem", PROBLEM_KEYS);
  checkWord(model, "model", MODELS);
  checkKeys(boundaries, "boundaries", FACE_NAMES);
  for (const [name, face = "periodic"] of Object.entries(boundaries)) {
    if (typeof face === "string") checkWord(face, `boundaries.${name}`, FACE_WORDS);
    else checkKeys(face, `boundaries.${name}`, FACE_KEYS);
  }
  for (const patch of patches) checkKeys(patch, "A patch", [...FACE_KEYS, "name", "face", "covers"]);
  checkKeys(glueLine ?? {}, "glueLine", ["axis", "at", "pressure", "ramp", "concentration"]);
  checkKeys(solute ?? {}, "solute", ["diffusivity", "initial", "source"]);
  checkKeys(hardening ?? {}, "hardening", ["a", "alpha", "beta"]);
  checkKeys(problem.initial?.([0.5, 0.5, 0.5]) ?? {}, "initial", ["pressure", "velocity"]);
}

export function checkShape(shape: Pick<Problem, "cells" | "boundaries">): void {
  const [{ cells }, faces] = [shape, facesOf(shape)];
  if (!cells.every((n) => Number.isInteger(n) && n > 0))
    throw new InputError("grid.cells must be three positive whole numbers.");
  if (cells[0] * cells[1] * cells[2] > 2 ** 36)
    throw new InputError(`grid.cells is ${cells.join(" × ")}; the limit is 4096³ in all. Use fewer cells.`);
  for (const [index, face] of faces.entries()) {
    if (face !== "periodic" || faces[index ^ 1] === "periodic") continue;
    const [periodic, other] = [FACE_NAMES[index], FACE_NAMES[index ^ 1]];
    throw new InputError(
      `boundaries.${periodic} is periodic (the default) but boundaries.${other} is not. Make both periodic, or neither.`,
    );
  }
}

/** By its leading minors, which is far quicker than by its axes. A contrast that they cannot vouch for is left to those. */
function isPlainlyDefinite([[a, b, c], [, d, e], [, , f]]: Tensor): boolean {
  const [minor, trace] = [a * d - b * b, a + d + f];
  const determinant = f * minor - e * (a * e - b * c) + c * (b * e - d * c);
  return a > 0 && d > 0 && f > 0 && minor > 1e-13 * trace * trace && determinant > 1e-13 * trace * trace * trace;
}

/** What is wrong with a medium, as [key, complaint], or nothing. Permeabilities are shown times `unit`. */
export function mediumFault({ porosity, permeability }: Medium, unit = 1): [keyof Medium, string] | undefined {
  if (!(porosity > 0 && porosity <= 1)) return ["porosity", `is ${porosity}; it must be above 0 and at most 1`];
  const k = asTensor(permeability);
  const shown = (value: number): number => Number((value * unit).toPrecision(6));
  for (const [i, j] of [
    [0, 1],
    [0, 2],
    [1, 2],
  ]) {
    if (Math.abs(k[i][j] - k[j][i]) > 1e-9 * Math.sqrt(Math.abs(k[i][i] * k[j][j]))) {
      return [
        "permeability",
        `is not symmetric: [${i}][${j}] is ${shown(k[i][j])} and [${j}][${i}] is ${shown(k[j][i])}; make them equal`,
      ];
    }
  }
  if (isPlainlyDefinite(k)) return undefined;
  const { values } = principalAxes(k);
  if (values.every((value) => value > 1e-15 * Math.max(...values) && Number.isFinite(value))) return undefined;
  const listed = values.map(shown).join(", ");
  return ["permeability", `is not positive definite: its principal values are ${listed}; each must be above 0`];
}

export function checkProblem(problem: Problem): void {
  checkNames(problem);
  checkShape(problem);
  if (typeof problem.medium === "object") checkMedium(problem.medium);
  if (openingsOf(problem).length > MOST_OPENINGS)
    throw new InputError(`patches: at most ${MOST_OPENINGS} patches and open faces are possible.`);
  if (!(problem.viscosity > 0)) throw new InputError(`The viscosity is ${problem.viscosity}; it must be above 0.`);
  if (!problem.liquid || (problem.surfaceTension ?? 0) <= tensionLimit(problem)) return;
  const [given, limit] = [problem.surfaceTension ?? 0, tensionLimit(problem)].map((value) =>
    Number(value.toPrecision(4)),
  );
  throw new InputError(
    `fluid.surfaceTension is ${given} in lattice units; at this viscosity the stable limit is ${limit}. Lower it, raise the viscosity, or in SI shorten grid.timeStep.`,
  );
}

export function checkMedium(medium: Medium): void {
  checkKeys(medium, "A medium", ["porosity", "permeability", "suction"]);
  const fault = mediumFault(medium);
  if (fault) throw new InputError(`A medium's ${fault.join(" ")}.`);
}
