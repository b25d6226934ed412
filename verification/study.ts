/** What a study is: a claim, an oracle that does not depend on the solver, some runs, and gates. */
import type { Slice } from "../workbench/run/slice.js";
import type { Lab } from "./lab.js";

/** Each level runs all that the levels before it run. */
export const LEVELS = ["quick", "default", "full"] as const;
export type Level = (typeof LEVELS)[number];

export interface Study {
  readonly title: string;
  readonly claim: string;
  readonly oracle: string;
  readonly method: string;
  /** The numbers of the paper's equations that it tests. Only studies that have some are tried on seeded faults. */
  readonly equations?: readonly number[];
  /** False leaves it out of `verify --quick`, unless it is named. */
  readonly inQuick?: boolean;
  /** Roughly how long the default level takes on one core. Long studies are started first. */
  readonly seconds?: number;
  /** True runs it after the others, with the machine to itself. */
  readonly alone?: boolean;
  run(lab: Lab): Promise<void> | void;
}

export function defineStudy(study: Study): Study {
  return study;
}

export interface Series {
  readonly label: string;
  /** [x, y], and for a band [x, y, low, high]. */
  readonly points: readonly (readonly number[])[];
  /** Points by default. */
  readonly style?: "points" | "line" | "dashed" | "joined" | "band";
  /** Series with the same number share a colour. By default each has its own. */
  readonly colour?: number;
}

export interface PlotAxis {
  readonly label: string;
  readonly log?: boolean;
  readonly range?: readonly [number, number];
}

export interface Figure {
  /** Becomes part of the names of its files. */
  readonly name: string;
  readonly caption: string;
  readonly x: PlotAxis;
  readonly y: PlotAxis;
  readonly series: readonly Series[];
  /** Reference slopes for a log-log plot. */
  readonly slopes?: readonly number[];
  /** Draws both axes to the same scale. */
  readonly square?: boolean;
}

/** Frames that share one colour scale. Without `quantity` they show the liquid over the medium. */
export interface Picture {
  readonly caption: string;
  readonly quantity?: string;
  readonly frames: readonly { readonly label: string; readonly slice: Slice }[];
}
