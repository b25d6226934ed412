import type { Problem } from "../../solver/problem.js";
import type { Stop } from "../../solver/running/watch.js";
import type { LatticeNumbers } from "./lattice-numbers.js";
import type { Timing } from "./scales.js";
import type { Terrain } from "./terrain.js";

/** By subject, so that what a run then measures takes the place of what was foreseen. A false entry is no warning. */
export type Warnings = Record<string, string | false | undefined>;

export interface Subject {
  readonly problem: Problem;
  readonly terrain: Terrain;
  readonly numbers: LatticeNumbers;
  readonly stop: Stop;
  readonly timing?: Timing;
  /** The faces that are given a flow rate. */
  readonly flowRates: readonly string[];
  /** One atmosphere, in SI. */
  readonly atmosphere?: number;
}

export const rounded = (value: number): number => Number(value.toPrecision(3));
export const percent = (share: number): string => `${Number((100 * share).toPrecision(2))} %`;
