/**
 * Pressure and velocity faces. Streaming has bounced the populations back; this turns them into
 *
 *     pressure (anti-bounce-back)   fᵢ = feqᵢ(ρ_face, V) + feq₋ᵢ(ρ_face, V) − f*₋ᵢ,  V from the cell's previous step
 *     velocity                      fᵢ = f*₋ᵢ + feqᵢ(1, U) − feq₋ᵢ(1, U)
 *
 * and enters what flowed in or out in the ledger.
 */

import { OPPOSITE, Q, type Triple, triple } from "../lattice.js";
import { densityAt, type Face, slides } from "../problem.js";
import { declare, table, view, viewIfAny } from "../state/arrays.js";
import type { Domain } from "../state/domain.js";
import { CORE } from "../state/domain.js";
import { FLOW_WIDTH, Flows } from "../state/flows.js";
import { Tally } from "../state/layers.js";
import { LEDGER } from "../state/ledger.js";
import { GAS, INTERFACE, type Surface } from "../state/surface.js";
import type { Formulas } from "./formulas.js";
import type { Crossing, SoluteFaces } from "./solute/faces.js";
import { SOLUTE } from "./solute/index.js";
import { cellOf, incomingSlot, OPEN } from "./stream.js";

export const FACES = declare({
  /** The links of the cells that lie on an open face, and where each layer's cells start among them. */
  faceLinks: table("i32", ({ faceCells }) => Q * faceCells),
  faceStart: table("i32", ({ layers }) => layers + 1),
  /** Of those cells, before their collision. */
  faceFlow: table("f64", ({ faceCells }) => FLOW_WIDTH * faceCells),
  faceConcentration: table("f64", ({ faceCells }) => faceCells),
});

interface Condition extends Crossing {
  readonly isPressure: boolean;
  readonly excessDensity: number;
  readonly velocity: Triple;
}

/** The mean of the faces in a link's mask, which are all of one kind. */
function conditionOf(faces: readonly Face[], mask: number): Condition {
  const crossed = faces.flatMap((face, index) =>
    (mask >> index) & 1 && typeof face === "object" ? [{ face, index }] : [],
  );
  const mean = (value: (face: Exclude<Face, string>) => number): number =>
    crossed.reduce((all, { face }) => all + value(face) / crossed.length, 0);
  return {
    isPressure: crossed.some(({ face }) => "pressure" in face),
    excessDensity: densityAt(mean((face) => ("pressure" in face ? face.pressure : 0))),
    velocity: triple((axis) => mean((face) => ("velocity" in face ? face.velocity[axis] : 0))),
    concentration: mean((face) => face.concentration ?? 0),
    holds: crossed.every(({ face, index }) => slides(face, index) && face.concentration !== undefined),
  };
}

export interface Faces {
  /** Keeps each face cell's state before the collision of step `time`. */
  remember(layer: number, time: number): void;
  apply(layer: number): void;
}

export function createFaces(domain: Domain, formulas: Formulas, surface?: Surface, solute?: SoluteFaces): Faces {
  const { faces, stride } = domain;
  const { equilibrium, flow, mixture } = formulas;
  const [f, h] = [view(domain, CORE.f), viewIfAny(domain, SOLUTE.h)];
  const [links, start] = [view(domain, FACES.faceLinks), view(domain, FACES.faceStart)];
  const [previous, concentration] = [new Flows(view(domain, FACES.faceFlow)), view(domain, FACES.faceConcentration)];
  const [flowedIn, flowedOut] = [new Tally(domain, LEDGER.flowedIn), new Tally(domain, LEDGER.flowedOut)];
  const conditions = Array.from({ length: 64 }, (_, mask) => conditionOf(faces, mask));
  const [feq, arriving] = [equilibrium.f, new Float64Array(Q)];

  function netInflow(k: number, cell: number, isInterface: boolean): number {
    let net = 0;
    let prepared = 0;
    if (solute) solute.density = 1 + previous.density(k);
    for (let i = 1; i < Q; i++) {
      const link = links[k * Q + i];
      if (link > OPEN) continue;
      const condition = conditions[OPEN - link];
      if (link !== prepared) {
        equilibrium.density[0] = condition.excessDensity;
        if (condition.isPressure) previous.copyVelocity(k, equilibrium.velocity);
        else equilibrium.velocity.set(condition.velocity);
        equilibrium.at(cell);
        prepared = link;
      }
      const bounced = f[i * stride + cell];
      arriving[i] = condition.isPressure ? feq[i] + feq[OPPOSITE[i]] - bounced : bounced + (feq[i] - feq[OPPOSITE[i]]);
      net += arriving[i] - bounced;
    }
    // A dry cell that an inlet keeps alive has nothing to give back, as when capillarity resists: the face is then a wall.
    if (isInterface && net < 0 && surface?.fed[cell] && surface.mass[cell] <= 0) return 0;

    net = 0;
    for (let i = 1; i < Q; i++) {
      if (links[k * Q + i] > OPEN) continue;
      const slot = i * stride + cell;
      const bounced = f[slot];
      f[slot] = arriving[i];
      net += f[slot] - bounced;
      solute?.link(cell, i, f[slot] - bounced, concentration[k], conditions[OPEN - links[k * Q + i]], isInterface);
    }
    return net;
  }

  return {
    remember(layer, time) {
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const cell = cellOf(links[k * Q]);
        if (surface?.kind[cell] === GAS) {
          previous.set(k, 0, [0, 0, 0]);
          concentration[k] = 0;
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

    apply(layer) {
      let entered = 0;
      let left = 0;
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const cell = cellOf(links[k * Q]);
        if (surface?.kind[cell] === GAS) continue;
        const isInterface = surface?.kind[cell] === INTERFACE;
        const net = netInflow(k, cell, isInterface);
        if (isInterface) surface.mass[cell] += net;
        solute?.finish(layer, cell, net, concentration[k], isInterface);
        if (net > 0) entered += net;
        else left -= net;
      }
      flowedIn.add(layer, entered);
      flowedOut.add(layer, left);
    },
  };
}
