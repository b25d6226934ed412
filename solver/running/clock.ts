/**
 * The long clock. Creeping flow does not feel inertia, so the fluid may be made heavier, with its true dynamic viscosity
 * and forces: the lattice viscosity ν falls, and the step grows as 1/ν. This steers ν so that inertia stays slight,
 *
 *     ν ← ν · clamp(max(√(S·E/W), V_max/0.1)^¼, 0.9, 1.25)
 *
 * with E = Σ fill V² and W the work of faces, gravity and suction. S is 25 where a steady pressure drives a front:
 * V then keeps its lattice value, and needs no force to change. It is up to 150 where liquid passes through, falls or
 * follows a ramp, and up to 800 while open liquid moves, since that has no drag to hold it.
 *
 * Hardening is the same in every cell, so it goes into the step's length, and costs no steps.
 */

import type { Fields } from "../fields.js";
import { exp, log } from "../kernel/portable.js";
import type { Simulation } from "../simulation.js";
import { cureAt, exposure, timeOfCure } from "../stages/harden.js";
import { IN_TIME } from "../state/gear.js";
import { type Opening, pressureOf, setsPressure } from "../state/openings.js";
import type { Survey } from "./survey.js";

export interface AdaptiveClock {
  readonly kind: "adaptive";
  /** The range of ν. */
  readonly least: number;
  readonly most: number;
  readonly longestStep: number;
  /** The true density over the inertia, at steps of length 1. */
  readonly lightness: number;
}

export type Steering = {
  /** The steps at which it last looked, and looks again. */
  since: number;
  due: number;
  viscosity: number;
  /** As they stood at the last look. */
  pooled: number;
  soaked: number;
  entered: number;
  work: number;
  /** The work of gravity so far, less that of suction at the start. */
  otherWork: number;
  /** The last step at which open liquid changed. */
  moved: number;
  /** E/W, times the share of the inertia that is not real: about how far the clock has put the result off. */
  falseInertia: number;
  /** How far the velocities trail a viscosity that hardening raises faster than heavy liquid can follow. */
  lag: number;
  /** The greatest share of the true convective term that had to be left out while open liquid moved. */
  lostConvection: number;
};

const [CALM, PASSING, MOVING, TOP_SPEED, CELL_REYNOLDS, POURING] = [25, 150, 800, 0.1, 4, 0.05];
/** How far the viscosity may rise within a gear whose steps are all alike, as a solute or a set velocity needs them. */
const RISE = 1.02;
const STEPS_IN_A_RAMP = 20;

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

export function startSteering({ most }: AdaptiveClock, { pooled, soaked, drawn }: Survey): Steering {
  const totals = { entered: 0, work: 0, otherWork: -drawn, moved: 0, falseInertia: 0, lag: 0, lostConvection: 0 };
  return { since: 0, due: 0, viscosity: most, pooled, soaked, ...totals };
}

/** The factor on ν that the last gear's steps call for. */
function review(simulation: Simulation, clock: AdaptiveClock, state: Steering, fields: Fields, survey: Survey): number {
  const { step, flowed } = fields;
  const [{ convection }, length, { since }] = [simulation.gearbox.gear, simulation.gearbox.tempoAt(step), state];
  const real = clock.lightness / (length * length);
  const soaking = Math.abs(survey.soaked - state.soaked);
  const change = Math.max(soaking, flowed.in - state.entered, 1e-3 * survey.topSpeed * length);
  if (Math.abs(survey.pooled - state.pooled) > 0.1 * change) {
    state.moved = step;
    state.lostConvection = Math.max(state.lostConvection, real > 0.01 ? 1 - convection / Math.min(1, real) : 0);
  }
  state.otherWork += (step - since) * length * survey.power;
  const work = Math.max(0, simulation.faceWork + state.otherWork + survey.drawn);
  // As the flow comes to rest, work that is long past would let ν fall until the liquid swings about its level.
  const recent = (2 * step * Math.max(0, work - state.work)) / (step - since) + 1e-7 * work;
  const energy = survey.energy * length * length;
  Object.assign(state, { pooled: survey.pooled, soaked: survey.soaked, entered: flowed.in, work });
  state.falseInertia = energy > 0 ? Math.min(1, energy / work) * Math.max(0, 1 - real) : 0;
  const isRamped = simulation.domain.openings.some(({ ramp }) => ramp);
  const passing = Math.max((2 * flowed.out) / flowed.in || 0, (2 * Math.abs(state.otherWork)) / work || 0);
  const moving = (MOVING * state.moved * state.moved) / (step * step);
  const strictness = Math.max(CALM, PASSING * (isRamped ? 1 : Math.min(1, passing)), moving);
  // A set flow into an open space meets no resistance, so E/W stays near 1 at any ν. The Reynolds number judges it.
  const isPoured = state.moved === step && simulation.domain.openings.some(({ kind }) => kind === "inflow");
  const reynolds = isPoured ? (survey.topSpeed * length) / state.viscosity / POURING : Number.POSITIVE_INFINITY;
  const inertia = energy > 0 ? Math.sqrt(Math.min(reynolds, (strictness * energy) / Math.min(work, recent))) : 0;
  const factor = Math.sqrt(Math.sqrt(Math.max(inertia, (survey.topSpeed * length) / TOP_SPEED)));
  // Liquid that has all but stopped, as at a far tighter layer, need not be waited for.
  return factor < 0.4 && energy > 0 ? 0.5 : clamp(factor, 0.9, 1.25);
}

/** The next corner of a ramp, and the longest step that follows the pressure until then. */
function nextCorner(openings: readonly Opening[], time: number, shortest: number): { at: number; longest: number } {
  let [at, longest] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (const { ramp = [] } of openings) {
    const next = ramp.findIndex(([corner]) => corner > time + 2 * shortest);
    if (next >= 0) at = Math.min(at, ramp[next][0]);
    if (next > 0 && ramp[next][1] !== ramp[next - 1][1])
      longest = Math.min(longest, Math.max(shortest, (ramp[next][0] - ramp[next - 1][0]) / STEPS_IN_A_RAMP));
  }
  return { at, longest };
}

/** How many times stronger the driving gets, which ν must follow at once. */
function surge(openings: readonly Opening[], from: number, to: number): number {
  const strongest = (time?: number): number =>
    Math.max(0, ...openings.map((each) => Math.abs(time === undefined ? each.pressure : pressureOf(each, time))));
  const before = Math.max(strongest(from), 0.02 * strongest());
  return before > 0 ? Math.max(1, strongest(to) / before) : 1;
}

/** Sets the gear for the next few steps. None of them passes `end`. */
export function steer(
  simulation: Simulation,
  clock: AdaptiveClock,
  state: Steering,
  fields: Fields,
  end: number,
): void {
  const { hardening, openings, parameters, physics } = simulation.domain;
  const [{ step, time }, survey] = [fields, simulation.survey()];
  const factor = step > 0 ? review(simulation, clock, state, fields, survey) : 1;
  const cure = hardening ? cureAt(hardening, time) : 1;
  const corner = nextCorner(openings, time, parameters.viscosity / clock.most);
  const law = physics.solute || !openings.every(setsPressure) ? undefined : hardening;
  const mark = Math.min(end, corner.at, hardening && !law ? timeOfCure(hardening, RISE * cure) : end);
  const lengthAt = (viscosity: number): number =>
    Math.min((parameters.viscosity * cure) / viscosity, clock.longestStep, corner.longest) / (law ? cure : 1);

  const usual = 2 * Math.round(clamp(step / 100, 5, 50));
  const reach = Math.min(mark, time + usual * lengthAt(state.viscosity) * (law ? cure : 1));
  state.viscosity = clamp(state.viscosity * factor * surge(openings, time, reach), clock.least, clock.most);
  const room = exposure(law, time, mark);
  const needed = room / lengthAt(state.viscosity);
  const lands = needed < 1.5 * usual;
  // Stretching the last steps to the end would make the velocity jump. Their time is moved, by under half a step.
  const isMoved = lands && mark === end && needed > 5 && openings.every(setsPressure);
  const steps = !lands ? usual : isMoved ? Math.round(needed) : Math.max(2, 2 * Math.ceil(needed / 2 - 1e-9));
  const length = lands && !isMoved ? room / steps : lengthAt(state.viscosity);

  const thick = parameters.viscosity / (law ? length : exposure(hardening, time, time + steps * length) / steps);
  const viscosity = hardening && !law ? Math.min(thick, clock.most) : thick;
  const { gear } = simulation.gearbox;
  const jump = step > 0 && hardening && !law ? Math.max(0, log(thick / (gear.viscosity * gear.cure) / factor)) : 0;
  state.lag = state.lag * exp((-CALM * (thick / state.viscosity) * steps) / (step + steps)) + jump;
  const tempo = length * (law ? cure : 1);
  const real = clock.lightness / (tempo * tempo);
  // Heavy liquid at its full convective term diverges. At about its true weight it needs all of it.
  const stable = real < 0.5 ? (CELL_REYNOLDS * thick) / (survey.topSpeed * tempo || TOP_SPEED / 2) : 1;
  simulation.gearbox.shift({
    ...(lands && Number.isFinite(mark) ? { step: step + steps, time: mark } : { step, time }),
    length,
    viscosity,
    cure: law ? IN_TIME : thick / viscosity,
    convection: physics.freeSurface ? Math.min(real, stable) : real,
  });
  [state.since, state.due] = [step, step + steps];
}
