/** When a case ends. */

import { InputError } from "../../solver/errors.js";
import type { Problem } from "../../solver/problem.js";
import type { Stop } from "../../solver/running/watch.js";
import { openingsOf } from "../../solver/state/openings.js";
import { timeToSet } from "../materials/adhesive.js";
import { volumeAllowed } from "./forecast.js";
import type { Context } from "./geometry.js";
import { latticeNumbers } from "./lattice-numbers.js";
import { type Supply, supplyOf } from "./openings.js";
import type { Timing, Wishes } from "./scales.js";
import type { Case, Quantity } from "./schema.js";
import type { Terrain } from "./terrain.js";
import type { Converter } from "./units.js";

export const MOST_STEPS: number = 2 ** 31 - 1;
const NEVER = Number.POSITIVE_INFINITY;
/** A run that waits for its pores to fill, and for nothing else, gives up when this little is left to change. */
const STALLED = 1e-4;

/** The time at which it ends: the one that is given, or that at which glue in a medium has set. */
function endOf(
  time: Quantity | undefined,
  problem: Problem,
  convert: Converter,
): { time: number; ending: "time" | "hardened" } {
  const given = time === undefined ? NEVER : convert.positive(time, "time", "stop.time");
  const set = problem.hardening && problem.liquid && problem.medium ? timeToSet(problem.hardening) : NEVER;
  return set < given ? { time: set, ending: "hardened" } : { time: given, ending: "time" };
}

export function stopOf(
  { steps = NEVER, time: given, steady, filled }: NonNullable<Case["stop"]>,
  problem: Problem,
  supply: Supply | undefined,
  { clock }: Timing,
  context: Context,
): { stop: Stop; ending: "steps" | "time" | "hardened" } {
  if (filled !== undefined && !problem.liquid)
    throw new InputError('stop.filled needs a free surface. Add "liquid": [] for a dry start.');
  const { time, ending } = endOf(given, problem, context.convert);
  const byTime = Math.ceil(time - 1e-6);
  const count = Math.min(steps, byTime);
  const stop = {
    steps: count <= MOST_STEPS ? count : undefined,
    ...(clock && time < NEVER && { time }),
    steady: steady ?? (filled !== undefined && count === NEVER ? STALLED : undefined),
    supply: supply && supply.thickness * supply.area,
    ...(supply && { supplyFrom: supply.from }),
    ...(filled !== undefined && { filled }),
  };
  if (Object.values(stop).some((rule) => rule !== undefined))
    return { stop, ending: steps <= byTime ? "steps" : ending };
  if (count === NEVER) throw new InputError('stop is missing or empty. Give "steps", "time", "steady" or "filled".');
  throw new InputError(
    `stop: the run would take ${count.toPrecision(2)} steps; the limit is 2.1e9. Use a coarser grid or a shorter time.`,
  );
}

/** On a clock that adapts, steps that only restate the time are dropped, and the case's own count stands. */
export function stopOnClock(stop: Stop, { stop: given }: Case): Stop {
  const restatesTime = stop.time !== undefined && (stop.steps ?? NEVER) >= Math.ceil(stop.time - 1e-6);
  return restatesTime ? { ...stop, steps: given?.steps } : stop;
}

/** Which of the two a run that has reached its time has met. */
export function endingInTime({ stop }: Case, problem: Problem, convert: Converter): "time" | "hardened" {
  return endOf(stop?.time, problem, convert).ending;
}

/** `problem` and `context` are in cells and seconds. */
export function wishesOf(source: Case, problem: Problem, terrain: Terrain, context: Context): Wishes {
  const { stop = {}, grid } = source;
  const { time } = endOf(stop.time, problem, context.convert);
  const supply = supplyOf(source, problem, context);
  const volume = volumeAllowed({ supply: supply && supply.thickness * supply.area, filled: stop.filled }, terrain);
  const waitsForFlow = supply && time === NEVER && stop.steps === undefined && stop.steady === undefined;
  if (waitsForFlow && !problem.surfaceTension && latticeNumbers(problem, terrain).densityDifference === 0)
    throw new InputError(
      "stop: nothing drives the glue, so it would never be used up. Give it a pressure above 0, or the medium a suction.",
    );
  const changes =
    problem.solute || problem.hardening || problem.initial || openingsOf(problem).some(({ ramp }) => ramp);
  return {
    duration: time < NEVER ? time : undefined,
    timeStep:
      grid.timeStep === undefined
        ? undefined
        : context.convert.positive(grid.timeStep, "time", "grid.timeStep") / context.refinement ** 2,
    isSteady: stop.steady !== undefined && time === NEVER && !changes,
    volume: volume > 0 && volume < NEVER ? volume : undefined,
  };
}
