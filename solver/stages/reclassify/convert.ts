/**
 * Interface cells become liquid when full and gas when empty, and their neighbours join the interface, so that
 * liquid never touches gas. Each pass writes only to its own layer, and reads those beside it.
 */

import { OPPOSITE, Q } from "../../lattice.js";
import { view } from "../../state/arrays.js";
import { CORE } from "../../state/domain.js";
import { EMPTIES, EXPOSED, FILLS, GAS, LIQUID, ORPHANED, STAYS, type Surface, WAKES } from "../../state/surface.js";
import type { Formulas } from "../formulas.js";
import { cellOf, incomingSlot, outgoingSlot } from "../stream/index.js";

/** Filling wins over an emptying beside it. Orphans stay while there is no body of liquid to take their mass. */
export function resolveConflicts(surface: Surface, first: number, last: number): void {
  const { links, fate, converting, anchored } = surface;
  const orphansStay = anchored.total() === 0;
  for (let layer = first; layer < last; layer++) {
    const end = converting.end[layer];
    converting.clear(layer);
    for (let k = converting.start[layer]; k < end; k++) {
      const cell = converting.cells[k];
      if (fate[cell] === ORPHANED) fate[cell] = orphansStay ? STAYS : EMPTIES;
      for (let i = 1; i < Q && fate[cell] === EMPTIES; i++) {
        const link = links[cell * Q + i];
        if (link >= 0 && fate[cellOf(link)] === FILLS) fate[cell] = STAYS;
      }
      if (fate[cell] !== STAYS) converting.add(layer, cell);
    }
  }
}

/** The result finds a layer's new interface cells and gives them their state, for the step `time`. */
export function createRecruiting(
  surface: Surface,
  { equilibrium, flow: moments }: Formulas,
): (layer: number, time: number) => void {
  const { links, kind, fate, mass, flow, converting, recruits, around } = surface;
  const { stride } = surface.domain;
  const f = view(surface.domain, CORE.f);

  /** Gas beside new liquid starts empty, in equilibrium with the mean of its wet neighbours. */
  function wake(cell: number, time: number): void {
    const [density, velocity] = [equilibrium.density.fill(0), equilibrium.velocity.fill(0)];
    let count = 0;
    for (let i = 1; i < Q; i++) {
      const link = links[cell * Q + i];
      if (link < 0 || kind[cellOf(link)] === GAS) continue;
      density[0] += flow.density(cellOf(link));
      for (let a = 0; a < 3; a++) velocity[a] += flow.velocity(cellOf(link), a);
      count++;
    }
    density[0] /= count;
    for (let a = 0; a < 3; a++) velocity[a] /= count;
    flow.set(cell, density[0], velocity);
    equilibrium.at(cell);
    for (let i = 0; i < Q; i++)
      f[outgoingSlot(links[cell * Q + i], i, cell, time, stride)] = equilibrium.f[OPPOSITE[i]];
    mass[cell] = 0;
  }

  /** Liquid beside new gas starts full, with the mass that it is about to send out. */
  function expose(cell: number, time: number): void {
    let excessDensity = 0;
    for (let i = 0; i < Q; i++) {
      excessDensity += f[outgoingSlot(links[cell * Q + i], i, cell, time, stride)];
      moments.f[i] = f[incomingSlot(links[cell * Q + i], i, cell, time, stride)];
    }
    // Only the square of this velocity is used, in one step, so the solute's effect on the drag is left out.
    moments.concentration[0] = 1;
    moments.at(cell);
    flow.set(cell, excessDensity, moments.velocity);
    mass[cell] = surface.capacity(cell);
  }

  function recruitAround(converted: number, layer: number, time: number): void {
    const wanted = fate[converted] === FILLS ? GAS : LIQUID;
    for (let i = 1; i < Q; i++) {
      const cell = cellOf(links[converted * Q + i]);
      if (!recruits.holds(layer, cell) || kind[cell] !== wanted || fate[cell] !== STAYS) continue;
      fate[cell] = wanted === GAS ? WAKES : EXPOSED;
      if (wanted === GAS) wake(cell, time);
      else expose(cell, time);
      recruits.add(layer, cell);
    }
  }

  return (layer, time) => {
    recruits.clear(layer);
    for (const near of around[layer]) {
      for (let k = converting.start[near]; k < converting.end[near]; k++)
        recruitAround(converting.cells[k], layer, time);
    }
  };
}
