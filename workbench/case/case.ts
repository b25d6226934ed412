/** Reads a case file and turns it into a problem in lattice units. */

import { basename, dirname } from "node:path";
import { InputError } from "../../solver/errors.js";
import { type Triple, triple } from "../../solver/lattice.js";
import { FACE_NAMES, type Problem } from "../../solver/problem.js";
import type { Stop } from "../../solver/running/run.js";
import { checkShape } from "../../solver/state/grid.js";
import { parseJson, validated } from "../formats/json.js";
import { readText } from "../formats/text.js";
import { timeToSet } from "../materials/adhesive.js";
import { coverage } from "./coverage.js";
import { boundariesOf, fluidOf, soluteOf, supplyOf } from "./fluid.js";
import { type Context, regionOf, solidsOf } from "./geometry.js";
import { mediaOf } from "./media.js";
import { chooseClock } from "./scales.js";
import { type Case, CaseSchema } from "./schema.js";
import { Converter, type Scales } from "./units.js";

const MOST_CASE_BYTES = 4 * 2 ** 20;
export const MOST_STEPS: number = 2 ** 31 - 1;

export interface LoadedCase {
  readonly path: string;
  readonly title: string;
  readonly source: Case;
  readonly problem: Problem;
  readonly scales: Scales;
  readonly stop: Stop;
  /** What `stop.steps` stands for. */
  readonly ending: "steps" | "time" | "hardened";
}

function withFileName(path: string, error: unknown): unknown {
  return error instanceof InputError && !error.message.startsWith(path)
    ? new InputError(`${path}: ${error.message}`)
    : error;
}

/** Puts the file's name before any complaint about its content. */
export function inFile<T>(path: string, work: () => T): T {
  try {
    const result = work();
    return result instanceof Promise
      ? (result.catch((error) => Promise.reject(withFileName(path, error))) as T)
      : result;
  } catch (error) {
    throw withFileName(path, error);
  }
}

function problemOf(source: Case, context: Context, solid: Problem["solid"]): Problem {
  const { cells, convert } = context;
  const { acceleration, initial } = source;
  const velocity = initial?.velocity && convert.vector(initial.velocity, "velocity", "initial.velocity");
  const liquid =
    source.liquid &&
    coverage(
      source.liquid.map((region, k) => regionOf(region, `liquid[${k}]`, context)),
      cells,
    );
  return {
    cells,
    model: source.model ?? "physical",
    ...fluidOf(source, convert),
    acceleration: acceleration && convert.vector(acceleration, "acceleration", "acceleration"),
    boundaries: boundariesOf(source, convert),
    solid,
    medium: mediaOf(source.media ?? [], context),
    liquid,
    solute: soluteOf(source, liquid, context),
    initial: velocity && (() => ({ velocity })),
  };
}

/** The scales with a step of one unit of time. */
function spatialScales({ units, grid, fluid }: Case): Scales {
  const given = new Converter(units);
  if (units === "lattice" && (grid.spacing !== undefined || grid.timeStep !== undefined)) {
    throw new InputError('grid.spacing and grid.timeStep are 1 in lattice units. Remove them, or set "units": "SI".');
  }
  if (units === "SI" && grid.spacing === undefined)
    throw new InputError('grid.spacing is missing. In SI give the width of a cell, such as "0.1 mm".');
  if (units === "SI" && fluid.density === undefined)
    throw new InputError('fluid.density is missing. In SI give it, such as "1000 kg/m^3".');
  const density = given.positive(fluid.density ?? 1, "density", "fluid.density");
  return { length: given.positive(grid.spacing ?? 1, "length", "grid.spacing"), time: 1, density, inertia: density };
}

function stopOf(source: Case, problem: Problem, convert: Converter): Pick<LoadedCase, "stop" | "ending"> {
  const { steps, time, steady } = source.stop ?? {};
  const never = Number.POSITIVE_INFINITY;
  const endings = {
    steps: steps ?? never,
    time: time === undefined ? never : Math.ceil(convert.positive(time, "time", "stop.time") - 1e-6),
    hardened: problem.hardening && problem.liquid && problem.medium ? Math.ceil(timeToSet(problem.hardening)) : never,
  };
  const [ending] = (["steps", "time", "hardened"] as const).toSorted(
    (a, b) => Number(endings[a] > endings[b]) - Number(endings[a] < endings[b]),
  );
  const stop = {
    steps: endings[ending] <= MOST_STEPS ? endings[ending] : undefined,
    steady,
    supply: supplyOf(source, convert),
  };
  if (Object.values(stop).some((rule) => rule !== undefined)) return { stop, ending };
  if (endings[ending] === never) throw new InputError('stop is missing or empty. Give "steps", "time" or "steady".');
  throw new InputError(
    `stop: the run would take ${endings[ending].toPrecision(2)} steps; the limit is 2.1e9. Use a coarser grid or a shorter time.`,
  );
}

/** An axis of one cell stays so, unless its faces make it a real gap. */
function refinedCells({ grid, boundaries }: Case, refinement: number): Triple {
  return triple((axis) => {
    const faces = [0, 1].map((side) => boundaries?.[FACE_NAMES[2 * axis + side]] ?? "periodic");
    if (grid.cells[axis] === 1 && faces.every((face) => face === "periodic" || face === "symmetry")) return 1;
    const count = grid.cells[axis] * refinement;
    if (Math.abs(count - Math.round(count)) < 1e-9) return Math.round(count);
    throw new InputError(
      `grid.cells[${axis}] is ${grid.cells[axis]}, which times ${refinement} is not whole. Use --ratio 2, or other cells.`,
    );
  });
}

/**
 * `path` names the case in messages, and files that it refers to are relative to it. A refined case is the same
 * physical problem in the same units, on cells that many times smaller. In lattice units its step shrinks with the
 * square of that, which keeps τ; in SI its clock is chosen anew.
 */
export function interpretCase(source: Case, path: string, refinement = 1): LoadedCase {
  const stepOfBase =
    refinement === 1 || source.stop?.steps === undefined ? undefined : interpretCase(source, path).scales.time;
  return inFile(path, () => {
    const { units, grid } = source;
    const cells = refinedCells(source, refinement);
    const contextFor = (scales: Scales): Context => ({
      cells,
      voxels: grid.cells,
      convert: new Converter(units, scales),
      folder: dirname(path),
    });
    const base = spatialScales(source);
    let scales = { ...base, length: base.length / refinement, time: units === "SI" ? 1 : 1 / refinement ** 2 };
    checkShape({ cells, boundaries: boundariesOf(source, contextFor(scales).convert) });
    const solid = solidsOf(source.solids ?? [], contextFor(scales));
    let problem = problemOf(source, contextFor(scales), solid);
    if (units === "SI") {
      const seconds = (value: string | number | undefined, key: string): number | undefined =>
        value === undefined ? undefined : new Converter(units).positive(value, "time", key);
      const timeStep = seconds(grid.timeStep, "grid.timeStep");
      const clock = chooseClock(problem, {
        duration: seconds(source.stop?.time, "stop.time"),
        timeStep: timeStep && timeStep / refinement ** 2,
      });
      scales = { ...scales, time: clock.timeStep, inertia: scales.density * clock.heaviness };
      problem = { ...problemOf(source, contextFor(scales), solid), leastViscosity: clock.leastViscosity };
    }
    const steps = stepOfBase ? Math.round(((source.stop?.steps ?? 0) * stepOfBase) / scales.time) : source.stop?.steps;
    const stopping = stopOf(
      { ...source, grid: { cells: [...cells] }, stop: { ...source.stop, steps } },
      problem,
      contextFor(scales).convert,
    );
    return { path, title: source.title ?? basename(path), source, problem, scales, ...stopping };
  });
}

/** Checks a case that a program has made. `name` stands for it in messages. */
export function validateCase(value: unknown, name = "the case"): Case {
  return validated(CaseSchema, value, name);
}

const WORDS = ["lattice", "SI", "physical", "paper", "periodic", "wall", "symmetry", "vti", "csv", "spruce"];
const WORD_KEYS = ["units", "model", "formats", "species", ...FACE_NAMES];

/** Where a key takes one of a few words, their letter case and the spaces round them do not count. */
function withPlainWords(value: unknown, key = ""): unknown {
  if (typeof value === "string")
    return (
      (WORD_KEYS.includes(key) && WORDS.find((word) => word.toLowerCase() === value.trim().toLowerCase())) || value
    );
  if (Array.isArray(value)) return value.map((item) => withPlainWords(item, key));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, withPlainWords(item, name)]));
}

export function readCase(path: string): Case {
  return validateCase(withPlainWords(parseJson(readText(path, MOST_CASE_BYTES), path)), path);
}

export function loadCase(path: string): LoadedCase {
  return interpretCase(readCase(path), path);
}
