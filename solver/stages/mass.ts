/**
 * What streaming means for an interface cell.
 *
 *     a link from gas is rebuilt       fᵢ = feqᵢ(ρ_gas, V) + feq₋ᵢ(ρ_gas, V) − f*₋ᵢ,  V from the previous step
 *     any other brings the mass        W (fᵢ − f*₋ᵢ),  W = 1 from liquid, the mean colour from interface, 0 from a wall
 *
 * The cell across a link sees the same two populations and the same W, so mass is only ever moved.
 */

import { OPPOSITE, Q, WEIGHTS } from "../lattice.js";
import { densityAt } from "../problem.js";
import { view } from "../state/arrays.js";
import { CORE } from "../state/domain.js";
import { DARCY, GAS, INTERFACE, LIQUID, type Surface } from "../state/surface.js";
import type { Formulas } from "./formulas.js";
import { cellOf, slotOf, swapAt, upstreamSlot } from "./stream/index.js";

/** The share of a link that is open to mass. */
export function linkWeight(toLiquid: boolean, colour: Float64Array, cell: number, other: number): number {
  return toLiquid ? 1 : 0.5 * (colour[cell] + colour[other]);
}

/**
 * The result works on one layer, for the step `time`. It leaves out front cells, which count as gas here, as a vent does.
 */
export function createMassExchange(
  surface: Surface,
  { equilibrium, flow: moments }: Formulas,
  laplacePressure?: (cell: number) => number,
  concentration?: Float64Array,
): (layer: number, time: number) => void {
  const { links, kind, traits, touches, colour, mass, flow, boundary, suction, domain } = surface;
  const { stride } = domain;
  const f = view(domain, CORE.f);

  /** The menisci lie in the dry cell ahead. This is how much harder it draws than the cell itself, as a population. */
  const extraDraw = (i: number, cell: number, ahead: number): number =>
    suction && suction[ahead] > suction[cell] ? 2 * WEIGHTS[i] * densityAt(suction[ahead] - suction[cell]) : 0;
  const [feq, incoming] = [equilibrium.f, moments.f];

  /** Completes a cell's populations and moves its mass. Returns a bit for each kind of cell that it touches. */
  function stream(cell: number, time: number): number {
    let gained = 0;
    let touched = 0;
    incoming[0] = f[cell];
    for (let i = 1, at = Math.imul(cell, Q); i < Q; i++) {
      const link = links[(at + i) | 0];
      const own = slotOf(i, cell, stride);
      if (link < 0) {
        if (surface.isVent(link)) {
          f[own] = feq[i] + feq[OPPOSITE[i]] - f[own];
          touched |= 1 << GAS;
        }
        incoming[i] = f[own];
        continue;
      }
      const other = cellOf(link);
      const upstream = upstreamSlot(link, stride);
      const swap = swapAt(time, own, upstream);
      const outgoing = f[upstream ^ swap];
      const theirs = kind[other] === INTERFACE && traits[other] & DARCY ? GAS : kind[other];
      touched |= 1 << theirs;
      if (theirs === GAS) {
        const rebuilt = feq[i] + feq[OPPOSITE[i]] - outgoing - (suction ? extraDraw(i, cell, other) : 0);
        incoming[i] = f[own ^ swap] = rebuilt;
      } else {
        const population = f[own ^ swap];
        incoming[i] = population;
        gained += linkWeight(theirs === LIQUID, colour, cell, other) * (population - outgoing);
      }
    }
    mass[cell] += gained;
    return touched;
  }

  function exchange(cell: number, time: number): void {
    const gas = (laplacePressure ? densityAt(laplacePressure(cell)) : 0) + surface.meniscusDensity(cell);
    equilibrium.density[0] = gas;
    flow.copyVelocity(cell, equilibrium.velocity);
    equilibrium.at(cell);
    touches[cell] = stream(cell, time);
    if (concentration) moments.concentration[0] = concentration[cell];
    moments.at(cell);
    if ((touches[cell] & (1 << GAS)) === 0 && surface.porosity(cell) < 1) {
      // The last of the gas in a medium escapes through the pores: the cell stays at its pressure until it is full.
      f[cell] += gas - moments.density[0];
      incoming[0] = f[cell];
      moments.at(cell);
    }
    flow.set(cell, moments.density[0], moments.velocity);
  }

  return (layer, time) => {
    for (let k = boundary.start[layer]; k < boundary.end[layer]; k++)
      if ((traits[boundary.cells[k]] & DARCY) === 0) exchange(boundary.cells[k], time);
  };
}
