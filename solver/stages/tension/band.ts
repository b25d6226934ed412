/** The cells within one link of the interface, and within two: listed anew in the layers near which it has moved. */

import type { Store } from "../../kernel/expression.js";
import { eachLayer, inTurn, type Work } from "../../kernel/slabs.js";
import { cellList, declare, field, table, view } from "../../state/arrays.js";
import { LAYER, placeIn } from "../../state/cell.js";
import { CellLists } from "../../state/layers.js";
import { SURFACE } from "../../state/surface.js";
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
  const [band, state, changed] = [
    new CellLists(domain, BAND.band),
    view(domain, BAND.bandState),
    view(domain, SURFACE.changed),
  ];
  const look = eachLayer((layer) => {
    let count = state[layer] === 0 ? 1 : 0;
    if (count > 0) band.clear(layer);
    for (let cell = band.start[layer]; count > 0 && cell < band.start[layer + 1]; cell++) band.add(layer, cell);
    for (let near = layer - 2; near <= layer + 2; near++)
      count += changed[(near + domain.layerOffset + 3 * changed.length) % changed.length];
    state[layer] = count > 0 ? 1 : 2;
  });
  const [isStale, isNew] = [
    { only: placeIn(BAND.bandState, LAYER).value.equals(1) },
    { only: here.get(BAND.inBand).not() },
  ];
  const joining = [here.at(BAND.inBand).set(1), ...appended(BAND.band)];
  const clear = tracer.over(
    [isStale, ...cellsOf(BAND.band, { empties: true })],
    [here.at(BAND.inBand).set(0), ...leaving],
  );
  const inner = tracer.over(
    [isStale, { stores: [emptied(BAND.inner)] }, ...reachedFrom(SURFACE.boundary), isNew],
    [...joining, ...appended(BAND.inner)],
  );
  return {
    inner: inTurn(look, clear, inner),
    outer: tracer.over([isStale, ...reachedFrom(BAND.inner), isNew], joining),
  };
}
