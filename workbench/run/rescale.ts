/** Two changes to a saturated flow, neither of which disturbs a steady state. */

import type { Reals } from "../../solver/kernel/arena.js";
import { forEachCell } from "../../solver/kernel/worklist.js";
import { Q, VELOCITIES } from "../../solver/lattice.js";
import type { Simulation } from "../../solver/simulation.js";
import { FACES } from "../../solver/stages/faces/index.js";
import { cellOf, incomingSlot, slotOf } from "../../solver/stages/stream/index.js";
import { view } from "../../solver/state/arrays.js";
import { CORE, type Domain, workIndex } from "../../solver/state/domain.js";
import { IN_VISCOSITY } from "../../solver/state/gear.js";
import type { Grid } from "../../solver/state/grid.js";
import { LEDGER } from "../../solver/state/ledger.js";

/** Enters mass that is no flow through any one opening. */
function correct(domain: Domain, layer: number, mass: number): void {
  view(domain, mass > 0 ? LEDGER.flowedIn : LEDGER.flowedOut)[layer + domain.layerOffset] += Math.abs(mass);
}

/**
 * Makes it s times as fast at the same pressures. If the viscosity falls by s too, a steady state stays one exactly,
 * since Λ⁺Λ⁻ is kept: each link's two populations keep their sum, and their difference, its flux, is scaled.
 */
function rescaleFlux(grid: Grid, domain: Domain, time: number, s: number): void {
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
  forEachCell(
    work,
    workStart[workIndex(domain, grid.first, 1)],
    workStart[workIndex(domain, grid.last, 1)],
    (row, shift) => {
      const cell = work[row] + shift;
      for (let i = 1; i < Q; i++) {
        const [near, far] = [slotOf(i, cell, stride), work[row + i] + shift];
        if (far <= near && far % stride >= from && far % stride < to) continue;
        const [mean, half] = [(f[near] + f[far]) / 2, (s * (f[near] - f[far])) / 2];
        f[near] = mean + half;
        f[far] = mean - half;
      }
    },
  );
  for (let layer = grid.first; layer < grid.last; layer++) {
    for (let k = faceStart[layer]; k < faceStart[layer + 1]; k++) {
      let added = 0;
      for (let i = 1; i < Q; i++) {
        f[incomingSlot(faceLinks[k * Q + i], i, cellOf(faceLinks[k * Q]), time, stride)] +=
          ((s - 1) * gain[k * Q + i]) / 2;
        added += ((s - 1) * gain[k * Q + i]) / 2;
      }
      correct(domain, layer, added);
    }
  }
}

export function regear({ layout, gearbox, domain, time }: Simulation, viscosity: number, convection: number): void {
  rescaleFlux(layout.grid, domain, time, gearbox.gear.viscosity / viscosity);
  const length = domain.parameters.viscosity / viscosity;
  gearbox.shift({ step: time, time: gearbox.timeAt(time), length, viscosity, cure: IN_VISCOSITY, convection });
}

/** A layer's populations on an even step, when each lies in its own cell, as a view for each direction. */
function layerOf(domain: Domain, layer: number): Reals[] {
  const [f, { layerStart, stride }] = [view(domain, CORE.f), domain];
  return VELOCITIES.map((_, i) =>
    f.subarray(slotOf(i, layerStart[layer], stride), slotOf(i, layerStart[layer + 1], stride)),
  );
}

/** For each of this rank's layers and each direction. */
export type Populations = readonly (readonly Reals[])[];

export function copyPopulations({ first, last }: Grid, domain: Domain): Populations {
  return Array.from({ length: last - first }, (_, k) => layerOf(domain, first + k).map((values) => values.slice()));
}

/** Moves it half-way back to an earlier state, which damps what oscillates. */
export function averageWith(earlier: Populations, { first }: Grid, domain: Domain): void {
  for (const [k, before] of earlier.entries()) {
    let added = 0;
    for (const [i, now] of layerOf(domain, first + k).entries()) {
      for (let cell = 0; cell < now.length; cell++) {
        const change = (before[i][cell] - now[cell]) / 2;
        now[cell] += change;
        added += change;
      }
    }
    correct(domain, first + k, added);
  }
}
