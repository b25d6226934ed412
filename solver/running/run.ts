/** Steps a simulation until a stopping rule holds, and watches it on the way. */

import { setImmediate } from "node:timers/promises";
import { checkKeys, checkSpelling } from "../errors.js";
import type { Fields } from "../fields.js";
import { gather } from "../kernel/ranks.js";
import type { Simulation } from "../simulation.js";
import { startSteering, steer } from "./clock.js";
import { averageWith, copyPopulations } from "./rescale.js";
import { isDamped, type SettlingClock, type Sweeping, startSweeping, sweep } from "./settle.js";
import { type Divergence, diagnose, isSound } from "./stability.js";
import { readChange } from "./steadiness.js";
import type { Clock, Stop, StopReason, Watch } from "./watch.js";
import { check, nextMultiple, reasonToStop, startWatch } from "./watch.js";

export interface Progress {
  readonly step: number;
  /** In the problem's units. */
  readonly time?: number;
  /** The step at which the run is expected to end, where that can be told. */
  readonly expectedSteps?: number;
  /** The estimated relative change still to come, in a run that stops on steadiness. */
  readonly remaining?: number;
}

export interface Observer {
  /** It sees every step that is a multiple of `every`, and the first to reach each multiple of the time `interval`. */
  readonly every: number;
  readonly interval?: number;
  /** The fields are valid during the call. */
  observe(fields: Fields): void;
}

export interface RunOptions {
  readonly watch?: Watch;
  /** Without one, every step takes one unit of time. */
  readonly clock?: Clock;
  readonly observers?: readonly Observer[];
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}

export interface Outcome {
  /** After a divergence, the fields at the last check that they passed. */
  readonly fields: Fields;
  readonly reason: StopReason;
  readonly divergence?: Divergence;
  readonly seconds: number;
}

const STOP_KEYS = ["steps", "time", "steady", "supply", "supplyFrom", "filled"] as const;
const RUN_KEYS = ["watch", "clock", "observers", "onProgress", "signal"] as const;
const MILLISECONDS_BETWEEN_YIELDS = 50;
const NEVER = Number.POSITIVE_INFINITY;

/** Extrapolates the decay of the remaining change down to the tolerance. */
function expectedSteps({ gearbox }: Simulation, stop: Stop, { readings, remaining }: Watch): number | undefined {
  const [earlier, last] = [readings[Math.floor(readings.length * 0.75)], readings.at(-1)];
  const decay = last && stop.steady ? Math.log(earlier.rate / last.rate) / (last.step - earlier.step) : 0;
  const steady = decay > 0 ? Math.ceil((last?.step ?? 0) + Math.log(remaining / (stop.steady ?? 1)) / decay) : NEVER;
  const end = Math.min(steady, stop.steps ?? NEVER, gearbox.stepAt(stop.time ?? NEVER));
  return Number.isFinite(end) ? end : undefined;
}

function nextSight({ gearbox, time: step }: Simulation, { every, interval }: Observer): number {
  const byTime = interval && gearbox.stepAt(nextMultiple(gearbox.timeAt(step + 1e-5), interval));
  return Math.min(nextMultiple(step, every), byTime || NEVER);
}

/** On a ladder only the tops are compared, and the last of them is the last good state. */
function endRung(simulation: Simulation, clock: SettlingClock, watch: Watch, state: Sweeping, tolerance: number): void {
  const { layout, domain, time } = simulation;
  if (time < state.due) {
    [watch.midway, watch.nextCheck] = [copyPopulations(layout.grid, domain), state.due];
    return;
  }
  if (watch.midway && state.rung < clock.rungs[1]) averageWith(watch.midway, layout.grid, domain);
  const remaining = sweep(simulation, clock, state, tolerance, () => {
    const { rate } = readChange(watch.latest, watch.checked, [], tolerance, simulation.domain);
    const steps = watch.latest.step - watch.checked.step;
    watch.checked = watch.latest.copy(watch.checked);
    return rate * steps;
  });
  if (remaining < NEVER || state.way === 0) watch.remaining = remaining;
  watch.nextCheck = state.way === 0 ? nextMultiple(simulation.time + clock.stepsOnRung, 100) : state.midway;
}

export async function run(simulation: Simulation, stop: Stop, options: RunOptions = {}): Promise<Outcome> {
  checkKeys(stop, "The stop", STOP_KEYS);
  checkSpelling(options, "The options", RUN_KEYS);
  const { observers = [], onProgress, signal, clock, watch = startWatch(simulation) } = options;
  let [yielded, chunk, isAborted] = [performance.now(), 2, false];

  /** Comes up for air now and then, so that signals and progress bars work on grids of any size. */
  async function advanceTo(target: number): Promise<Fields> {
    for (;;) {
      const began = performance.now();
      const arrives = isAborted || target - simulation.time <= chunk;
      const arrived = arrives ? simulation.advance(isAborted ? 1 : target - simulation.time) : undefined;
      if (!arrives) simulation.step(chunk);
      const now = performance.now();
      watch.seconds += (now - began) / 1000;
      if (now - yielded > MILLISECONDS_BETWEEN_YIELDS) {
        onProgress?.({
          step: simulation.time,
          time: simulation.gearbox.timeAt(simulation.time),
          expectedSteps: expectedSteps(simulation, stop, watch),
          remaining: stop.steady && watch.remaining,
        });
        await setImmediate();
        yielded = performance.now();
      }
      // Ranks must break off, and size their portions, alike.
      const views = gather(simulation.layout.grid.ranks, [
        Boolean(signal?.aborted),
        arrives || (now - began > MILLISECONDS_BETWEEN_YIELDS && chunk >= simulation.domain.stepsPerPass),
      ]);
      isAborted = views.some(([aborted]) => aborted);
      if (!views.some(([, isLongEnough]) => isLongEnough)) chunk *= 2;
      if (arrived) return arrived;
    }
  }

  if (clock?.kind === "adaptive") watch.steering ??= startSteering(clock, simulation.survey());
  if (clock?.kind === "settling" && !watch.sweeping) {
    watch.sweeping = startSweeping(simulation, clock);
    watch.nextCheck = watch.sweeping.midway;
    if (isDamped(simulation.domain.openings)) watch.midway = copyPopulations(simulation.layout.grid, simulation.domain);
  }
  const { steering, sweeping } = watch;
  for (;;) {
    const reason = reasonToStop(watch, stop, simulation) ?? (isAborted ? "aborted" : undefined);
    if (reason) return { fields: watch.latest, reason, seconds: watch.seconds };
    if (clock?.kind === "adaptive" && steering && simulation.time >= steering.due)
      steer(simulation, clock, steering, watch.latest, stop.time);
    const sights = observers.map((observer) => nextSight(simulation, observer));
    const ends = [stop.steps ?? NEVER, simulation.gearbox.stepAt(stop.time ?? NEVER), steering?.due ?? NEVER];
    const fields = await advanceTo(Math.min(watch.nextCheck, ...ends, ...sights));
    const survey = simulation.survey();
    if (!isSound(simulation, survey))
      return {
        fields: watch.checked,
        reason: "diverged",
        seconds: watch.seconds,
        divergence: diagnose(fields, watch.checked, simulation.gearbox.gear),
      };
    watch.latest = fields;
    if (fields.step === watch.nextCheck) {
      if (clock?.kind === "settling" && sweeping?.way) endRung(simulation, clock, watch, sweeping, stop.steady ?? 0);
      else check(watch, simulation, stop, survey);
    }
    for (const [k, observer] of observers.entries()) if (fields.step === sights[k]) observer.observe(fields);
  }
}
