/** What a study draws. reports/ turns it into pictures. */
import type { Slice } from "../workbench/run/slice.js";
import { demand } from "./misuse.js";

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
  /** Labels in place of numbers, each at its position. */
  readonly ticks?: readonly (readonly [number, string])[];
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

const STYLES = ["points", "line", "dashed", "joined", "band"];

export function checkFigure(figure: Figure): void {
  const form = "Write { name, caption, x: { label }, y: { label }, series: [{ label, points: [[x, y], …] }] }";
  const check = (holds: boolean, what: string, given: unknown, remedy = form): void =>
    demand(holds, "lab.figure", what, given, remedy);
  check(typeof figure?.name === "string", "the name", figure?.name);
  for (const axis of ["x", "y"] as const) check(typeof figure[axis]?.label === "string", axis, figure[axis]);
  check(Array.isArray(figure.series), "series", figure.series);
  for (const { label, points, style = "points" } of figure.series) {
    check(typeof label === "string", "a label", label);
    check(Array.isArray(points) && points.every(Array.isArray), `the list of points of "${label}"`, points);
    check(STYLES.includes(style), "a style", style, `Give one of ${STYLES.join(", ")}`);
  }
}
