/**
 * A cell overwrites each population f*ₘ that it has sent through an opening, and streaming brings that
 * back in, to the cell itself or, as in a mirror, to the one beside it:
 *
 *     velocity               f*ₘ + feq₋ₘ(1, U) − feqₘ(1, U)
 *     pressure, to itself    feqₘ(ρ_face, V) + feq₋ₘ(ρ_face, V) − f*ₘ                     (anti-bounce-back)
 *     pressure, mirrored     (1 − θ)(2wρ_face − f*ₘ) + θ [f*_d + 2w(ρ_face − ρ − 3b cₜ·V)]
 *
 * ρ and V are the cell's before its collision, d is m mirrored in the face, and cₜ its part along the face. The mirror
 * keeps the shear of a flow that crosses the face, which anti-bounce-back loses. In open fluid θ = min(1, 30|V|/ν), and
 * b = 1 where V points inwards, else 0; in a medium θ = 1 and b = 0. It is stable up to a speed of about 40 ν.
 */

import { along, dot, INWARD, OPPOSITE, Q, WEIGHTS } from "../../lattice.js";
import { COEFFICIENTS } from "../../model.js";
import { densityAt, pressureAt } from "../../problem.js";
import { declare, table, view, viewIfAny } from "../../state/arrays.js";
import { CORE, type Domain } from "../../state/domain.js";
import { FLOW_WIDTH, Flows } from "../../state/flows.js";
import { Gearbox } from "../../state/gear.js";
import { Ledger } from "../../state/ledger.js";
import { pressureOf, setsPressure } from "../../state/openings.js";
import { GAS, INTERFACE, type Surface } from "../../state/surface.js";
import type { Formulas } from "../formulas.js";
import type { SoluteFaces } from "../solute/faces.js";
import { SOLUTE } from "../solute/index.js";
import { cellOf, firstOpening, incomingSlot, MIRRORED, outgoingSlot, secondOpening } from "../stream/index.js";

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

const AT_REST = new Float64Array(3);

export interface Faces {
  /** Keeps each face cell's state before the collision of step `time`. */
  remember(layer: number, time: number): void;
  /** After that collision. */
  apply(layer: number, time: number): void;
}

/** The links that each face cell sees to, in a row. A vent counts as gas, and is left to the surface. */
function openLinks(crossings: Int32Array, surface?: Surface): { first: Int32Array; direction: Uint8Array } {
  const [first, direction] = [new Int32Array(crossings.length / Q + 1), [] as number[]];
  for (let at = 0; at < crossings.length; at++) {
    if (crossings[at] !== 0 && !surface?.isVent(crossings[at])) direction.push(at % Q);
    first[Math.floor(at / Q) + 1] = direction.length;
  }
  return { first, direction: Uint8Array.from(direction) };
}

export function generalFaces(domain: Domain, formulas: Formulas, surface?: Surface, solute?: SoluteFaces): Faces {
  const { openings, stride, parameters } = domain;
  const { equilibrium, flow, mixture } = formulas;
  const [f, h] = [view(domain, CORE.f), viewIfAny(domain, SOLUTE.h)];
  const [links, crossings, start] = [FACES.faceLinks, FACES.faceCrossings, FACES.faceStart].map((array) =>
    view(domain, array),
  );
  const [previous, concentration] = [new Flows(view(domain, FACES.faceFlow)), view(domain, FACES.faceConcentration)];
  const [gain, resistance] = [view(domain, FACES.faceGain), viewIfAny(domain, COEFFICIENTS.rMax)];
  const [gearbox, ledger, { first, direction }] = [
    new Gearbox(domain),
    new Ledger(domain),
    openLinks(crossings, surface),
  ];
  const [feq, velocity, replacement, slots] = [
    equilibrium.f,
    new Float64Array(3),
    new Float64Array(Q),
    new Int32Array(Q),
  ];
  /** For each opening: its ρ − 1 at this step, and what the cell at hand has gained through it. */
  const [densities, gained] = [new Float64Array(openings.length), new Float64Array(openings.length)];
  const isPressure = Uint8Array.from(openings, (opening) => Number(setsPressure(opening)));
  const isOpen = (cell: number): boolean => (resistance ? resistance[cell] : parameters.rMax) === 0;
  const leaving = (k: number, i: number, cell: number, time: number): number =>
    outgoingSlot(links[k * Q + i], i, cell, time + 1, stride);
  /** Without convection, a face in open fluid does not depend on the state of its cells. */
  const isLinear = (cell: number): boolean => gearbox.gear.convection === 0 && !solute && !surface && isOpen(cell);

  /** Sets `feq` for a crossing. A link through an edge takes the mean of its two openings. */
  function balance(k: number, cell: number, crossing: number): void {
    const a = firstOpening(crossing);
    const b = secondOpening(crossing);
    equilibrium.density[0] = (densities[a] + densities[b]) / 2;
    if (isPressure[a]) previous.copyVelocity(k, equilibrium.velocity);
    else
      for (let n = 0; n < 3; n++)
        equilibrium.velocity[n] = (gearbox.gear.length * (openings[a].velocity[n] + openings[b].velocity[n])) / 2;
    equilibrium.at(cell);
  }

  function thetaOf(k: number, cell: number): number {
    if (parameters.cubes || isLinear(cell)) return 0;
    previous.copyVelocity(k, velocity);
    const { convection, viscosity } = gearbox.gear;
    return isOpen(cell) ? Math.min(1, (30 * convection * Math.sqrt(dot(velocity, velocity))) / viscosity) : 1;
  }

  /** The term in square brackets. */
  function copied(k: number, i: number, cell: number, time: number, opening: number): number {
    const { side } = openings[opening];
    const d = MIRRORED[OPPOSITE[i]][1 << (side >> 1)];
    const inward = along(INWARD[side], velocity);
    const tangential = inward > 0 && isOpen(cell) ? along(d, velocity) - inward : 0;
    return (
      f[leaving(k, OPPOSITE[d], cell, time)] +
      2 * WEIGHTS[i] * (densities[opening] - previous.density(k) - 3 * tangential)
    );
  }

  /** Fills `slots` and `replacement`, and returns the net gain. A front sees to its reservoirs itself. */
  function propose(k: number, cell: number, time: number, isFront: boolean): number {
    const theta = thetaOf(k, cell);
    const isPlain = isLinear(cell);
    let net = 0;
    for (let n = first[k], balanced = 0; n < first[k + 1]; n++) {
      const i = direction[n];
      const crossing = crossings[k * Q + i];
      const opening = firstOpening(crossing);
      slots[i] = isFront && isPressure[opening] ? -1 : leaving(k, i, cell, time);
      if (slots[i] < 0) continue;
      const sent = f[slots[i]];
      if (links[k * Q + i] >= 0 || (isPlain && isPressure[opening])) {
        const opposed = WEIGHTS[i] * (densities[opening] + densities[secondOpening(crossing)]) - sent;
        replacement[i] = theta > 0 ? opposed + theta * (copied(k, i, cell, time, opening) - opposed) : opposed;
      } else {
        if (crossing !== balanced) balance(k, cell, crossing);
        balanced = crossing;
        replacement[i] = isPressure[opening] ? feq[i] + feq[OPPOSITE[i]] - sent : sent + (feq[i] - feq[OPPOSITE[i]]);
      }
      net += replacement[i] - sent;
    }
    return net;
  }

  /** Half-way along its normal link i, a velocity face has the pressure that anti-bounce-back would have needed. */
  function pressureOn(k: number, cell: number, i: number, opening: number): number {
    if (isPressure[opening] || openings[opening].kind === "sliding") return pressureAt(densities[opening]);
    if (surface?.kind[cell] === INTERFACE) return pressureAt(surface.flow.density(cell));
    balance(k, cell, crossings[k * Q + i]);
    return pressureAt((2 * replacement[i] - gain[k * Q + i] - feq[i] - feq[OPPOSITE[i]]) / (2 * WEIGHTS[i]));
  }

  function commit(k: number, cell: number, isInterface: boolean): void {
    for (let n = first[k]; n < first[k + 1]; n++) {
      const i = direction[n];
      const slot = slots[i];
      if (slot < 0) continue;
      const sent = f[slot];
      f[slot] = replacement[i];
      const mass = f[slot] - sent;
      gain[k * Q + i] = mass;
      if (isInterface && surface) surface.mass[cell] += mass;
      const crossing = crossings[k * Q + i];
      const a = firstOpening(crossing);
      const b = secondOpening(crossing);
      const share = a === b || openings[a].kind === openings[b].kind ? 0.5 : Number(openings[b].kind === "sliding");
      gained[a] += share * mass;
      gained[b] += (1 - share) * mass;
      solute?.link(cell, i, slot, mass, crossing);
    }
    // The links along the axes come first, one for each opening that the cell lies on.
    for (let n = first[k]; n < first[k + 1] && direction[n] <= 6; n++) {
      const i = direction[n];
      const opening = firstOpening(crossings[k * Q + i]);
      if (slots[i] >= 0)
        ledger.enter(
          opening,
          gained[opening],
          pressureOn(k, cell, i, opening),
          solute?.passing(cell, opening, gained[opening]) ?? 0,
        );
      gained[opening] = 0;
    }
  }

  return {
    remember(layer, time) {
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const cell = cellOf(links[k * Q]);
        if (first[k] === first[k + 1] || isLinear(cell)) continue;
        if (surface?.kind[cell] === GAS || surface?.isFront(cell)) {
          previous.set(k, 0, AT_REST);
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
        if (first[k] === first[k + 1] || surface?.kind[cell] === GAS) continue;
        const isInterface = surface?.kind[cell] === INTERFACE;
        const net = propose(k, cell, time, isInterface && surface.isFront(cell));
        // A dry cell that an inlet keeps alive has nothing to give back, as when capillarity resists: the face is then a wall.
        if (isInterface && net < 0 && surface.isFed(cell) && surface.mass[cell] <= 0) continue;
        solute?.begin(1 + previous.density(k), concentration[k], isInterface);
        commit(k, cell, isInterface);
        if (solute) ledger.enterSolute(solute.finish(cell));
      }
      ledger.close(layer, time);
    },
  };
}
