/** What a study draws. reports/ turns it into pictures. */
import type { Slice } from "../workbench/run/slice.js";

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
  /** True also shows it on the report's first screen, which has room for a few. */
  readonly headline?: boolean;
}

/** Frames that share one colour scale. Without `quantity` they show the liquid over the medium. */
export interface Picture {
  readonly caption: string;
  readonly quantity?: string;
  readonly frames: readonly { readonly label: string; readonly slice: Slice }[];
}
