/** The state of the free surface, which its stages share. It is in double precision, whatever the populations are. */

import type { Stage } from "../kernel/slabs.js";
import { Q } from "../lattice.js";
import { cellList, declare, FLOW_WIDTH, field, saved, tally, view } from "./arrays.js";
import type { Domain } from "./domain.js";

/** A cell's kind. Liquid never touches gas. The kernel passes over cells of kind 0. */
export const [GAS, INTERFACE, LIQUID] = [0, 1, 2];

/** What becomes of a cell at this step. An orphan is an interface cell with no liquid beside it. */
export const [STAYS, FILLS, EMPTIES, ORPHANED, WAKES, EXPOSED] = [0, 1, 2, 3, 4, 5];

/** An inlet feeds a cell, which then never empties; it lies on a vent, and never fills; its medium makes it a front; a link of it points back. */
export const [FED, VENTED, DARCY, WALLED] = [1, 2, 4, 8];

export const SURFACE = declare({
  /** The 19 links of every cell. */
  links: field("i32", Q),
  kind: saved(field("u8")),
  fate: saved(field("u8")),
  /** What is fixed about a cell, as the bits below. */
  traits: field("u8"),
  /** ρ − 1 behind the cell's menisci, where there is suction. */
  meniscus: field("f64"),
  /** Of an interface cell. */
  touchesGas: field("u8"),
  touchesLiquid: field("u8"),
  /** The liquid that an interface cell holds. */
  mass: saved(field("f64")),
  /** The fill, clamped to [0, 1]. */
  colour: saved(field("f64")),
  /** Of an interface cell, at its last step. */
  surfaceFlow: saved(field("f64", FLOW_WIDTH)),
  /** The interface cells, in order; those of them that are to fill or empty; and the cells that are to join them. */
  boundary: cellList,
  converting: cellList,
  recruits: cellList,
  /** Counts of the cells that are not gas, and of the interface cells that touch liquid. */
  wet: tally,
  anchored: tally,
  /** The count of the cells that changed their kind at this step. */
  changed: tally,
});

/** An interface moves by a layer a step at most, and its stages reach two layers further. */
const REACH = 3;

/** The same stages, but only on the layers near those that are wet, or were a step ago and may need tidying up. */
export function nearLiquid(domain: Domain, stages: readonly Stage[]): Stage[] {
  const [count, wet] = [domain.layerStart.length - 1, view(domain, SURFACE.wet)];
  let [from, to, low, high, latest] = [0, count, 0, count, -2];
  function look(time: number): void {
    [from, to] = time === latest + 1 ? [low, high] : [0, count];
    for (low = 0; low < count && !(wet[low] > 0); ) low++;
    for (high = count; high > low && !(wet[high - 1] > 0); ) high--;
    // Liquid may come in at the other end.
    const isOpen = domain.wraps && (low < REACH || high > count - REACH);
    [low, high, latest] = isOpen ? [0, count, time] : [low - REACH, high + REACH, time];
    [from, to] = [Math.min(from, low), Math.max(to, high)];
  }
  if (domain.hasGhosts) return [...stages];
  return stages.map((stage, n) => ({
    ...stage,
    run(first, last, time) {
      if (n === 0) look(time);
      if (from < last && to > first) stage.run(Math.max(first, from), Math.min(last, to), time);
    },
  }));
}
