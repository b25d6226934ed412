/** Reads a case file and turns it into a problem in lattice units. */
import { basename, dirname } from "node:path";
import { InputError } from "../errors.js";
import { FACE_NAMES, type Face, type Problem } from "../problem.js";
import type { Stop } from "../run.js";
import { type Context, mediaOf, solidsOf } from "./case-geometry.js";
import { type Case, type CaseFace, CaseSchema } from "./case-schema.js";
import { readJson } from "./json.js";
import { Converter, type Scales } from "./units.js";

const MOST_CASE_BYTES = 4 * 2 ** 20;

export interface LoadedCase {
  readonly path: string;
  readonly title: string;
  readonly source: Case;
  readonly problem: Problem;
  readonly scales: Scales;
  readonly stop: Stop;
  /** Whether `stop.steps` stands for the case's `stop.time`. */
  readonly endsOnTime: boolean;
}

/** Puts the file's name before any complaint about its content. */
export function inFile<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError && !error.message.startsWith(path)
      ? new InputError(`${path}: ${error.message}`)
      : error;
  }
}

function viscosityOf({ kinematicViscosity, dynamicViscosity }: Case["fluid"], convert: Converter): number {
  if (dynamicViscosity === undefined && kinematicViscosity !== undefined) {
    return convert.positive(kinematicViscosity, "diffusivity", "fluid.kinematicViscosity");
  }
  if (kinematicViscosity === undefined && dynamicViscosity !== undefined) {
    return convert.positive(dynamicViscosity, "dynamicViscosity", "fluid.dynamicViscosity");
  }
  throw new InputError("fluid must have exactly one of kinematicViscosity and dynamicViscosity.");
}

function faceOf(face: CaseFace | undefined, key: string, convert: Converter): Face {
  if (typeof face !== "object") return face ?? "periodic";
  if (face.velocity) return { velocity: convert.vector(face.velocity, "velocity", `${key}.velocity`) };
  return { pressure: convert.scalar(face.pressure ?? 0, "pressure", `${key}.pressure`) };
}

function problemOf(source: Case, context: Context): Problem {
  const { cells, convert } = context;
  const { fluid, acceleration, boundaries, initial } = source;
  const viscosity = viscosityOf(fluid, convert);
  const effective = fluid.effectiveViscosity;
  const velocity = initial?.velocity && convert.vector(initial.velocity, "velocity", "initial.velocity");
  return {
    cells,
    model: source.model ?? "physical",
    viscosity,
    effectiveViscosityRatio:
      effective === undefined ? 1 : convert.positive(effective, "diffusivity", "fluid.effectiveViscosity") / viscosity,
    acceleration: acceleration && convert.vector(acceleration, "acceleration", "acceleration"),
    boundaries: Object.fromEntries(
      FACE_NAMES.map((name) => [name, faceOf(boundaries?.[name], `boundaries.${name}`, convert)]),
    ),
    solid: solidsOf(source.solids ?? [], context),
    medium: mediaOf(source.media ?? [], context),
    initial: velocity && (() => ({ velocity })),
  };
}

/** `path` names the case in messages, and files that it refers to are relative to it. */
export function interpretCase(source: Case, path: string): LoadedCase {
  return inFile(path, () => {
    const asGiven = new Converter({ length: 1, time: 1, density: 1 });
    const scales = {
      length: 1,
      time: 1,
      density: asGiven.positive(source.fluid.density ?? 1, "density", "fluid.density"),
    };
    const convert = new Converter(scales);
    const problem = problemOf(source, { cells: source.grid.cells, convert, folder: dirname(path) });
    const { steps, time, steady } = source.stop;
    const timed = time === undefined ? undefined : Math.ceil(convert.positive(time, "time", "stop.time") - 1e-6);
    const endsOnTime = timed !== undefined && !(steps !== undefined && steps <= timed);
    const stop = { steps: endsOnTime ? timed : steps, steady };
    return { path, title: source.title ?? basename(path), source, problem, scales, stop, endsOnTime };
  });
}

export function readCase(path: string): Case {
  return readJson(CaseSchema, path, MOST_CASE_BYTES);
}

export function loadCase(path: string): LoadedCase {
  return interpretCase(readCase(path), path);
}
