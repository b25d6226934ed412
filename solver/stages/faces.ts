/**
 * Pressure and velocity faces. Streaming has bounced the populations back; this turns them into
 *
 *     pressure (anti-bounce-back)   fᵢ = feqᵢ(ρ_face, V) + feq₋ᵢ(ρ_face, V) − f*₋ᵢ,  V from the cell's previous step
 *     velocity                      fᵢ = f*₋ᵢ + feqᵢ(1, U) − feq₋ᵢ(1, U)
 *
 * and enters what flowed in or out in the ledger.
 */

import { doubles, integers, reals } from "../kernel/arena.js";
import { OPPOSITE, Q, type Triple, triple } from "../lattice.js";
import { densityAt, type Face, slides } from "../problem.js";
import type { Domain } from "../state/domain.js";
import { Tally } from "../state/layers.js";
import { GAS, INTERFACE, type Surface } from "../state/surface.js";
import type { Formulas } from "./collide/formulas.js";
import type { Crossing, SoluteFaces } from "./solute/faces.js";
import { cellOf, incomingSlot, OPEN } from "./stream.js";

/** Each face cell remembers ρ − 1, V and C. */
export const FACE_STATE = 5;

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
  const { arena, faces, stride } = domain;
  const { equilibrium, flow, concentration } = formulas;
  const f = reals(arena, "f");
  const h = solute && reals(arena, "h");
  const links = integers(arena, "faceLinks");
  const start = integers(arena, "faceStart");
  const previous = doubles(arena, "faceState");
  const [flowedIn, flowedOut] = [new Tally(domain, "flowedIn"), new Tally(domain, "flowedOut")];
  const conditions = Array.from({ length: 64 }, (_, mask) => conditionOf(faces, mask));
  const [state, feq, arriving] = [equilibrium.input, equilibrium.output, new Float64Array(Q)];

  function netInflow(k: number, cell: number, isInterface: boolean): number {
    const at = FACE_STATE * k;
    let net = 0;
    let prepared = 0;
    if (solute) solute.density = 1 + previous[at];
    for (let i = 1; i < Q; i++) {
      const link = links[k * Q + i];
      if (link > OPEN) continue;
      const condition = conditions[OPEN - link];
      if (link !== prepared) {
        state[0] = condition.excessDensity;
        for (let a = 1; a < 4; a++) state[a] = condition.isPressure ? previous[at + a] : condition.velocity[a - 1];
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
      solute?.link(cell, i, f[slot] - bounced, previous[at + 4], conditions[OPEN - links[k * Q + i]], isInterface);
    }
    return net;
  }

  return {
    remember(layer, time) {
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const cell = cellOf(links[k * Q]);
        const at = FACE_STATE * k;
        if (surface?.kind[cell] === GAS) {
          previous.fill(0, at, at + FACE_STATE);
          continue;
        }
        for (let i = 0; i < Q; i++) {
          const slot = incomingSlot(links[k * Q + i], i, cell, time, stride);
          flow.input[i] = f[slot];
          if (!h || !concentration) continue;
          concentration.input[i] = f[slot];
          concentration.input[Q + i] = h[slot];
        }
        concentration?.at(cell);
        if (concentration) flow.input[Q] = previous[at + 4] = concentration.output[0];
        flow.at(cell);
        for (let a = 0; a < 4; a++) previous[at + a] = flow.output[a];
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
        solute?.finish(layer, cell, net, previous[FACE_STATE * k + 4], isInterface);
        if (net > 0) entered += net;
        else left -= net;
      }
      flowedIn.add(layer, entered);
      flowedOut.add(layer, left);
    },
  };
}
