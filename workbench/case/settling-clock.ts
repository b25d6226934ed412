/** The ladder of viscosities on which a steady, saturated flow through media is found: see run/settle.ts. */

import { log } from "../../solver/kernel/portable.js";
import type { Problem } from "../../solver/problem.js";
import type { AdaptiveClock } from "../../solver/running/clock.js";
import type { Opening } from "../../solver/state/openings.js";

export interface SettlingClock {
  readonly kind: "settling";
  /** The lowest and the highest rung, as powers of two times the problem's viscosity. */
  readonly rungs: readonly [number, number];
  readonly stepsOnRung: number;
  /** The true density over the inertia, at steps of length 1; and the width that the Reynolds number is taken with. */
  readonly lightness: number;
  readonly width: number;
}

export type Clock = AdaptiveClock | SettlingClock;

const LEAST_STEPS = 40;

/**
 * `permeability` spans the media, in cells². `width` is that of the open fluid, or 0 if there is none. With the default
 * `lightness` the flow is taken to creep.
 */
export function settlingClock(
  { cells, viscosity }: Pick<Problem, "cells" | "viscosity">,
  permeability: readonly [number, number],
  width: number,
  lightness = 0,
): SettlingClock {
  const longest = Math.max(...cells);
  const top = Math.max(1 / 6, Math.min(2, width / 24));
  const bottom = Math.min(top, Math.min(0.2, 4 / longest) * permeability[0]);
  const rungOf = (value: number): number => Math.round(log(value / viscosity) / Math.LN2);
  const stepsOnRung = Math.max(LEAST_STEPS, 4 * longest);
  return {
    kind: "settling",
    rungs: [rungOf(bottom), rungOf(top)],
    stepsOnRung,
    lightness,
    width: width || Math.sqrt(permeability[1]),
  };
}

/**
 * Each change of ν pumps sound waves, as one pumps a swing. Behind a set inflow they grow from sweep to sweep, so there a
 * rung ends with an average over two of its steps. That takes a second copy of the populations.
 */
export const isDamped = (openings: readonly Opening[]): boolean => openings.some(({ kind }) => kind === "inflow");
