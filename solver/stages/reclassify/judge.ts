/** Decides at the end of a step what becomes of each interface cell. */

import { INWARD, Q } from "../../lattice.js";
import { declare, field, saved, view } from "../../state/arrays.js";
import { Gearbox } from "../../state/gear.js";
import { Ledger } from "../../state/ledger.js";
import { DARCY, EMPTIES, FED, FILLS, GAS, LIQUID, ORPHANED, STAYS, type Surface, VENTED } from "../../state/surface.js";
import type { SoluteSurface } from "../solute/surface.js";
import { cellOf, firstOpening } from "../stream/index.js";

/** Keeps a cell from changing back and forth. A front needs far more, or its cells flicker and pump. */
const [MARGIN, FRONT_MARGIN] = [0.001, 0.5];

export const JUDGEMENT = declare({
  /** The time at which the cell was first half full; −1 until then. */
  wetTime: saved(field("f64")),
  /** What a front cell that is less than empty owes, for each unit of its neighbours' colour. */
  debt: saved(field("f64")),
});

/**
 * In open fluid a cell with no gas beside it fills at once, and one with no liquid empties; else it would hover.
 * Not so in a medium, where streaks one cell wide are real, and those rules would move liquid across dry ground.
 */
function fateOf(surface: Surface, cell: number): number {
  const fill = surface.fill(cell);
  const isOpen = surface.isOpenFluid(cell);
  const touches = surface.touches[cell];
  const traits = surface.traits[cell];
  if ((traits & VENTED) === 0 && (fill > 1 + MARGIN || (isOpen && (touches & (1 << GAS)) === 0))) return FILLS;
  if (traits & FED) return STAYS;
  if (fill < -(traits & DARCY ? FRONT_MARGIN : MARGIN)) return EMPTIES;
  return isOpen && (touches & (1 << LIQUID)) === 0 ? ORPHANED : STAYS;
}

export function createJudge(surface: Surface, solute?: SoluteSurface): (layer: number, time: number) => void {
  const { links, fate, traits, touches, colour, mass, boundary, converting, anchored, domain } = surface;
  const [wetTime, debt] = [view(domain, JUDGEMENT.wetTime), view(domain, JUDGEMENT.debt)];
  const [gearbox, ledger] = [new Gearbox(domain), new Ledger(domain)];

  /** What a cell on a vent holds beyond its brim runs out, in equal parts if it has several. */
  function spill(cell: number): void {
    const excess = mass[cell] - Math.max(surface.capacity(cell), surface.porosity(cell));
    if (!(excess > 0)) return;
    const concentration = solute ? solute.held[cell] / mass[cell] : 0;
    let vents = 0;
    for (const i of INWARD) vents += Number(surface.isVent(links[cell * Q + i]));
    for (const i of INWARD)
      if (surface.isVent(links[cell * Q + i]))
        ledger.enter(firstOpening(links[cell * Q + i]), -excess / vents, 0, solute?.next[cell] ?? 0);
    mass[cell] -= excess;
    if (solute) solute.held[cell] -= excess * concentration;
    ledger.enterSolute(-excess * concentration);
  }

  function debtOf(cell: number): number {
    let lenders = 0;
    for (let i = 1; mass[cell] < 0 && i < Q; i++) {
      const other = cellOf(links[cell * Q + i]);
      if (other >= 0 && other !== cell && colour[other] > 0.5) lenders += colour[other];
    }
    return lenders > 0 ? -mass[cell] / lenders : 0;
  }

  return (layer, time) => {
    let count = 0;
    converting.clear(layer);
    for (let k = boundary.start[layer]; k < boundary.end[layer]; k++) {
      const cell = boundary.cells[k];
      if (traits[cell] & VENTED) spill(cell);
      if (traits[cell] & DARCY) debt[cell] = debtOf(cell);
      if (touches[cell] & (1 << LIQUID)) count++;
      fate[cell] = fateOf(surface, cell);
      if (fate[cell] !== STAYS) converting.add(layer, cell);
      if (wetTime[cell] < 0 && (fate[cell] === FILLS || surface.fill(cell) >= 0.5))
        wetTime[cell] = gearbox.timeAt(time);
    }
    anchored.set(layer, count);
    if (domain.openings.length > 0 && boundary.size(layer) > 0) ledger.close(layer, time - 1);
  };
}
