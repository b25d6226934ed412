/** What can be refused before anything is read or allocated. */
import { checkKeys, InputError, suggestion } from "../errors.js";
import { tensionLimit } from "../model.js";
import { FACE_NAMES, MODELS, type Problem } from "../problem.js";
import { MOST_OPENINGS, openingsOf } from "./openings.js";

const PROBLEM_KEYS: readonly (keyof Problem)[] = [
  ...([
    "cells",
    "model",
    "viscosity",
    "effectiveViscosityRatio",
    "acceleration",
    "boundaries",
    "patches",
    "glueLine",
    "solid",
    "cubes",
  ] as const),
  ...([
    "medium",
    "massSource",
    "liquid",
    "surfaceTension",
    "contactAngle",
    "solute",
    "hardening",
    "leastViscosity",
    "initial",
  ] as const),
  ...(["loosestPermeability", "frontPermeability", "convection", "inertial", "trueFlux", "restPressure"] as const),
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

export function checkProblem(problem: Problem): void {
  checkNames(problem);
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
