/**
 * Chooses the time step of a case in SI.
 *
 * On the true clock, the step is the longest that keeps τ, the speed and the density difference in range. For glue in
 * wood that would take 1e8 steps. But creeping flow does not feel inertia, so where a medium is in control the fluid
 * may be made heavier, with its true dynamic viscosity, the true K and the true forces. This long clock is set so that
 * the least drag is σ = 0.2 a step, where inertia is still negligible.
 */
import { tensionLimit } from "../../solver/model.js";
import type { Problem } from "../../solver/problem.js";
import { latticeNumbers } from "./lattice-numbers.js";

export interface Clock {
  readonly timeStep: number;
  /** The inertia over the true density: 1 on the true clock. */
  readonly heaviness: number;
  readonly leastViscosity?: number;
}

const LEAST_DRAG = 0.2;
/** Times the least porosity. A front is slow by a third of that share. */
const DENSITY_DIFFERENCE = 0.01;
const [SPEED, LATTICE_VISCOSITY, DIFFUSIVITY, HARDENING_RATE, LEAST_STEPS] = [0.05, 1 / 6, 0.1, 0.005, 1000];
/** With the true K, τ⁺ is all but ½, and flow leaks at fronts and at jumps of K. This floor damps that, and vanishes under refinement. */
const VISCOSITY_FLOOR = 0.02 * LEAST_DRAG;

/** `problem` is in cells and seconds, as if the step were 1 s. */
export function chooseClock(problem: Problem, given: { duration?: number; timeStep?: number }): Clock {
  const { viscosity, surfaceTension = 0, solute, hardening, liquid, model } = problem;
  const numbers = latticeNumbers(problem);
  const [latticeViscosity, tension] = [(numbers.tau[1] - 0.5) / 3, liquid ? surfaceTension : 0];
  const allowedDifference = DENSITY_DIFFERENCE * numbers.porosity[0];
  const resolving = Math.min(
    SPEED / numbers.speed,
    DIFFUSIVITY / (solute?.diffusivity ?? 0),
    HARDENING_RATE / (hardening?.alpha ?? 0),
    (given.duration ?? Number.POSITIVE_INFINITY) / LEAST_STEPS,
    // Half of the limit on γ/ν. That ratio grows with the step on either clock.
    (0.5 * (model === "paper" ? 1 : 2) * viscosity) / tension,
  );
  /** A whole number of steps fills the duration. */
  const fitted = (step: number): number =>
    given.timeStep ?? (given.duration ? given.duration / Math.ceil(given.duration / step - 1e-6) : step);
  const strongestTension = 0.5 * tensionLimit({ model, viscosity: 1 });
  const trueStep = Math.min(
    resolving,
    LATTICE_VISCOSITY / latticeViscosity,
    Math.sqrt(allowedDifference / numbers.densityDifference),
    Math.sqrt(strongestTension / tension),
  );

  // Viscosity and drag scale with step/heaviness, and pressures with step²/heaviness.
  const lightStep = Math.min(LEAST_DRAG / numbers.drag[0], LATTICE_VISCOSITY / latticeViscosity);
  const longStep = Math.min(resolving, allowedDifference / (numbers.densityDifference * lightStep));
  if (!numbers.isMediumInControl || !Number.isFinite(longStep) || numbers.drag[0] * trueStep <= LEAST_DRAG)
    return { timeStep: fitted(trueStep), heaviness: 1 };
  const timeStep = fitted(longStep);
  return {
    timeStep,
    heaviness: Math.max(1, timeStep / lightStep),
    leastViscosity: liquid || typeof problem.medium === "function" ? VISCOSITY_FLOOR : undefined,
  };
}
