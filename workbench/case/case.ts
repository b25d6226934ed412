/** Reads a case file and turns it into a problem in lattice units. */

import { basename, dirname } from "node:path";
import { InputError } from "../../solver/errors.js";
import { AXIS_NAMES, type Triple, triple } from "../../solver/lattice.js";
import { FACE_NAMES, type Problem } from "../../solver/problem.js";
import type { Stop } from "../../solver/running/watch.js";
import { openingsOf, setsPressure } from "../../solver/state/openings.js";
import { parseJson, validated } from "../formats/json.js";
import { readText } from "../formats/text.js";
import { coverage } from "./coverage.js";
import { fluidOf, soluteOf } from "./fluid.js";
import { type Context, regionOf, solidsOf } from "./geometry.js";
import { mediaOf } from "./media.js";
import { bordersOf, gluePlane, type Supply, supplyOf } from "./openings.js";
import { type Probe, probesOf } from "./probes.js";
import { checkShape } from "./problem-checks.js";
import { chooseClock, type Timing } from "./scales.js";
import { type Case, CaseSchema } from "./schema.js";
import { slipsIn } from "./slips.js";
import { MOST_STEPS, stopOf, wishesOf } from "./stopping.js";
import { type Terrain, terrainOf } from "./terrain.js";
import { Converter, type Scales, type Units, unitOf } from "./units.js";

const MOST_CASE_BYTES = 4 * 2 ** 20;

export interface LoadedCase {
  readonly path: string;
  readonly title: string;
  readonly source: Case;
  readonly problem: Problem;
  readonly scales: Scales;
  /** On steps that all take one unit of time, as `problem` alone has them. `stopOnClock` gives that of `timing`. */
  readonly stop: Stop;
  /** What `stop.steps` stands for. */
  readonly ending: "steps" | "time" | "hardened";
  readonly timing?: Timing;
  /** Where choosing the clock has already needed it. */
  readonly terrain?: Terrain;
  readonly supply?: Supply;
  /** The time between snapshots. */
  readonly interval?: number;
  readonly probes?: readonly Probe[];
  /** Likely slips in what the case says. */
  readonly slips?: readonly string[];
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

/** A `draft` on another clock lends the fields that depend on lengths alone. */
function problemOf(source: Case, context: Context, solid: Problem["solid"], draft?: Problem): Problem {
  const { cells, convert } = context;
  const { acceleration, initial } = source;
  const velocity = initial?.velocity && convert.vector(initial.velocity, "velocity", "initial.velocity");
  const liquid =
    draft?.liquid ??
    (source.liquid &&
      coverage(
        source.liquid.map((region, k) => regionOf(region, `liquid[${k}]`, context)),
        cells,
      ));
  const hasSuction = source.media?.some(({ suction }) => suction !== undefined);
  return {
    cells,
    model: source.model ?? "physical",
    ...fluidOf(source, convert),
    acceleration: acceleration && convert.vector(acceleration, "acceleration", "acceleration"),
    ...bordersOf(source, solid, context),
    solid,
    medium: draft && !hasSuction ? draft.medium : mediaOf(source.media ?? [], context),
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

/** What a pressure that is common to all faces is taken as. The lattice sees only the differences from it. */
function commonPressure(problem: Problem, units: Units): number | undefined {
  const set = openingsOf({ ...problem, restPressure: 0 })
    .filter(setsPressure)
    .flatMap(({ pressure, ramp }) => ramp?.map(([, p]) => p) ?? [pressure]);
  if (problem.liquid || set.length === 0 || (problem.model === "paper" && units === "lattice")) return undefined;
  const [lowest, highest] = [set.reduce((a, b) => Math.min(a, b)), set.reduce((a, b) => Math.max(a, b))];
  // In the middle, the errors of compression cancel. A lattice case keeps the density 1 at pressure 0 if it spans that.
  return units === "SI" ? (lowest + highest) / 2 : Math.max(lowest, Math.min(highest, 0));
}

/**
 * `path` names the case in messages, and files that it refers to are relative to it. A refined case is the same
 * physical problem in the same units, on cells that many times smaller. In lattice units its step shrinks with the
 * square of that, which keeps τ; in SI its clock is chosen anew, unless `begun` gives the one that a run began with.
 */
export function interpretCase(given: Case, path: string, refinement = 1, begun?: Timing): LoadedCase {
  const base = refinement === 1 || given.stop?.steps === undefined ? undefined : interpretCase(given, path);
  return inFile(path, () => {
    const source = given.glueLine && !given.liquid ? { ...given, liquid: [] } : given;
    const { units, grid } = source;
    const cells = refinedCells(source, refinement);
    const notices = new Set<string>();
    function contextFor(scales: Scales): Context {
      const context = {
        cells,
        voxels: grid.cells,
        refinement,
        convert: new Converter(units, scales),
        folder: dirname(path),
        notices,
      };
      return { ...context, glue: source.glueLine && gluePlane(source.glueLine, context) };
    }
    const spatial = spatialScales(source);
    const first = { ...spatial, length: spatial.length / refinement, time: units === "SI" ? 1 : 1 / refinement ** 2 };
    checkShape({
      cells,
      boundaries: Object.fromEntries(
        Object.entries(source.boundaries ?? {}).map(([name, face]) => [name, face === "periodic" ? face : "wall"]),
      ),
    });
    const solid = solidsOf(source.solids ?? [], contextFor(first));
    const draft = problemOf(source, contextFor(first), solid);
    const terrain = units === "SI" ? terrainOf(draft) : undefined;
    const common = commonPressure(draft, units);
    const timing: Timing = begun ?? {
      ...(terrain
        ? chooseClock(draft, terrain, wishesOf(source, draft, terrain, contextFor(first)))
        : { name: "true", timeStep: first.time, heaviness: 1, tuning: {} }),
      restPressure: common && common * unitOf("pressure", first),
    };

    const scales = { ...first, time: timing.timeStep, inertia: first.density * timing.heaviness };
    const context = contextFor(scales);
    const problem = {
      ...(terrain ? problemOf(source, context, solid, draft) : draft),
      ...timing.tuning,
      ...(timing.restPressure ? { restPressure: timing.restPressure / unitOf("pressure", scales) } : {}),
    };
    const drawing = (suction: number): number => (suction * unitOf("pressure", first)) / unitOf("pressure", scales);
    const steps = base ? refinedSteps(base, timing, refinement) : source.stop?.steps;
    const interval = source.output?.interval;
    const supply = supplyOf(source, problem, context);
    return {
      path,
      title: source.title ?? basename(path),
      source: given,
      problem,
      scales,
      ...stopOf({ ...source.stop, steps }, problem, supply, timing, context),
      timing,
      terrain: terrain && { ...terrain, suction: [drawing(terrain.suction[0]), drawing(terrain.suction[1])] },
      supply,
      interval: interval === undefined ? undefined : context.convert.positive(interval, "time", "output.interval"),
      probes: probesOf(source, problem, context),
      slips: slipsIn(source, problem, context),
    };
  });
}

/** As many steps as take the same time. On a clock that adapts they are only a bound, which grows as the steps do. */
function refinedSteps({ source, scales, timing }: LoadedCase, { clock, timeStep }: Timing, refinement: number): number {
  return Math.min(
    MOST_STEPS,
    Math.round((source.stop?.steps ?? 0) * (clock || timing?.clock ? refinement ** 2 : scales.time / timeStep)),
  );
}

/** Checks a case that a program has made. `name` stands for it in messages. */
export function validateCase(value: unknown, name = "the case"): Case {
  return validated(CaseSchema, value, name);
}

const WORDS = [
  "lattice",
  "SI",
  "physical",
  "paper",
  "periodic",
  "wall",
  "symmetry",
  "vent",
  "vti",
  "csv",
  "spruce",
  "glueLine",
  ...AXIS_NAMES,
  ...FACE_NAMES,
];
const WORD_KEYS = ["units", "model", "formats", "species", "axis", "face", "origin", ...FACE_NAMES];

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
