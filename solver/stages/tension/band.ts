/** The cells within one link of the interface, and within two: listed anew in the layers near which it has moved. */

import { inTurn, not, type Store, type Work } from "../../kernel/index.js";
import { cellList, declare, field, LAYER, listOf, placeIn, SURFACE, table, views } from "../../state/index.js";
import { appended, cellsOf, emptied, reachedFrom, type Tracer } from "../../state/tracer.js";

export const BAND = declare({
  /** Those within one link, and all. */
  inner: cellList,
  band: cellList,
  inBand: field("u8"),
  /** 0 until a layer has its band; then 1 while that is being listed anew, and else 2. */
  bandState: table("u8", ({ layers }) => layers),
});

/** A seam must lie between the two. `leaving` is stored for each cell of an old band, and at first for all cells. */
export function createBand(tracer: Tracer, leaving: readonly Store[]): Record<"inner" | "outer", Work> {
  const { here, domain } = tracer;
  const [{ cells, start, end }, { bandState, changed }] = [
    listOf(domain, BAND.band),
    views(domain, { ...BAND, ...SURFACE }),
  ];
  function look(first: number, last: number): void {
    for (let layer = first, plane = first + domain.layerOffset + 2 * changed.length; layer < last; layer++, plane++) {
      let count = Number(bandState[layer] === 0);
      for (let cell = start[layer]; count > 0 && cell < start[layer + 1]; cell++)
        [cells[cell], end[layer]] = [cell, cell + 1];
      for (let near = plane - 2; near <= plane + 2; near++) count += changed[near % changed.length];
      bandState[layer] = count > 0 ? 1 : 2;
    }
  }
  const [isStale, inBand] = [placeIn(BAND.bandState, LAYER).value.equals(1), here.at(BAND.inBand)];
  const grow = (from: typeof BAND.band, ...stores: Store[]): Work =>
    tracer.over(isStale, ...reachedFrom(from), not(inBand.value), [inBand.set(1), ...appended(BAND.band), ...stores]);
  const old = cellsOf(BAND.band, { empties: true });
  const clear = tracer.over(isStale, [emptied(BAND.inner)], ...old, [inBand.set(0), ...leaving]);
  return { inner: inTurn(look, clear, grow(SURFACE.boundary, ...appended(BAND.inner))), outer: grow(BAND.inner) };
}
