/** Two changes to a saturated flow, neither of which disturbs a steady state. */

import type { Fields } from "../fields.js";
import { forEachCell } from "../kernel/worklist.js";
import { Q } from "../lattice.js";
import { FACES } from "../stages/faces/index.js";
import { cellOf, incomingSlot, slotOf } from "../stages/stream/index.js";
import { view } from "../state/arrays.js";
import { CORE, type Domain } from "../state/domain.js";
import type { Grid } from "../state/grid.js";
import { Ledger } from "../state/ledger.js";

/**
 * Makes it s times as fast at the same pressures. If the viscosity falls by s too, a steady state stays one exactly,
 * since Λ⁺Λ⁻ is kept: each link's two populations keep their sum, and their difference, its flux, is scaled.
 */
export function rescaleFlux(grid: Grid, domain: Domain, time: number, s: number): void {
  const { stride } = domain;
  const [f, gain, faceLinks, faceStart] = [
    view(domain, CORE.f),
    view(domain, FACES.faceGain),
    view(domain, FACES.faceLinks),
    view(domain, FACES.faceStart),
  ];
  const [from, to] = [grid.layerStart[grid.first], grid.layerStart[grid.last]];
  const [work, workStart] = [view(domain, CORE.work), view(domain, CORE.workStart)];
  // The list of odd steps holds the far slot of each link. Its two cells both see it, so one leaves it to the other.
  forEachCell(work, workStart[grid.layers + grid.first], workStart[grid.layers + grid.last], (row, shift) => {
    const cell = work[row] + shift;
    for (let i = 1; i < Q; i++) {
      const [near, far] = [slotOf(i, cell, stride), work[row + i] + shift];
      if (far <= near && far % stride >= from && far % stride < to) continue;
      const [mean, half] = [(f[near] + f[far]) / 2, (s * (f[near] - f[far])) / 2];
      f[near] = mean + half;
      f[far] = mean - half;
    }
  });
  const ledger = new Ledger(domain);
  for (let layer = grid.first; layer < grid.last; layer++) {
    for (let k = faceStart[layer]; k < faceStart[layer + 1]; k++) {
      let added = 0;
      for (let i = 1; i < Q; i++) {
        f[incomingSlot(faceLinks[k * Q + i], i, cellOf(faceLinks[k * Q]), time, stride)] +=
          ((s - 1) * gain[k * Q + i]) / 2;
        added += ((s - 1) * gain[k * Q + i]) / 2;
      }
      ledger.correct(layer, added);
    }
  }
}

/** Moves the flow half-way back to `earlier`, which damps what oscillates. That copy is used up; the view `now` is kept. */
export function averageWith(earlier: Fields, now: Fields, domain: Domain, tempo: number, nudge: () => void): void {
  const { layerStart, first, last } = now.grid;
  const names = ["excessDensity", "vx", "vy", "vz"] as const;
  for (const name of names) {
    const [before, values, half] = [earlier.sample[name], now.sample[name], name === names[0] ? 0.5 : 0.5 * tempo];
    for (let cell = 0; cell < values.length; cell++) {
      const value = values[cell];
      values[cell] = half * (before[cell] - value);
      before[cell] = value;
    }
  }
  const ledger = new Ledger(domain);
  for (let layer = first; domain.openings.length > 0 && layer < last; layer++) {
    let added = 0;
    for (let cell = layerStart[layer]; cell < layerStart[layer + 1]; cell++) added += now.sample.excessDensity[cell];
    ledger.correct(layer, added);
  }
  nudge();
  for (const name of names) now.sample[name].set(earlier.sample[name]);
}
