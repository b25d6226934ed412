/**
 * Chooses the clock of a case in SI. docs/model.md says what each one is right for.
 *
 * On the true clock the step is the longest that keeps τ, the speed and the density difference in range. The others make
 * the fluid heavier, with its true dynamic viscosity, K and forces. With dt₁ the step at which the true density gives
 * the wanted density difference, a lattice viscosity ν goes with the step ν_true dt₁²/ν, and the heaviness (dt/dt₁)².
 */
import { frontPermeabilityAt, TIGHT } from "../../solver/medium.js";
import { tensionLimit } from "../../solver/model.js";
import { densityAt, type Problem } from "../../solver/problem.js";
import { exposure } from "../../solver/stages/harden.js";
import { openingsOf } from "../../solver/state/openings.js";
import { timeToTake } from "./forecast.js";
import { givenSpeed, type LatticeNumbers, latticeNumbers, type Route, routesOf } from "./lattice-numbers.js";
import type { Clock } from "./settling-clock.js";
import { type SettlingClock, settlingClock } from "./settling-clock.js";
import type { Terrain } from "./terrain.js";

export type ClockName = "true" | "long" | "adaptive" | "steady";

/** All that is chosen for a case. A checkpoint holds it, so that a run goes on as it began. */
export interface Timing {
  readonly name: ClockName;
  readonly timeStep: number;
  /** The inertia over the true density: 1 on the true clock. */
  readonly heaviness: number;
  /** What the problem gains, in lattice units. */
  readonly tuning: Pick<
    Problem,
    "leastViscosity" | "loosestPermeability" | "frontPermeability" | "convection" | "inertial" | "trueFlux"
  >;
  /** In the case's units. */
  readonly restPressure?: number;
  readonly clock?: Clock;
  /** The clock that finds the steady flow to start from, where the true start-up is too brief to matter. */
  readonly start?: SettlingClock;
  /** That flow is found with this share of the driving, and then scaled up. */
  readonly startScale?: number;
}

export interface Wishes {
  readonly duration?: number;
  readonly timeStep?: number;
  /** Whether nothing but a steady state is asked for. */
  readonly isSteady: boolean;
  /** The volume after which the run ends. */
  readonly volume?: number;
}

/** The problem in cells and seconds, as if the step were 1 s, and what is known of it. */
interface Brief extends Wishes {
  readonly problem: Problem;
  readonly terrain: Terrain;
  readonly numbers: LatticeNumbers;
  readonly routes: readonly Route[];
}

const NEVER = Number.POSITIVE_INFINITY;
/** Times the least porosity. A front is slow by a third of that share. A steady flow can have next to none. */
const [DENSITY_DIFFERENCE, STEADY_DENSITY_DIFFERENCE] = [0.01, 1e-8];
const [SPEED, STEADY_SPEED, LATTICE_VISCOSITY, DIFFUSIVITY, HARDENING_RATE] = [0.05, 1e-4, 1 / 6, 0.1, 0.005];
/** The drag of a step at which inertia is negligible, and the fewest steps on the true clock and on a long one. */
const [LEAST_DRAG, TRUE_STEPS, LONG_STEPS] = [0.2, 1000, 200];
/** Open liquid may fall or splash. Up to this many steps, the true clock is worth its cost there. */
const TRUE_STEPS_OF_OPEN_LIQUID = 10_000;
/** A start-up this many times shorter than the run does not show in it. */
const BRIEF = 200;

/** A whole number of steps fills the duration. */
const fitted = (step: number, duration?: number): number =>
  duration ? duration / Math.ceil(duration / step - 1e-6) : step;
const tensionOf = ({ liquid, surfaceTension = 0 }: Problem): number => (liquid ? surfaceTension : 0);
const latticeViscosityOf = ({ tau }: LatticeNumbers): number => (tau[1] - 0.5) / 3;

/** The step at which the true density gives the allowed density difference and tension. */
function lightestStep({ problem, numbers }: Brief): number {
  return Math.min(
    Math.sqrt((DENSITY_DIFFERENCE * numbers.porosity[0]) / numbers.densityDifference),
    Math.sqrt((0.5 * tensionLimit({ model: problem.model, viscosity: 1 })) / tensionOf(problem)),
  );
}

/** What limits a step that stays the same throughout. */
function resolvingStep({ problem, numbers, duration }: Brief): number {
  const { viscosity, solute, hardening, model } = problem;
  return Math.min(
    // Liquid that falls under the allowed density difference stays below twice that speed.
    SPEED / (problem.liquid ? Math.max(givenSpeed(problem), numbers.speed / 2) : numbers.speed),
    DIFFUSIVITY / (solute?.diffusivity ?? 0),
    HARDENING_RATE / (hardening?.alpha ?? 0),
    (duration ?? NEVER) / TRUE_STEPS,
    shortestRamp(problem) / 20,
    // Half of the limit on γ/ν. That ratio grows with the step on any clock.
    (0.5 * (model === "paper" ? 1 : 2) * viscosity) / tensionOf(problem),
  );
}

/** The time over which a pressure varies, from its first point to its last. */
function shortestRamp(problem: Problem): number {
  return Math.min(...openingsOf(problem).map(({ ramp }) => (ramp && ramp[ramp.length - 1][0] - ramp[0][0]) || NEVER));
}

function trueStep(brief: Brief): number {
  return Math.min(resolvingStep(brief), LATTICE_VISCOSITY / latticeViscosityOf(brief.numbers), lightestStep(brief));
}

/** Whether the flow needs the terms that go with inertia: at an opening, or in a duct. */
function isInertial({ problem, numbers, terrain }: Brief): boolean {
  const isOpen = openingsOf(problem).some(({ kind }) => kind !== "sliding");
  const isDuct = !problem.liquid && problem.cells.every((count) => count > 1);
  const hasRoom = terrain.hasOpenFluid || terrain.permeability[1] > TIGHT;
  return (isOpen || isDuct) && hasRoom && (numbers.speed * numbers.channelWidth) / problem.viscosity > 0.2;
}

function heavyTuning({ problem, terrain }: Brief, timeStep: number, heaviness: number): Timing["tuning"] {
  if (problem.model === "paper") return releasedTuning(problem, heaviness);
  const trueViscosity = (problem.viscosity * timeStep) / Math.sqrt(heaviness);
  const front = problem.liquid && { frontPermeability: frontPermeabilityAt(trueViscosity) };
  return {
    convection: 1 / heaviness,
    loosestPermeability: terrain.permeability[1],
    trueFlux: terrain.hasOpenFluid,
    ...front,
  };
}

/** The long clock of the paper model, and of darcylab 0.1.0, has a floor under ν_L in every cell. */
export function releasedTuning({ liquid, medium }: Problem, heaviness: number): Timing["tuning"] {
  return heaviness > 1 && (liquid || typeof medium === "function") ? { leastViscosity: 0.02 * LEAST_DRAG } : {};
}

/** One step throughout. Where a medium is in control, or the step is too long for the true clock, the least drag is 0.2. */
function fixedClock(brief: Brief): Timing {
  const { numbers, timeStep: pinned, duration } = brief;
  const lightStep = Math.min(LEAST_DRAG / numbers.drag[0], LATTICE_VISCOSITY / latticeViscosityOf(numbers));
  const longStep = Math.min(resolvingStep(brief), lightestStep(brief) ** 2 / lightStep);
  const step = trueStep(brief);
  const isOutrun = pinned !== undefined && pinned > 2 * step && numbers.drag[0] > 0;
  const isLong =
    (numbers.isMediumInControl || isOutrun) && numbers.drag[0] * (pinned ?? step) > LEAST_DRAG && !keepsTrueTime(brief);
  if (!isLong || !Number.isFinite(pinned ?? longStep))
    return { name: "true", timeStep: pinned ?? fitted(step, duration), heaviness: 1, tuning: {} };
  const timeStep = pinned ?? fitted(longStep, duration);
  const heaviness = Math.max(1, timeStep / lightStep);
  return {
    name: heaviness > 1 ? "long" : "true",
    timeStep,
    heaviness,
    tuning: heavyTuning(brief, timeStep, heaviness),
  };
}

/** Whether open liquid may have inertia, and the true clock can follow it at a fair cost. */
function keepsTrueTime(brief: Brief): boolean {
  const { problem, terrain, duration = NEVER, timeStep } = brief;
  if (!terrain.hasOpenFluid || problem.model === "paper") return false;
  const step = trueStep(brief);
  if (timeStep !== undefined) return Boolean(problem.liquid) && timeStep <= 2 * step;
  return duration / step <= TRUE_STEPS_OF_OPEN_LIQUID * 1.001 || step * givenSpeed(problem) >= 0.999 * SPEED;
}

function frontClock(brief: Brief): Timing {
  const { problem, terrain, numbers, duration } = brief;
  const { viscosity: truth, solute, hardening } = problem;
  const loosest = terrain.permeability[1];
  const lasting = Math.min(
    duration ? exposure(hardening, 0, duration) : NEVER,
    timeToTake(problem, terrain, brief.volume ?? NEVER),
  );
  const longestStep = Math.min(
    DIFFUSIVITY / (solute?.diffusivity ?? 0),
    (SPEED * numbers.porosity[0]) / givenSpeed(problem),
    Number.MAX_VALUE,
  );
  const longest = Math.min(longestStep, lasting / LONG_STEPS, truth / tensionOf(problem));
  const fastest =
    (LATTICE_VISCOSITY * numbers.porosity[0]) / Math.max(numbers.porosity[0], problem.effectiveViscosityRatio ?? 1);
  const top = terrain.hasOpenFluid ? LATTICE_VISCOSITY : Math.min(fastest, LEAST_DRAG * loosest);
  // A short run takes its fewest steps at a higher ν; where that would pass the true ν or 1/6, at a lower Δρ.
  const light = Math.min(lightestStep(brief), longest, Math.sqrt((LATTICE_VISCOSITY * longest) / truth));
  if (Math.min(longest, lightestStep(brief)) >= Number.MAX_VALUE || !Number.isFinite(light * light) || light >= longest)
    return { name: "true", timeStep: fitted(trueStep(brief), duration), heaviness: 1, tuning: {} };
  const product = truth * light * light;
  const least = Math.max(
    product / Math.min(lasting / LONG_STEPS, truth / tensionOf(problem)),
    (1e-3 * terrain.permeability[0]) / Math.max(...problem.cells),
  );
  const most = Math.max(least, product / longest, Math.min(truth * light, top));
  const timeStep = fitted(product / Math.max(least, product / longest, Math.min(most, LEAST_DRAG * loosest)), duration);
  const heaviness = (timeStep / light) ** 2;
  const clock = {
    kind: "adaptive",
    least,
    most,
    longestStep: Math.min(1e300, longestStep / timeStep),
    lightness: 1 / heaviness,
  } as const;
  return { name: "adaptive", timeStep, heaviness, tuning: heavyTuning(brief, timeStep, heaviness), clock };
}

function settling({ problem, terrain, numbers }: Brief, viscosity: number, heaviness: number): SettlingClock {
  return settlingClock(
    { cells: problem.cells, viscosity },
    terrain.permeability,
    terrain.hasOpenFluid ? numbers.channelWidth : 0,
    1 / heaviness,
  );
}

/** The greatest dt₁² for a sweep. On its lowest rung, ν ≈ K/L, open fluid must still be slow, or its sound waves are not linear. */
function gentlest({ problem, terrain, numbers }: Brief): number {
  return (STEADY_SPEED * terrain.permeability[0]) / (Math.max(...problem.cells) * problem.viscosity * numbers.speed);
}

function steadyClock(brief: Brief): Timing {
  const { problem, terrain, numbers, routes } = brief;
  const viscosity = Math.min(LATTICE_VISCOSITY, LEAST_DRAG * terrain.permeability[1]);
  const driving = Math.max(
    numbers.densityDifference,
    ...routes.map(({ pressure }) => densityAt(pressure)),
    problem.viscosity * givenSpeed(problem),
  );
  const light = Math.sqrt(Math.min(STEADY_DENSITY_DIFFERENCE / (driving || 1), gentlest(brief)));
  const timeStep = (problem.viscosity * light * light) / viscosity;
  const heaviness = (timeStep / light) ** 2;
  return {
    name: "steady",
    timeStep,
    heaviness,
    tuning: heavyTuning(brief, timeStep, heaviness),
    clock: settling(brief, viscosity, heaviness),
  };
}

/** A saturated flow that starts out steady, and has one ν throughout. */
function seepageClock(brief: Brief, typical: number): Timing {
  const { problem, terrain, numbers, duration } = brief;
  const { viscosity: truth, solute, hardening, cells } = problem;
  // Only a solute needs the liquid to be slow on the lattice. The flow itself needs that of its convective term.
  const longestStep = solute
    ? Math.min(DIFFUSIVITY / solute.diffusivity, (SPEED * numbers.porosity[0]) / numbers.speed, Number.MAX_VALUE)
    : Number.MAX_VALUE;
  // A flow that changes must keep up with its cause. It does so soonest where pressure waves are just damped out.
  const changes = Number.isFinite(shortestRamp(problem)) || Boolean(hardening && (solute || givenSpeed(problem) > 0));
  const lasting = Math.min(
    duration ? exposure(hardening, 0, duration) : NEVER,
    shortestRamp(problem),
    changes ? 2 / (hardening?.alpha ?? 0) : NEVER,
  );
  const wanted = Math.min(
    LATTICE_VISCOSITY,
    changes ? (3.6 * typical) / Math.max(...cells) : terrain.hasOpenFluid ? NEVER : typical,
  );
  // Compression delays a tracer. Where the flow stays as it is, a tenth of it costs no steps.
  const allowed = (changes ? 1 : 0.1) * truth * lightestStep(brief) ** 2;
  const step = Math.min(
    longestStep,
    lasting / (LONG_STEPS * (changes ? Math.max(...cells) : 1)),
    changes ? allowed / wanted : NEVER,
  );
  const timeStep = fitted(step < Number.MAX_VALUE ? step : trueStep(brief), duration);
  const viscosity = Math.min(wanted, allowed / timeStep, truth * timeStep, (SPEED * truth) / numbers.speed);
  const heaviness = (truth * timeStep) / viscosity;
  const startScale = Math.min(1, (gentlest(brief) * heaviness) / (timeStep * timeStep));
  const clock = {
    kind: "adaptive",
    least: viscosity,
    most: viscosity,
    longestStep: Math.min(1e300, longestStep / timeStep),
    lightness: 1 / heaviness,
  } as const;
  return {
    name: "long",
    timeStep,
    heaviness,
    tuning: heavyTuning(brief, timeStep, heaviness),
    start: settling(brief, viscosity, heaviness * startScale),
    startScale,
    clock: changes ? undefined : hardening && clock,
  };
}

function clockFor(brief: Brief): Timing {
  const { problem, terrain, numbers, routes, duration } = brief;
  const isTight = terrain.permeability[0] > 0 && terrain.permeability[0] <= TIGHT;
  const trueClock = { name: "true", timeStep: fitted(trueStep(brief), duration), heaviness: 1, tuning: {} } as const;
  if (brief.timeStep !== undefined || problem.model === "paper") return fixedClock(brief);
  if (problem.liquid) return terrain.permeability[0] > 0 && !keepsTrueTime(brief) ? frontClock(brief) : trueClock;
  if (!isTight) return trueClock;
  if (brief.isSteady) return steadyClock(brief);
  const isDragged =
    terrain.hasOpenFluid &&
    openingsOf(problem).some(({ kind, velocity }) => kind === "sliding" && velocity.some(Boolean));
  const typical = Math.max(
    isDragged ? numbers.channelWidth ** 2 / 12 : 0,
    ...routes.map(({ permeability }) => permeability),
  );
  const isBrief = duration ? duration > (BRIEF * typical) / problem.viscosity : typical <= TIGHT;
  return isBrief && !problem.initial && (typical > 0 || !terrain.hasOpenFluid)
    ? seepageClock(brief, typical || terrain.permeability[1])
    : trueClock;
}

/** `problem` is in cells and seconds, as if the step were 1 s. */
export function chooseClock(problem: Problem, terrain: Terrain, wishes: Wishes): Timing {
  const brief = {
    ...wishes,
    problem,
    terrain,
    numbers: latticeNumbers(problem, terrain),
    routes: routesOf(problem, terrain),
  };
  const timing = clockFor(brief);
  return problem.model === "paper" ? timing : { ...timing, tuning: { ...timing.tuning, inertial: isInertial(brief) } };
}
