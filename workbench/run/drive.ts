/** A run as users make it: with a clock of either kind, observers, progress, and a way to break it off. */

import { setImmediate } from "node:timers/promises";
import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { type Outcome, runUntil } from "../../solver/running/run.js";
import { nextMultiple, type Stop, startWatch } from "../../solver/running/watch.js";
import type { Simulation } from "../../solver/simulation.js";
import type { Clock } from "../case/settling-clock.js";
import { checkKeys, checkSpelling } from "../formats/spelling.js";
import { endRung, hasStalled, startSweeping, type Watch } from "./settle.js";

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

export async function run(simulation: Simulation, stop: Stop, options: RunOptions = {}): Promise<Outcome> {
  checkKeys(stop, "The stop", STOP_KEYS);
  checkSpelling(options, "The options", RUN_KEYS);
  const { observers = [], onProgress, signal, clock } = options;
  const watch: Watch = options.watch ?? startWatch(simulation);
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

  if (clock?.kind === "settling") watch.sweeping ??= startSweeping(simulation, clock, watch);
  const { sweeping } = watch;
  let sights: number[] = [];
  return runUntil(simulation, stop, watch, {
    clock: clock?.kind === "adaptive" ? clock : undefined,
    overrule(reason) {
      const hasGivenUp = sweeping && hasStalled(sweeping, watch.checked.step);
      if (hasGivenUp && (reason === undefined || reason === "steps" || reason === "time")) return "unsettled";
      return reason ?? (isAborted ? "aborted" : undefined);
    },
    advanceTo(step) {
      sights = observers.map((observer) => nextSight(simulation, observer));
      return advanceTo(Math.min(step, ...sights));
    },
    check(usual) {
      if (clock?.kind === "settling" && sweeping?.way) endRung(simulation, clock, watch, sweeping, stop.steady ?? 0);
      else usual();
    },
    see(fields) {
      for (const [k, observer] of observers.entries()) if (fields.step === sights[k]) observer.observe(fields);
    },
  });
}
