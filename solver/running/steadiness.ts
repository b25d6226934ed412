/**
 * Decides when a run is steady, from an estimate of the change that is still to come.
 *
 * A field that changes by u a step, with u decaying at the rate λ, has u/λ left to go. λ is the slowest of the rates
 * over the last four windows, and 1/λ is never taken as less than the time so far. A slow transient has a small u but
 * also a small λ, and so does not pass. A free surface has a second way to be steady: see rest.ts.
 */

import type { Fields, Sample } from "../fields.js";
import type { Precision } from "../kernel/arena.js";

export interface Reading {
  readonly step: number;
  /** The largest relative change per step among the fields; 0 where all is within round-off. */
  readonly rate: number;
  /** The norm of the velocity. */
  readonly speed: number;
  readonly shape?: readonly number[];
}

const WINDOWS = 4;
export const ROUND_OFF: Record<Precision, number> = { f64: 64 * 2 ** -53, f32: 16 * 2 ** -24 };

function norms(now: Fields, before: Fields, names: readonly (keyof Sample)[]): { size: number; change: number } {
  const norm = (less: number): number => {
    const squares = now.sumOfLayers((from, to) => {
      let total = 0;
      for (const name of names) {
        const [a, b] = [now.sample[name], before.sample[name]];
        for (let cell = from; a && b && cell < to; cell++)
          total += (a[cell] - less * b[cell]) * (a[cell] - less * b[cell]);
      }
      return total;
    });
    return Math.sqrt(squares);
  };
  return { size: norm(0), change: norm(1) };
}

export function remainingChange(readings: readonly Pick<Reading, "step" | "rate">[]): number {
  const width = Math.max(1, Math.floor(readings.length / 16));
  if (readings.length < WINDOWS * width) return Number.POSITIVE_INFINITY;
  // The greatest rate in a window is the envelope of an oscillating decay.
  const windows = Array.from({ length: WINDOWS }, (_, back) => {
    const window = readings.slice(readings.length - (back + 1) * width, readings.length - back * width);
    return { step: window[width - 1].step, rate: window.reduce((most, { rate }) => Math.max(most, rate), 0) };
  });
  if (windows[0].rate === 0 && windows[1].rate === 0) return 0;
  const decays = windows
    .slice(1)
    .map((earlier, k) => Math.log(earlier.rate / windows[k].rate) / (windows[k].step - earlier.step));
  const slowest = Math.min(...decays);
  if (!(slowest > 0 && windows[0].rate > 0)) return Number.POSITIVE_INFINITY;
  return windows[0].rate * Math.max(1 / slowest, windows[0].step);
}

export function readChange(now: Fields, before: Fields, earlier: Reading[], tolerance: number, at: Precision): Reading {
  const velocity = norms(now, before, ["vx", "vy", "vz"]);
  const density = norms(now, before, ["excessDensity"]);
  // A flow that comes to rest has no size of its own to be measured against, and neither has a pressure that is nil.
  const peak = earlier.reduce((most, { speed }) => Math.max(most, speed), velocity.size);
  const speed = Math.max(velocity.size, tolerance * peak);
  const noise = ROUND_OFF[at] * Math.max(speed, density.size);
  const relative = (change: number, size: number): number => (change <= noise ? 0 : change / size);
  const scalars = (["fill", "concentration"] as const).map((name) => norms(now, before, [name]));
  const change = Math.max(
    ...scalars.map(({ change, size }) => (change <= ROUND_OFF[at] * size ? 0 : change / size)),
    relative(velocity.change, speed),
    relative(density.change, Math.max(density.size, speed)),
  );
  return { step: now.step, rate: change / (now.step - before.step), speed: velocity.size };
}
