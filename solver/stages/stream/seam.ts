/** The links that cross from one layer to the next. */

import { Q } from "../../lattice.js";
import type { Grid } from "../../state/grid.js";
import { cellOf, directionAlong, incomingSlot, movedOn } from "./index.js";
import { forEachLinks } from "./links.js";

/** Their slots, for even and for odd steps, in an order that both sides agree on. */
export function slotsBetween(
  grid: Grid,
  stride: number,
  layer: number,
  beside: number,
): Record<"in" | "out", number[][]> {
  const found: { link: number; i: number; cell: number }[] = [];
  const isBeside = (cell: number): boolean => cell >= grid.layerStart[beside] && cell < grid.layerStart[beside + 1];
  forEachLinks(grid, layer, (links, count) => {
    for (let k = 0; k < count; k++)
      for (let i = 1; i < Q; i++)
        if (isBeside(cellOf(links[i]))) found.push({ link: movedOn(links[i], k), i, cell: cellOf(links[0]) + k });
  });
  const slots = (links: typeof found, ahead: number): number[][] =>
    [0, 1].map((time) => links.map(({ link, i, cell }) => incomingSlot(link, i, cell, time + ahead, stride)));
  const byReceiver = found.toSorted((a, b) => directionAlong(a.link) - directionAlong(b.link) || a.link - b.link);
  const byDirection = found.toSorted((a, b) => a.i - b.i);
  return { in: slots(byDirection, 0), out: slots(byReceiver, 1) };
}
