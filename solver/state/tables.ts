/** The tables that say how the cells are linked. */

import { WorkListWriter } from "../kernel/worklist.js";
import { Q } from "../lattice.js";
import { FACES } from "../stages/faces/index.js";
import { cellOf, incomingSlot, movedOn } from "../stages/stream/index.js";
import { forEachLinks } from "../stages/stream/links.js";
import type { Grid } from "./grid.js";
import { CORE, type Domain, SURFACE, viewIfAny, views } from "./index.js";

type Sizes = Record<"work" | "faceCells", number>;

/** In rock nearly every cell is in a batch. Where a few spare megabytes do not matter, that bound saves a pass over it. */
export function sizeTables(grid: Grid, stride: number, strips = 1): Sizes {
  const { cells, cellCount, layers, openings, indexBytes, ranks, shape } = grid;
  const isRock = cellCount <= Math.min(2 ** 20, indexBytes / 4 / 3) && ranks.size === 1 && !shape.glueLine;
  if (!isRock) return writeTables(grid, stride, strips);
  const areas = [...new Set(openings.map(({ side }) => side))].map((side) => indexBytes / 4 / cells[side >> 1]);
  return { work: (Q + 1) * (cellCount + 16 * layers), faceCells: areas.reduce((all, area) => all + area, 0) };
}

/** Writes the work lists of even and odd steps and the list of face cells. Without a domain it only sizes them. */
export function writeTables(grid: Grid, stride: number, strips = 1, domain?: Domain): Sizes {
  const [tables, allLinks] = [
    domain && views(domain, { ...CORE, ...FACES }),
    domain && viewIfAny(domain, SURFACE.links),
  ];
  const [writer, slots, { layers, layerStart }] = [new WorkListWriter(tables?.work), new Int32Array(Q), grid];
  let [faceCells, stripsDone] = [0, 0];
  tables?.firstCells.set(layerStart);
  tables?.around.set(layersAround(grid));

  const [rowLength, rows] = grid.axes.map((axis) => grid.cells[axis]);
  const firstCell = (layer: number, strip: number): number =>
    strip < strips ? layerStart[layer] + rowLength * Math.floor((strip * rows) / strips) : layerStart[layer + 1];
  const endStrip = (): void => {
    writer.flush();
    stripsDone++;
    if (tables) tables.workStart[stripsDone] = writer.length;
  };
  for (let part = 0; part < layers * strips; part++, endStrip()) {
    const [from, to] = [0, 1].map((next) => firstCell(Math.floor(part / strips), (part % strips) + next));
    for (let i = 0; i < Q; i++) slots[i] = i * stride + from;
    writer.add(slots, to - from);
  }
  for (let layer = 0; layer < layers; layer++, endStrip()) {
    forEachLinks(grid, layer, (links, count, crossings) => {
      const cell = cellOf(links[0]);
      if (cell >= firstCell(layer, (stripsDone % strips) + 1)) endStrip();
      for (let i = 0; i < Q; i++) slots[i] = incomingSlot(links[i], i, cell, 1, stride);
      writer.add(slots, count);
      if (allLinks) copyLinks(links, count, allLinks, cell);
      if (crossings && tables) copyLinks(links, count, tables.faceLinks, faceCells);
      if (crossings && tables) copyLinks(crossings, count, tables.faceCrossings, faceCells, 0);
      if (crossings) faceCells += count;
    });
    if (tables) tables.faceStart[layer + 1] = faceCells;
  }
  return { work: writer.length, faceCells };
}

function copyLinks(links: Int32Array, count: number, table: Int32Array, row: number, pace = 1): void {
  for (let k = 0; k < count; k++) for (let i = 0; i < Q; i++) table[(row + k) * Q + i] = movedOn(links[i], pace * k);
}

function layersAround({ layers, wraps }: Grid): number[] {
  return Array.from({ length: layers }, (_, layer) => {
    const near = [layer - 1, layer, layer + 1].map((other) => (wraps ? (other + layers) % layers : other));
    return near.map((other, n) => (other < layers && near.indexOf(other) === n ? other : -1));
  }).flat();
}
