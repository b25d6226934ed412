/**
 * Pressure and velocity faces. A cell overwrites each population f*ₘ that it has sent through an opening, and streaming
 * brings that back in, to the cell itself or, as in a mirror, to the one beside it:
 *
 *     velocity               f*ₘ + feq₋ₘ(1, U) − feqₘ(1, U)
 *     pressure, to itself    feqₘ(ρ_face, V) + feq₋ₘ(ρ_face, V) − f*ₘ                     (anti-bounce-back)
 *     pressure, mirrored     (1 − θ)(2wρ_face − f*ₘ) + θ [f*_d + 2w(ρ_face − ρ − 3b cₜ·V)]
 *
 * ρ and V are the cell's before its collision, d is m mirrored in the face, and cₜ its part along the face. The mirror
 * keeps the shear of a flow that crosses the face, which anti-bounce-back loses. In open fluid θ = min(1, 30|V|/ν), and
 * b = 1 where V points inwards, else 0; in a medium θ = 1 and b = 0. It is stable up to a speed of about 40 ν.
 */

import { along, dot, INWARD, OPPOSITE, Q, WEIGHTS } from "../lattice.js";
import { COEFFICIENTS } from "../model.js";
import { densityAt, pressureAt } from "../problem.js";
import { declare, table, view, viewIfAny } from "../state/arrays.js";
import type { Domain } from "../state/domain.js";
import { CORE } from "../state/domain.js";
import { FLOW_WIDTH, Flows } from "../state/flows.js";
import { Gearbox } from "../state/gear.js";
import { Ledger } from "../state/ledger.js";
import { pressureOf, setsPressure } from "../state/openings.js";
import { GAS, INTERFACE, type Surface } from "../state/surface.js";
import type { Formulas } from "./formulas.js";
import type { SoluteFaces } from "./solute/faces.js";
import { SOLUTE } from "./solute/index.js";
import { cellOf, firstOpening, incomingSlot, MIRRORED, outgoingSlot, secondOpening } from "./stream/index.js";

export const FACES = declare({
  /** Of the cells on an opening: their links, what those cross, and where each layer's cells start among them. */
  faceLinks: table("i32", ({ faceCells }) => Q * faceCells),
  faceCrossings: table("i32", ({ faceCells }) => Q * faceCells),
  faceStart: table("i32", ({ layers }) => layers + 1),
  /** Their state before the collision, and the mass that then came in along each link. */
  faceFlow: table("f64", ({ faceCells }) => FLOW_WIDTH * faceCells),
  faceConcentration: table("f64", ({ faceCells }) => faceCells),
  faceGain: table("f64", ({ faceCells }) => Q * faceCells),
});

export interface Faces {
  /** Keeps each face cell's state before the collision of step `time`. */
  remember(layer: number, time: number): void;
  /** After that collision. */
  apply(layer: number, time: number): void;
}

export function createFaces(domain: Domain, formulas: Formulas, surface?: Surface, solute?: SoluteFaces): Faces {
  const { openings, stride, parameters } = domain;
  const { equilibrium, flow, mixture } = formulas;
  const [f, h] = [view(domain, CORE.f), viewIfAny(domain, SOLUTE.h)];
  const [links, crossings, start] = [FACES.faceLinks, FACES.faceCrossings, FACES.faceStart].map((array) =>
    view(domain, array),
  );
  const [previous, concentration] = [new Flows(view(domain, FACES.faceFlow)), view(domain, FACES.faceConcentration)];
  const [gain, resistance] = [view(domain, FACES.faceGain), viewIfAny(domain, COEFFICIENTS.rMax)];
  const [gearbox, ledger] = [new Gearbox(domain), new Ledger(domain)];
  const [feq, velocity, replacement] = [equilibrium.f, new Float64Array(3), new Float64Array(Q)];
  /** For each opening: its ρ − 1 at this step, and what the cell at hand has gained through it. */
  const [densities, gained] = [new Float64Array(openings.length), new Float64Array(openings.length)];
  const isPressure = openings.map(setsPressure);

  const leaving = (k: number, i: number, cell: number, time: number): number =>
    outgoingSlot(links[k * Q + i], i, cell, time + 1, stride);

  /** Sets `feq` for a crossing. A link through an edge takes the mean of its two openings. */
  function balance(k: number, cell: number, crossing: number): void {
    const [a, b] = [firstOpening(crossing), secondOpening(crossing)];
    equilibrium.density[0] = (densities[a] + densities[b]) / 2;
    if (isPressure[a]) previous.copyVelocity(k, equilibrium.velocity);
    else
      for (let n = 0; n < 3; n++)
        equilibrium.velocity[n] = (gearbox.gear.length * (openings[a].velocity[n] + openings[b].velocity[n])) / 2;
    equilibrium.at(cell);
  }

  function mirrored(k: number, i: number, cell: number, time: number, opening: number): number {
    const { side } = openings[opening];
    const { convection, viscosity } = gearbox.gear;
    const twice = 2 * WEIGHTS[i];
    const opposed = twice * densities[opening] - f[leaving(k, i, cell, time)];
    if (parameters.cubes) return opposed;
    previous.copyVelocity(k, velocity);
    const isOpen = (resistance ? resistance[cell] : parameters.rMax) === 0;
    const theta = isOpen ? Math.min(1, (30 * convection * Math.sqrt(dot(velocity, velocity))) / viscosity) : 1;
    const d = MIRRORED[OPPOSITE[i]][1 << (side >> 1)];
    const inward = along(INWARD[side], velocity);
    const tangential = isOpen && inward > 0 ? along(d, velocity) - inward : 0;
    const copied =
      f[leaving(k, OPPOSITE[d], cell, time)] + twice * (densities[opening] - previous.density(k) - 3 * tangential);
    return opposed + theta * (copied - opposed);
  }

  /** Fills `replacement` and `gain`, and returns the net gain. A front sees to its reservoirs itself, and a vent counts as gas. */
  function propose(k: number, cell: number, time: number): number {
    let net = 0;
    for (let i = 1, balanced = 0; i < Q; i++) {
      const crossing = crossings[k * Q + i];
      gain[k * Q + i] = 0;
      replacement[i] = Number.NaN;
      const opening = firstOpening(crossing);
      if (crossing === 0 || surface?.isVent(crossing) || (isPressure[opening] && surface?.isFront(cell))) continue;
      const sent = f[leaving(k, i, cell, time)];
      if (links[k * Q + i] >= 0) replacement[i] = mirrored(k, i, cell, time, opening);
      else {
        if (crossing !== balanced) balance(k, cell, crossing);
        balanced = crossing;
        replacement[i] = isPressure[opening] ? feq[i] + feq[OPPOSITE[i]] - sent : sent + (feq[i] - feq[OPPOSITE[i]]);
      }
      net += replacement[i] - sent;
    }
    return net;
  }

  /** Half-way along its normal link a velocity face has the pressure that anti-bounce-back would have needed. */
  function pressureOn(k: number, cell: number, side: number, opening: number): number {
    if (isPressure[opening]) return pressureAt(densities[opening]);
    const i = INWARD[side];
    if (surface?.kind[cell] === INTERFACE) return pressureAt(previous.density(k));
    balance(k, cell, crossings[k * Q + i]);
    return pressureAt((2 * replacement[i] - gain[k * Q + i] - feq[i] - feq[OPPOSITE[i]]) / (2 * WEIGHTS[i]));
  }

  function commit(k: number, cell: number, time: number, isInterface: boolean): void {
    for (let i = 1; i < Q; i++) {
      const crossing = crossings[k * Q + i];
      if (crossing === 0 || (Number.isNaN(replacement[i]) && surface)) continue;
      const slot = leaving(k, i, cell, time);
      const sent = f[slot];
      f[slot] = replacement[i];
      const mass = f[slot] - sent;
      gain[k * Q + i] = mass;
      if (isInterface && surface) surface.mass[cell] += mass;
      const [a, b] = [firstOpening(crossing), secondOpening(crossing)];
      const share = openings[a].kind === openings[b].kind ? 0.5 : Number(openings[b].kind === "sliding");
      gained[a] += share * mass;
      gained[b] += (1 - share) * mass;
      solute?.link(cell, i, slot, mass, crossing);
    }
    for (let side = 0; side < 6; side++) {
      const crossing = crossings[k * Q + INWARD[side]];
      if (crossing === 0) continue;
      const opening = firstOpening(crossing);
      const passing = solute ? solute.passing(cell, opening, gained[opening]) : 0;
      ledger.enter(opening, gained[opening], pressureOn(k, cell, side, opening), passing);
      gained[opening] = 0;
    }
  }

  return {
    remember(layer, time) {
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const cell = cellOf(links[k * Q]);
        if (surface?.kind[cell] === GAS || surface?.isFront(cell)) {
          previous.set(k, 0, velocity.fill(0));
          concentration[k] = solute?.atSurface(cell) ?? 0;
          continue;
        }
        for (let i = 0; i < Q; i++) {
          const slot = incomingSlot(links[k * Q + i], i, cell, time, stride);
          flow.f[i] = f[slot];
          if (!h || !mixture) continue;
          mixture.f[i] = f[slot];
          mixture.h[i] = h[slot];
        }
        mixture?.at(cell);
        if (mixture) flow.concentration[0] = concentration[k] = mixture.concentration[0];
        flow.at(cell);
        previous.set(k, flow.density[0], flow.velocity);
      }
    },

    apply(layer, time) {
      if (start[layer] === start[layer + 1]) return;
      for (let n = 0; n < openings.length; n++)
        densities[n] = densityAt(pressureOf(openings[n], gearbox.timeAt(time + 0.5)));
      ledger.open(layer, time);
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const cell = cellOf(links[k * Q]);
        if (surface?.kind[cell] === GAS) continue;
        const isInterface = surface?.kind[cell] === INTERFACE;
        const net = propose(k, cell, time);
        // A dry cell that an inlet keeps alive has nothing to give back, as when capillarity resists: the face is then a wall.
        if (isInterface && net < 0 && surface.isFed(cell) && surface.mass[cell] <= 0) continue;
        solute?.begin(1 + previous.density(k), concentration[k], isInterface);
        commit(k, cell, time, isInterface);
        if (solute) ledger.enterSolute(solute.finish(cell));
      }
      ledger.close(layer, time);
    },
  };
}
