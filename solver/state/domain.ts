/** The domain is what the stages see of a simulation: its memory and its numbers, with no coordinates. It can be sent to a worker. */

import { type Arena, bytesPer, CACHE_LINE, type Precision, roundUp } from "../kernel/arena.js";
import type { Parameters } from "../kernel/evaluate.js";
import { type BackendName, FRAME_BYTES } from "../kernel/kernel.js";
import type { Strips } from "../kernel/slabs.js";
import type { Axis } from "../lattice.js";
import type { Physics } from "../model.js";
import type { Hardening } from "../problem.js";
import { declare, populationSet, table } from "./arrays.js";
import type { Opening } from "./openings.js";

export interface Domain {
  readonly arena: Arena;
  readonly backend: BackendName;
  readonly precision: Precision;
  readonly physics: Physics;
  readonly parameters: Parameters;
  readonly hardening?: Hardening;
  readonly openings: readonly Opening[];
  /** The axes along which anything can vary; and those with the axes of one cell that are not periodic. */
  readonly resolvedAxes: readonly Axis[];
  readonly realAxes: readonly Axis[];
  readonly layerStart: Int32Array;
  /** Whether the last layer is linked to the first. */
  readonly wraps: boolean;
  readonly hasGhosts: boolean;
  /** Which layer of the whole grid the first one here is. */
  readonly layerOffset: number;
  /** The length of one direction's array of populations. */
  readonly stride: number;
  readonly stepsPerPass: number;
  readonly strips?: Strips;
}

export const KERNELS_PER_THREAD = 3;

export const CORE = declare({
  frames: table("u8", ({ threads }) => threads * KERNELS_PER_THREAD * FRAME_BYTES),
  f: populationSet,
  /** A copy of `layerStart`, for compiled code. */
  firstCells: table("i32", ({ layers }) => layers + 1),
  /** For each layer, the distinct layers that it can be linked to, in the order before, itself, after; else −1. */
  around: table("i32", ({ layers }) => 3 * layers),
  /** The kernels' lists of work for even and for odd steps, and where each strip of each layer starts in them. */
  work: table("i32", ({ work }) => work),
  workStart: table("i32", ({ layers, strips }) => 2 * layers * strips + 1),
});

/** Three cache lines past a whole number of pages, so that the 19 arrays start in different cache sets. */
export function strideFor(cellCount: number, precision: Precision): number {
  return (roundUp(cellCount * bytesPer(precision), 4096) + 3 * CACHE_LINE) / bytesPer(precision);
}

/** Where in `workStart` a layer's work at a step begins. */
export function workIndex({ layerStart, strips }: Domain, layer: number, time: number): number {
  return ((time & 1) * (layerStart.length - 1) + layer) * (strips?.count ?? 1);
}
