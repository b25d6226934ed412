/** Steps a simulation until a stopping rule holds, and watches it on the way. */

import { setImmediate } from "node:timers/promises";
import type { Fields } from "../fields.js";
import type { Precision } from "../kernel/arena.js";
import { gather } from "../kernel/ranks.js";
import type { Simulation } from "../simulation.js";
import { type Divergence, diagnose, survey } from "./stability.js";
import { type Reading, ROUND_OFF, readChange, remainingChange } from "./steadiness.js";

/** The first that is reached ends the run. */
export interface Stop {
  readonly steps?: number;
  /** The estimated relative change that may still be to come. */
  readonly steady?: number;
  /** The net mass that may flow in. */
  readonly supply?: number;
}

/** "round-off": nothing changes any more, but the precision cannot vouch for the tolerance that was asked for. */
export type StopReason = "steps" | "steady" | "used up" | "round-off" | "aborted" | "diverged";

export interface Progress {
  readonly step: number;
  /** The step at which the run is expected to end, where that can be told. */
  readonly expectedSteps?: number;
  /** The estimated relative change still to come, in a run that stops on steadiness. */
  readonly remaining?: number;
}

export interface Observer {
  readonly every: number;
  /** The fields are valid during the call. */
  observe(fields: Fields): void;
}

/** What a run has seen so far. A checkpoint holds it, so that a resumed run stops where an unbroken one would. */
export interface Watch {
  /** The newest sample, and the one at the last check. */
  latest: Fields;
  checked: Fields;
  nextCheck: number;
  readings: Reading[];
  remaining: number;
  /** Spent on stepping, without the checks and the observers. */
  seconds: number;
}

export interface RunOptions {
  readonly watch?: Watch;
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

/** Steps between checks: fewer at the start and near the sound speed, where a run can blow up in a few dozen. */
const [CALM, WARY] = [100, 10];
const MILLISECONDS_BETWEEN_YIELDS = 50;

const nextMultiple = (step: number, every: number): number => (Math.floor(step / every) + 1) * every;

/** Extrapolates the decay of the remaining change down to the tolerance. */
function expectedSteps(stop: Stop, readings: readonly Reading[], remaining: number): number | undefined {
  const [earlier, last] = [readings[Math.floor(readings.length * 0.75)], readings.at(-1)];
  if (stop.steady === undefined || !last) return stop.steps;
  const decay = Math.log(earlier.rate / last.rate) / (last.step - earlier.step);
  const end = Math.ceil(last.step + Math.log(remaining / stop.steady) / decay);
  return decay > 0 && Number.isFinite(end) ? Math.min(end, stop.steps ?? end) : stop.steps;
}

const inflowOf = ({ flowed }: Fields): number => flowed.in - flowed.out;

/** Half of the steps that the supply would last at its recent rate, so that the checks close in on its end. */
function stepsUntilUsedUp({ supply }: Stop, now: Fields, before: Fields): number {
  const rate = (inflowOf(now) - inflowOf(before)) / (now.step - before.step);
  return supply !== undefined && rate > 0 ? Math.max(1, Math.floor((supply - inflowOf(now)) / rate / 2)) : CALM;
}

export function startWatch(simulation: Simulation): Watch {
  const latest = simulation.advance(0);
  return {
    latest,
    checked: latest.copy(),
    nextCheck: nextMultiple(latest.step, WARY),
    readings: [],
    remaining: Number.POSITIVE_INFINITY,
    seconds: 0,
  };
}

function check(watch: Watch, stop: Stop, precision: Precision, isNearSoundSpeed: boolean): void {
  const { latest, checked, readings } = watch;
  if (stop.steady !== undefined && latest.step > CALM) {
    readings.push(readChange(latest, checked, readings, stop.steady, precision));
    watch.remaining = remainingChange(readings);
  }
  const regular = nextMultiple(latest.step, latest.step < CALM || isNearSoundSpeed ? WARY : CALM);
  watch.nextCheck = Math.min(regular, latest.step + stepsUntilUsedUp(stop, latest, checked));
  watch.checked = latest.copy(checked);
}

function reasonToStop(
  { latest, checked, remaining }: Watch,
  { steps, steady, supply }: Stop,
  precision: Precision,
): StopReason | undefined {
  if (supply !== undefined && inflowOf(checked) >= supply) return "used up";
  if (steady !== undefined && remaining <= steady)
    return precision === "f32" && remaining === 0 && steady < 100 * ROUND_OFF.f32 ? "round-off" : "steady";
  return steps !== undefined && latest.step >= steps ? "steps" : undefined;
}

export async function run(simulation: Simulation, stop: Stop, options: RunOptions = {}): Promise<Outcome> {
  const { observers = [], onProgress, signal, watch = startWatch(simulation) } = options;
  const { precision, parameters } = simulation.domain;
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
        const { readings, remaining } = watch;
        onProgress?.({
          step: simulation.time,
          expectedSteps: expectedSteps(stop, readings, remaining),
          remaining: stop.steady && remaining,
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

  for (;;) {
    const reason = reasonToStop(watch, stop, precision) ?? (isAborted ? "aborted" : undefined);
    if (reason) return { fields: watch.latest, reason, seconds: watch.seconds };
    const due = observers.map(({ every }) => nextMultiple(simulation.time, every));
    const fields = await advanceTo(Math.min(stop.steps ?? Number.POSITIVE_INFINITY, watch.nextCheck, ...due));
    const { unsound, fast } = survey(fields);
    if (unsound > 0)
      return {
        fields: watch.checked,
        reason: "diverged",
        seconds: watch.seconds,
        divergence: diagnose(fields, watch.checked, parameters.viscosity),
      };
    watch.latest = fields;
    if (fields.step === watch.nextCheck) check(watch, stop, precision, fast > 0);
    for (const observer of observers) if (fields.step % observer.every === 0) observer.observe(fields);
  }
}
