/** Steps a simulation until a stopping rule holds, and watches it on the way. */
import { setImmediate } from "node:timers/promises";
import type { Fields } from "./fields.js";
import type { Simulation } from "./simulation.js";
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

export interface RunOptions {
  readonly observers?: readonly Observer[];
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}

export interface Outcome {
  /** After a divergence, the fields at the last check that they passed. */
  readonly fields: Fields;
  readonly reason: StopReason;
  readonly divergence?: Divergence;
  /** Spent on stepping and checking, without the observers. */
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

export async function run(simulation: Simulation, stop: Stop, options: RunOptions = {}): Promise<Outcome> {
  const { observers = [], onProgress, signal } = options;
  const { precision, parameters } = simulation.domain;
  const lastStep = stop.steps ?? Number.POSITIVE_INFINITY;
  const readings: Reading[] = [];
  let fields = simulation.advance(0);
  let checked = fields.copy();
  let nextCheck = nextMultiple(simulation.time, WARY);
  let remaining = Number.POSITIVE_INFINITY;
  let [milliseconds, yielded, chunk] = [0, performance.now(), 2];
  const outcome = (reason: StopReason): Outcome => ({ fields, reason, seconds: milliseconds / 1000 });

  /** Comes up for air now and then, so that signals and progress bars work on grids of any size. */
  async function advanceTo(target: number): Promise<Fields> {
    for (;;) {
      const began = performance.now();
      const arrives = signal?.aborted || target - simulation.time <= chunk;
      const arrived = arrives ? simulation.advance(signal?.aborted ? 1 : target - simulation.time) : undefined;
      if (!arrives) simulation.step(chunk);
      const now = performance.now();
      milliseconds += now - began;
      if (!arrives && now - began < MILLISECONDS_BETWEEN_YIELDS) chunk *= 2;
      if (now - yielded > MILLISECONDS_BETWEEN_YIELDS) {
        const steadiness = stop.steady === undefined ? {} : { remaining };
        onProgress?.({ step: simulation.time, expectedSteps: expectedSteps(stop, readings, remaining), ...steadiness });
        await setImmediate();
        yielded = performance.now();
      }
      if (arrived) return arrived;
    }
  }

  while (simulation.time < lastStep) {
    if (signal?.aborted) return outcome("aborted");
    fields = await advanceTo(
      Math.min(lastStep, nextCheck, ...observers.map(({ every }) => nextMultiple(simulation.time, every))),
    );
    const { unsound, fast } = survey(fields);
    if (unsound > 0) {
      return { ...outcome("diverged"), fields: checked, divergence: diagnose(fields, checked, parameters.viscosity) };
    }
    if (fields.step === nextCheck) {
      if (stop.steady !== undefined && fields.step > CALM) {
        readings.push(readChange(fields, checked, readings, stop.steady, precision));
        remaining = remainingChange(readings);
      }
      const untilUsedUp = stepsUntilUsedUp(stop, fields, checked);
      checked = fields.copy(checked);
      nextCheck = Math.min(
        nextMultiple(fields.step, fields.step < CALM || fast > 0 ? WARY : CALM),
        fields.step + untilUsedUp,
      );
    }
    for (const observer of observers) if (fields.step % observer.every === 0) observer.observe(fields);
    if (fields.step === checked.step && stop.supply !== undefined && inflowOf(fields) >= stop.supply)
      return outcome("used up");
    if (stop.steady !== undefined && remaining <= stop.steady) {
      const isLimitedByPrecision = remaining === 0 && stop.steady < 100 * ROUND_OFF[precision];
      return outcome(isLimitedByPrecision && precision === "f32" ? "round-off" : "steady");
    }
  }
  return outcome("steps");
}
