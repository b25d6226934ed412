/** A front cell takes 6wᵢ eᵢ·V along each wet link, and the liquid gets its population back less that much. */

import type { LayerWork } from "../../kernel/slabs.js";
import { AXES, along, INWARD, OPPOSITE, Q, VELOCITIES, WEIGHTS } from "../../lattice.js";
import { densityAt, pressureAt } from "../../problem.js";
import { view } from "../../state/arrays.js";
import { CORE } from "../../state/domain.js";
import { Gearbox } from "../../state/gear.js";
import { Ledger } from "../../state/ledger.js";
import { feeds, inwardSign, type Opening, pressureOf } from "../../state/openings.js";
import { LIQUID, type Surface } from "../../state/surface.js";
import type { Formulas } from "../formulas.js";
import type { SoluteSurface } from "../solute/surface.js";
import { cellOf, firstOpening, incomingSlot, OPEN, outgoingSlot } from "../stream/index.js";
import { FRONT, type HalfCell } from "./half-cell.js";
import { Slip } from "./slip.js";

/** Moves mass into the front cells of a layer, from the liquid and from reservoirs, for the step `time`. */
export function createDrawing(
  surface: Surface,
  { equilibrium }: Formulas,
  halfCell: HalfCell,
  solute?: SoluteSurface,
): LayerWork {
  const { links, kind, touches, colour, mass, flow, boundary, domain } = surface;
  const { stride, openings, parameters } = domain;
  const [f, slopes] = [view(domain, CORE.f), view(domain, FRONT.frontSlope)];
  const [slip, gearbox, ledger] = [new Slip(surface), new Gearbox(domain), new Ledger(domain)];
  const { stiffness, push, inlet, inletPush, velocity, slope, ease, colour: depth, concentration } = halfCell;
  const feq = equilibrium.f;
  const gravity = AXES.map((axis) => parameters[`g${axis}`] ?? 0);
  /** Of the wet links of the cell at hand: A, z, e and q = e·V; the population to be sent back; and their list. */
  const [pressure, yields, direction, flux, returned] = [
    new Float64Array(Q),
    new Uint8Array(Q),
    new Uint8Array(Q),
    new Float64Array(Q),
    new Float64Array(Q),
  ];
  const wet = new Uint8Array(Q);
  let wetCount = 0;

  const even = (i: number): number => 0.5 * (feq[i] + feq[OPPOSITE[i]]);

  function addWet(i: number, brings: number, e: number, z: number): void {
    wet[wetCount++] = i;
    pressure[i] = brings;
    direction[i] = e;
    yields[i] = z;
    const c = VELOCITIES[e];
    for (let a = 0; a < 3; a++) {
      if (c[a] === 0) continue;
      const share = 6 * WEIGHTS[i] * c[a];
      push[a] += share * brings;
      if (z) for (let b = 0; b < 3; b++) stiffness[3 * a + b] += share * c[b];
      else inlet[a] += share;
    }
  }

  function addLiquid(cell: number, i: number, time: number): void {
    const arriving = f[incomingSlot(links[cell * Q + i], i, cell, time, stride)];
    const split = slip.splitOf(cell, i);
    returned[i] = split ? f[slip.swappedSlot(cell, split, time)] : arriving;
    const excess = split ? (arriving + returned[i] - even(i) - even(split.crossed)) / 2 : arriving - even(i);
    addWet(i, excess / (3 * WEIGHTS[i]), split ? split.normal : i, 1);
  }

  /** All five links through a side count, so that a wall or a solid beside the cell does not choke it. */
  function addReservoir(side: number, opening: Opening, gas: number, time: number): void {
    const brings = pressureOf(opening, gearbox.timeAt(time - 0.5)) - pressureAt(gas);
    if (opening.kind !== "reservoir" || !feeds(opening, brings, gravity)) return;
    inletPush[0] = Math.max(inletPush[0], brings);
    addWet(INWARD[side], brings, INWARD[side], 0);
    const [axis, diagonals] = [side >> 1, (1 - 6 * WEIGHTS[INWARD[side]]) * inwardSign(side)];
    push[axis] += diagonals * brings;
    inlet[axis] += diagonals;
  }

  /** Returns a bit for each kind of cell that the cell touches. */
  function gather(cell: number, gas: number, time: number): number {
    let touched = 0;
    wetCount = inletPush[0] = 0;
    for (let a = 0; a < 9; a++) stiffness[a] = push[a % 3] = inlet[a % 3] = 0;
    for (let i = 1; i < Q; i++) {
      const link = links[cell * Q + i];
      if (link >= 0) touched |= 1 << kind[cellOf(link)];
      if (link >= 0 && kind[cellOf(link)] === LIQUID) addLiquid(cell, i, time);
      else if (link <= OPEN && i <= 6) addReservoir(i - 1, openings[firstOpening(link)], gas, time);
    }
    return touched;
  }

  /** Between two wet links of one axis the liquid also flows towards the middle. Else fronts that meet would never close. */
  function converge(): void {
    for (let k = 0; k + 1 < wetCount && wet[k] < 6; k++) {
      const [i, j] = [wet[k], wet[k + 1]];
      if (j !== OPPOSITE[i]) continue;
      const kappa = ease[i >> 1];
      const inwards =
        (kappa * (pressure[i] - yields[i] * flux[i] + pressure[j] - yields[j] * flux[j])) /
        (1 + kappa * (yields[i] + yields[j]));
      flux[i] += inwards;
      flux[j] += inwards;
    }
  }

  function takeFromReservoir(cell: number, i: number, gas: number): void {
    const opening = firstOpening(links[cell * Q + i]);
    const taken = Math.min(Math.max(flux[i], -Math.max(0, mass[cell])), surface.porosity(cell));
    const passing = solute && taken < 0 ? solute.concentration[cell] : (openings[opening].concentration ?? 0);
    mass[cell] += taken;
    ledger.enter(opening, taken, pressure[i] + pressureAt(gas), passing);
    if (!solute) return;
    solute.held[cell] += taken * passing;
    if (taken > 0) solute.next[cell] = passing;
    ledger.enterSolute(taken * passing);
  }

  function draw(cell: number, time: number): void {
    const gas = surface.meniscus[cell];
    equilibrium.density[0] = gas;
    flow.copyVelocity(cell, equilibrium.velocity);
    equilibrium.at(cell);
    touches[cell] = gather(cell, gas, time);
    depth[0] = colour[cell];
    if (solute) concentration[0] = solute.concentration[cell];
    halfCell.at(cell);
    for (let k = 0; k < wetCount; k++) flux[wet[k]] = along(direction[wet[k]], velocity);
    converge();

    let [weighted, weights] = [0, 0];
    for (let k = 0; k < wetCount; k++) {
      const i = wet[k];
      const weight = yields[i] ? 6 * WEIGHTS[i] : 1;
      weights += weight;
      weighted += weight * (pressure[i] - yields[i] * flux[i] - along(direction[i], slope));
      if (yields[i]) {
        const slot = outgoingSlot(links[cell * Q + i], i, cell, time, stride);
        f[slot] = returned[i] - weight * flux[i];
        mass[cell] += returned[i] - f[slot];
      } else takeFromReservoir(cell, i, gas);
    }
    flow.set(cell, gas + (weights > 0 ? densityAt(weighted / weights) : 0), velocity);
    for (let a = 0; a < 3; a++) slopes[3 * cell + a] = slope[a];
  }

  return (layer, time) => {
    for (let k = boundary.start[layer]; k < boundary.end[layer]; k++)
      if (surface.isFront(boundary.cells[k])) draw(boundary.cells[k], time);
    if (openings.length > 0 && boundary.size(layer) > 0) ledger.close(layer, time - 1);
  };
}
