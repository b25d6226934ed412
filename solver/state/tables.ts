/** The tables that say how the cells are linked. */

import type { Arena } from "../kernel/arena.js";
import { WorkListWriter } from "../kernel/worklist.js";
import { Q } from "../lattice.js";
import { FACES } from "../stages/faces/index.js";
import { cellOf, incomingSlot, movedOn, OPEN } from "../stages/stream/index.js";
import { forEachLinks } from "../stages/stream/links.js";
import { view, viewIfAny } from "./arrays.js";
import { CORE } from "./domain.js";
import type { Grid } from "./grid.js";
import { SURFACE } from "./surface.js";

/** Writes the work lists of even and odd steps and the list of face cells. Without an arena it only sizes them. */
export function writeTables(
  grid: Grid,
  stride: number,
  strips = 1,
  arena?: Arena,
): { work: number; faceCells: number } {
  const [work, workStart, stripStart, faceLinks, faceCrossings, faceStart, allLinks] = [
    CORE.work,
    CORE.workStart,
    CORE.stripStart,
    FACES.faceLinks,
    FACES.faceCrossings,
    FACES.faceStart,
    SURFACE.links,
  ].map((array) => arena && viewIfAny({ arena }, array));
  if (arena) view({ arena }, CORE.firstCells).set(grid.layerStart);
  if (arena) view({ arena }, CORE.around).set(layersAround(grid));
  const writer = new WorkListWriter(work);
  const slots = new Int32Array(Q);
  let [faceCells, stripsDone] = [0, 0];

  const [rowLength, rows] = grid.axes.map((axis) => grid.cells[axis]);
  const firstCell = (layer: number, strip: number): number =>
    strip < strips
      ? grid.layerStart[layer] + rowLength * Math.floor((strip * rows) / strips)
      : grid.layerStart[layer + 1];
  const endStrip = (): void => {
    writer.flush();
    stripsDone++;
    if (stripStart) stripStart[stripsDone] = writer.length;
  };
  const addEven = (layer: number): void => {
    for (let strip = 0; strip < strips; strip++) {
      if (strip > 0) endStrip();
      for (let i = 0; i < Q; i++) slots[i] = i * stride + firstCell(layer, strip);
      writer.add(slots, firstCell(layer, strip + 1) - firstCell(layer, strip));
    }
  };
  const addOdd = (layer: number): void => {
    forEachLinks(grid, layer, (links, count, crossings) => {
      if (cellOf(links[0]) >= firstCell(layer, (stripsDone % strips) + 1)) endStrip();
      let onFace = false;
      for (let i = 0; i < Q; i++) {
        slots[i] = incomingSlot(links[i], i, cellOf(links[0]), 1, stride);
        onFace ||= crossings[i] <= OPEN;
      }
      writer.add(slots, count);
      if (allLinks) copyLinks(links, count, allLinks, cellOf(links[0]));
      if (onFace && faceLinks) copyLinks(links, count, faceLinks, faceCells);
      if (onFace) faceCrossings?.set(crossings, Q * faceCells);
      if (onFace) faceCells += count;
    });
    if (faceStart) faceStart[layer + 1] = faceCells;
  };
  for (const [parity, add] of [addEven, addOdd].entries()) {
    for (let layer = 0; layer < grid.layers; layer++) {
      add(layer);
      endStrip();
      if (workStart) workStart[parity * grid.layers + layer + 1] = writer.length;
    }
  }
  return { work: writer.length, faceCells };
}

function copyLinks(links: Int32Array, count: number, table: Int32Array, row: number): void {
  for (let k = 0; k < count; k++) {
    for (let i = 0; i < Q; i++) table[(row + k) * Q + i] = movedOn(links[i], k);
  }
}

function layersAround({ layers, wraps }: Grid): number[] {
  return Array.from({ length: layers }, (_, layer) => {
    const near = [layer - 1, layer, layer + 1].map((other) => (wraps ? (other + layers) % layers : other));
    return near.map((other, n) => (other < layers && near.indexOf(other) === n ? other : -1));
  }).flat();
}
