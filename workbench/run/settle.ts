/**
 * A steady, saturated flow through media, where time has no meaning. At any one viscosity some part of it is very slow:
 * pressure creeps through a tight medium, or open fluid is all but inviscid. But without the convective term the steady
 * state is the same at every viscosity (rescale.ts), so ν is swept up and down a ladder, and each part settles on its own
 * rung. Ratios above 2, fewer steps on a rung, or convection within the sweep make it diverge. Where the true Reynolds
 * number matters, the run then goes on at one viscosity, with convection.
 */

import { power } from "../../solver/kernel/portable.js";
import { readChange } from "../../solver/running/steadiness.js";
import { nextMultiple, type Watch as PlainWatch } from "../../solver/running/watch.js";
import type { Simulation } from "../../solver/simulation.js";
import { isDamped, type SettlingClock } from "../case/settling-clock.js";
import { averageWith, copyPopulations, type Populations, regear } from "./rescale.js";

export type Sweeping = {
  /** The step at which the rung ends; after the sweep, that by which the flow should have settled. */
  due: number;
  /** An earlier step of the rung, which the last is averaged with; the last itself where nothing is damped. */
  midway: number;
  rung: number;
  /** +1, −1, or 0 once the sweep is over. */
  way: number;
  /** The relative change between the last two tops. */
  change: number;
  /** The least of those so far, and how many tops in a row have not bettered it. */
  least: number;
  stalls: number;
};

/** `midway` is the state at that step of a sweep that is damped. */
export type Watch = PlainWatch & { sweeping?: Sweeping; midway?: Populations };

/** Below this Reynolds number inertia changes a flow by less than about 0.1 %. */
const CREEPING = 0.2;
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;
const [SPEED, MOST_STALLS] = [0.05, 8];

function climb(simulation: Simulation, clock: SettlingClock, state: Sweeping, rung: number): void {
  regear(simulation, simulation.domain.parameters.viscosity * power(2, rung), 0);
  // A wave whose period divides the span is not damped, so the span differs from rung to rung.
  const share = 0.1 + 0.4 * (((simulation.time / clock.stepsOnRung) * GOLDEN_SECTION) % 1);
  const due = simulation.time + clock.stepsOnRung;
  const span = isDamped(simulation.domain.openings) ? 2 * Math.round((share * clock.stepsOnRung) / 2) : 0;
  Object.assign(state, { rung, due, midway: due - span });
}

/** Whether it is no use going on: the precision is spent, or the flow has no steady state. */
export const hasStalled = ({ way, stalls, due }: Sweeping, step: number): boolean =>
  way === 0 ? step > due : stalls > MOST_STALLS;

export function startSweeping(simulation: Simulation, clock: SettlingClock, watch: Watch): Sweeping {
  const state = { due: 0, midway: 0, rung: 0, way: 1, change: 0, least: Number.MAX_VALUE, stalls: 0 };
  climb(simulation, clock, state, clock.rungs[0]);
  watch.nextCheck = state.midway;
  if (isDamped(simulation.domain.openings)) watch.midway = copyPopulations(simulation.layout.grid, simulation.domain);
  return state;
}

/**
 * Ends a rung. At a top, `changeSinceLastTop` is asked for, and the estimate of the change still to come is returned.
 * Once that is within the tolerance the flow stays as it is, unless inertia matters.
 */
function sweep(
  simulation: Simulation,
  clock: SettlingClock,
  state: Sweeping,
  tolerance: number,
  changeSinceLastTop: () => number,
): number {
  const [lowest, highest] = clock.rungs;
  let remaining = Number.POSITIVE_INFINITY;
  if (state.rung === highest) {
    const change = changeSinceLastTop();
    if (change < state.change || change === 0) remaining = change * Math.max(1, change / (state.change - change) || 0);
    state.stalls = change < 0.95 * state.least ? 0 : state.stalls + 1;
    if (state.stalls === 0 && state.change > 0) state.least = change;
    state.change = change;
  }
  if (remaining > tolerance) {
    if (state.rung === highest || state.rung === lowest) state.way = state.rung === highest ? -1 : 1;
    climb(simulation, clock, state, Math.max(lowest, state.rung + state.way));
    return remaining;
  }
  const { viscosity } = simulation.domain.parameters;
  const cellReynolds = (clock.lightness * simulation.survey().topSpeed) / viscosity;
  state.way = 0;
  if (cellReynolds * clock.width < CREEPING) return remaining;
  const last = Math.min(1 / 6, simulation.gearbox.gear.viscosity, SPEED / cellReynolds);
  state.due = simulation.time + Math.ceil(50 * (clock.stepsOnRung + (clock.width * clock.width) / last));
  regear(simulation, last, clock.lightness * power(last / viscosity, 2));
  return Number.POSITIVE_INFINITY;
}

/** On a ladder only the tops are compared, and the last of them is the last good state. */
export function endRung(
  simulation: Simulation,
  clock: SettlingClock,
  watch: Watch,
  state: Sweeping,
  tolerance: number,
): void {
  const { layout, domain, time } = simulation;
  if (time < state.due) {
    [watch.midway, watch.nextCheck] = [copyPopulations(layout.grid, domain), state.due];
    return;
  }
  if (watch.midway && state.rung < clock.rungs[1]) averageWith(watch.midway, layout.grid, domain);
  const remaining = sweep(simulation, clock, state, tolerance, () => {
    const { rate } = readChange(watch.latest, watch.checked, [], tolerance, domain.precision);
    const steps = watch.latest.step - watch.checked.step;
    watch.checked = watch.latest.copy(watch.checked);
    return rate * steps;
  });
  if (remaining < Number.POSITIVE_INFINITY || state.way === 0) watch.remaining = remaining;
  watch.nextCheck = state.way === 0 ? nextMultiple(simulation.time + clock.stepsOnRung, 100) : state.midway;
}
