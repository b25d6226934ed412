/** The memory of a simulation: which arrays it has, and the tables that say how its cells are linked. */

import { type Arena, bytesPer, CACHE_LINE, integers, type Precision, roundUp, type Shapes } from "../kernel/arena.js";
import type { Parameters } from "../kernel/evaluate.js";
import { type BackendName, FRAME } from "../kernel/kernel.js";
import { WorkListWriter } from "../kernel/worklist.js";
import type { Axis } from "../lattice.js";
import { Q } from "../lattice.js";
import type { Physics } from "../model.js";
import type { Face, Hardening } from "../problem.js";
import { SAMPLED_VELOCITY } from "../stages/collide/moments.js";
import { FACE_STATE } from "../stages/faces.js";
import { soluteSurfaceShapes } from "../stages/solute/surface.js";
import { cellOf, forEachLinks, incomingSlot, OPEN } from "../stages/stream.js";
import { smoothingShapes } from "../stages/tension/smooth.js";
import type { Grid } from "./grid.js";
import { Tally } from "./layers.js";
import { surfaceShapes } from "./surface.js";

/** All that a thread needs to run the stages. It can be sent to a worker. */
export interface Domain {
  readonly arena: Arena;
  readonly backend: BackendName;
  readonly precision: Precision;
  readonly physics: Physics;
  readonly parameters: Parameters;
  readonly hardening?: Hardening;
  readonly faces: readonly Face[];
  /** The axes from fastest to slowest, and those along which anything can vary. */
  readonly axes: readonly Axis[];
  readonly resolvedAxes: readonly Axis[];
  readonly layerStart: Int32Array;
  /** Whether the last layer is linked to the first. */
  readonly wraps: boolean;
  /** Which layer of the whole grid the first one here is. */
  readonly layerOffset: number;
  /** The length of one direction's array of populations. */
  readonly stride: number;
  readonly stepsPerPass: number;
}

export const KERNELS_PER_THREAD = 3;

/** The arrays that only a sample touches. Stepping alone never brings them into memory. */
export function sampledArrays({ freeSurface, solute }: Physics): string[] {
  return [
    "excessDensity",
    ...SAMPLED_VELOCITY,
    ...(freeSurface ? ["fill"] : []),
    ...(solute ? ["concentration", "soluteMass"] : []),
  ];
}

/** Three cache lines past a whole number of pages, so that the 19 arrays start in different cache sets. */
export function strideFor(cellCount: number, precision: Precision): number {
  return (roundUp(cellCount * bytesPer(precision), 4096) + 3 * CACHE_LINE) / bytesPer(precision);
}

/** Writes the work lists of even and odd steps and the list of face cells. Without an arena it only sizes them. */
export function writeTables(grid: Grid, stride: number, arena?: Arena): { work: number; faceCells: number } {
  const [work, workStart, faceLinks, faceStart] = ["work", "workStart", "faceLinks", "faceStart"].map(
    (name) => arena && integers(arena, name),
  );
  const allLinks = arena?.arrays.links && integers(arena, "links");
  const writer = new WorkListWriter(work);
  const slots = new Int32Array(Q);
  let faceCells = 0;

  const addEven = (layer: number): void => {
    for (let i = 0; i < Q; i++) slots[i] = i * stride + grid.layerStart[layer];
    writer.add(slots, grid.layerStart[layer + 1] - grid.layerStart[layer]);
  };
  const addOdd = (layer: number): void => {
    forEachLinks(grid, layer, (links, count) => {
      let onFace = false;
      for (let i = 0; i < Q; i++) {
        slots[i] = incomingSlot(links[i], i, cellOf(links[0]), 1, stride);
        onFace ||= links[i] <= OPEN;
      }
      writer.add(slots, count);
      if (allLinks) copyLinks(links, count, allLinks, cellOf(links[0]));
      if (onFace && faceLinks) copyLinks(links, count, faceLinks, faceCells);
      if (onFace) faceCells += count;
    });
    if (faceStart) faceStart[layer + 1] = faceCells;
  };
  for (const [parity, add] of [addEven, addOdd].entries()) {
    for (let layer = 0; layer < grid.layers; layer++) {
      add(layer);
      writer.flush();
      if (workStart) workStart[parity * grid.layers + layer + 1] = writer.length;
    }
  }
  return { work: writer.length, faceCells };
}

function copyLinks(links: Int32Array, count: number, table: Int32Array, row: number): void {
  for (let k = 0; k < count; k++) {
    for (let i = 0; i < Q; i++) table[(row + k) * Q + i] = links[i] < 0 ? links[i] : links[i] + 32 * k;
  }
}

export function shapesFor(
  grid: Grid,
  physics: Physics,
  perCell: readonly string[],
  precision: Precision,
  threads: number,
): Shapes {
  const stride = strideFor(grid.cellCount, precision);
  const { work, faceCells } = writeTables(grid, stride);
  const { cellCount, layers, allLayers } = grid;
  const field = { type: precision, length: stride };
  const exact = { type: "f64", length: cellCount } as const;
  return {
    frames: { type: "u8", length: threads * KERNELS_PER_THREAD * FRAME.bytes },
    f: { type: precision, length: Q * stride, holds: "populations" },
    ...Object.fromEntries(perCell.map((name) => [name, field])),
    work: { type: "i32", length: work },
    workStart: { type: "i32", length: 2 * grid.layers + 1 },
    faceLinks: { type: "i32", length: Q * faceCells },
    faceStart: { type: "i32", length: grid.layers + 1 },
    faceState: { type: "f64", length: FACE_STATE * faceCells },
    ...Tally.shapes(["flowedIn", "flowedOut", "soluteInflow"], allLayers),
    ...Object.fromEntries(sampledArrays(physics).map((name) => [name, field])),
    ...(physics.solute && { h: { type: precision, length: Q * stride, holds: "populations" } }),
    ...(physics.solute && physics.freeSurface && soluteSurfaceShapes(cellCount, allLayers)),
    ...(physics.freeSurface && { ...surfaceShapes(cellCount, layers, allLayers), fill: exact }),
    ...(physics.tension === "curvature" && { ...smoothingShapes(cellCount, layers), curvature: exact }),
    ...(physics.tension === "stress" && { inBand: { type: "i32", length: cellCount } }),
  };
}
