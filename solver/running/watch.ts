/** What a run has seen so far, when it looks next, and whether it is over. */

import type { Fields } from "../fields.js";
import type { Simulation } from "../simulation.js";
import type { Steering } from "./clock.js";
import { remainingUnrest, shapeOf } from "./rest.js";
import { type Reading, ROUND_OFF, readChange, remainingChange } from "./steadiness.js";
import type { Survey } from "./survey.js";

/** The first that is reached ends the run. */
export interface Stop {
  readonly steps?: number;
  readonly time?: number;
  /** The estimated relative change that may still be to come. */
  readonly steady?: number;
  /** The net mass that may flow in: through the openings named in `supplyFrom`, or through all. */
  readonly supply?: number;
  readonly supplyFrom?: readonly string[];
  /** The share of the pores that is to be wet. */
  readonly filled?: number;
}

/** "round-off": nothing changes any more, but the precision cannot vouch for the tolerance that was asked for. "unsettled": a sweep has stopped closing in. */
export type StopReason =
  "steps" | "time" | "steady" | "used up" | "filled" | "round-off" | "unsettled" | "aborted" | "diverged";

/** A checkpoint holds it, so that a resumed run stops where an unbroken one would. */
export interface Watch {
  /** The newest sample, and the one at the last check. */
  latest: Fields;
  checked: Fields;
  nextCheck: number;
  readings: Reading[];
  remaining: number;
  /** Spent on stepping, without the checks and the observers. */
  seconds: number;
  /** At the last check: the lattice speed, and the volume of the liquid. */
  seen?: { speed: number; liquid: number };
  /** The greatest lattice speed of all checks. */
  topSpeed?: number;
  steering?: Steering;
}

/** Steps between checks: fewer at the start and near the sound speed, where a run can blow up in a few dozen. */
const [WARY, CALM, DROWSY] = [10, 100, 1000];
const FAST = 0.2;
/** The last cells to fill stay interface cells, which are never quite full. */
const ALL_BUT_FULL = 1 - 1e-4;

export const nextMultiple = (step: number, every: number): number => (Math.floor(step / every) + 1) * every;

export function startWatch(simulation: Simulation): Watch {
  const [latest, { pooled, soaked }] = [simulation.advance(0), simulation.survey()];
  const [nextCheck, seen] = [nextMultiple(latest.step, WARY), { speed: 0, liquid: pooled + soaked }];
  return {
    latest,
    checked: latest.copy(),
    nextCheck,
    readings: [],
    remaining: Number.POSITIVE_INFINITY,
    seconds: 0,
    seen,
  };
}

export function supplied({ flowed, passages }: Fields, { supplyFrom }: Stop): number {
  const others = passages.filter(({ name }) => supplyFrom && !supplyFrom.includes(name));
  return others.reduce((net, { inflow }) => net - inflow, flowed.in - flowed.out);
}

const wanted = ({ filled }: Stop, simulation: Simulation): number | undefined =>
  filled === undefined ? undefined : Math.min(filled, ALL_BUT_FULL) * simulation.poreVolume;

/** Half of the steps that a quantity would take to its goal at its recent rate, so that the checks close in on that. */
function halfWay(goal: number | undefined, now: number, before: number, steps: number): number {
  if (goal === undefined || !(now > before)) return DROWSY;
  return Math.max(1, Math.floor((steps * (goal - now)) / (now - before) / 2));
}

/** The speed that the scheme's stability depends on. */
export function latticeSpeed({ gearbox, domain, time }: Simulation, { topSpeed }: Survey): number {
  return topSpeed * gearbox.tempoAt(time) * (domain.physics.freeSurface ? 1 : gearbox.gear.convection);
}

export function check(watch: Watch, simulation: Simulation, stop: Stop, survey: Survey): void {
  const { latest, checked, readings, seen = { speed: 0, liquid: 0 }, topSpeed = 0 } = watch;
  const { step } = latest;
  const [speed, liquid, steps] = [latticeSpeed(simulation, survey), survey.pooled + survey.soaked, step - checked.step];
  const { domain } = simulation;
  if (stop.steady !== undefined && step > CALM) {
    const shape = domain.physics.freeSurface ? { shape: shapeOf(latest, survey, domain.parameters) } : {};
    readings.push({ ...readChange(latest, checked, readings, stop.steady, domain.precision), ...shape });
    const { surfaceTension, viscosity } = domain.parameters;
    watch.remaining = remainingChange(readings);
    if (shape.shape) watch.remaining = Math.min(watch.remaining, remainingUnrest(readings, surfaceTension / viscosity));
  }
  // A run that is not to tell when it is steady can look ever more rarely, as long as its speed is not on the rise.
  const restful = Math.min(step < CALM ? 3 * step : CALM + step / 4, halfWay(FAST, speed, seen.speed, steps));
  const rare = step + WARY * Math.max(1, Math.floor(restful / WARY));
  const regular = stop.steady === undefined ? rare : nextMultiple(step, step < CALM ? WARY : CALM);
  watch.nextCheck = Math.min(
    speed > FAST ? nextMultiple(step, WARY) : regular,
    step + halfWay(stop.supply, supplied(latest, stop), supplied(checked, stop), steps),
    step + halfWay(wanted(stop, simulation), liquid, seen.liquid, steps),
    // An adaptive clock may speed the liquid up, so its recent rate holds only for so long.
    (stop.supply ?? stop.filled) === undefined ? Number.POSITIVE_INFINITY : step + CALM,
  );
  watch.seen = { speed, liquid };
  watch.topSpeed = Math.max(topSpeed, speed);
  watch.checked = latest.copy(checked);
}

export function reasonToStop(watch: Watch, stop: Stop, simulation: Simulation): StopReason | undefined {
  const [{ latest, checked, remaining, seen }, { steps, time, steady, supply }] = [watch, stop];
  if (supply !== undefined && supplied(checked, stop) >= supply) return "used up";
  if (seen && seen.liquid >= (wanted(stop, simulation) ?? Number.POSITIVE_INFINITY)) return "filled";
  const isSpent = simulation.domain.precision === "f32" && remaining === 0 && (steady ?? 1) < 100 * ROUND_OFF.f32;
  if (steady !== undefined && remaining <= steady) return isSpent ? "round-off" : "steady";
  if (steps !== undefined && latest.step >= steps) return "steps";
  return time !== undefined && simulation.gearbox.stepAt(time) <= latest.step ? "time" : undefined;
}
