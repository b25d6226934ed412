/**
 * Pressure and velocity faces. Streaming has bounced the populations back; this turns them into
 *
 *     pressure (anti-bounce-back)   fᵢ = feqᵢ(ρ_face, V) + feq₋ᵢ(ρ_face, V) − f*₋ᵢ,  V from the cell's previous step
 *     velocity                      fᵢ = f*₋ᵢ + feqᵢ(1, U) − feq₋ᵢ(1, U)
 *
 * and enters what flowed in or out in the ledger.
 */
import type { Domain } from "../domain.js";
import { doubles, integers, reals } from "../kernel/arena.js";
import { OPPOSITE, Q, type Triple, triple } from "../lattice.js";
import { densityAt, type Face } from "../problem.js";
import type { Formulas } from "./formulas.js";
import { cellOf, incomingSlot, OPEN } from "./stream.js";

/** The mean of the faces in a link's mask, which are all of one kind. */
function conditionOf(faces: readonly Face[], mask: number): { excessDensity?: number; velocity: Triple } {
  const crossed = faces.filter((_, index) => (mask >> index) & 1);
  const mean = (values: number[]): number => values.reduce((all, value) => all + value / values.length, 0);
  const pressures = crossed.flatMap((face) => (typeof face === "object" && "pressure" in face ? [face.pressure] : []));
  const velocities = crossed.flatMap((face) => (typeof face === "object" && "velocity" in face ? [face.velocity] : []));
  const velocity = triple((axis) => mean(velocities.map((u) => u[axis])));
  return { excessDensity: pressures.length > 0 ? densityAt(mean(pressures)) : undefined, velocity };
}

export interface Faces {
  apply(layer: number, time: number): void;
  /** Keeps each face cell's velocity, once its populations are complete, for the next step. */
  remember(layer: number, time: number): void;
}

export function createFaces({ arena, faces, stride }: Domain, { equilibrium, flow }: Formulas): Faces {
  const f = reals(arena, "f");
  const links = integers(arena, "faceLinks");
  const start = integers(arena, "faceStart");
  const previous = doubles(arena, "faceVelocity");
  const [flowedIn, flowedOut] = [doubles(arena, "flowedIn"), doubles(arena, "flowedOut")];
  const conditions = Array.from({ length: 64 }, (_, mask) => conditionOf(faces, mask));
  const feq = equilibrium.output;

  function netInflow(k: number, cell: number): number {
    let net = 0;
    let prepared = 0;
    for (let i = 1; i < Q; i++) {
      const link = links[k * Q + i];
      if (link > OPEN) continue;
      const { excessDensity, velocity } = conditions[OPEN - link];
      if (link !== prepared) {
        equilibrium.input[0] = excessDensity ?? 0;
        for (let a = 0; a < 3; a++)
          equilibrium.input[1 + a] = excessDensity === undefined ? velocity[a] : previous[3 * k + a];
        equilibrium.at(cell);
        prepared = link;
      }
      const slot = i * stride + cell;
      const bounced = f[slot];
      if (excessDensity === undefined) f[slot] = bounced + (feq[i] - feq[OPPOSITE[i]]);
      else f[slot] = feq[i] + feq[OPPOSITE[i]] - bounced;
      net += f[slot] - bounced;
    }
    return net;
  }

  return {
    apply(layer) {
      let [entered, left] = [0, 0];
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const net = netInflow(k, cellOf(links[k * Q]));
        if (net > 0) entered += net;
        else left -= net;
      }
      flowedIn[layer] += entered;
      flowedOut[layer] += left;
    },

    remember(layer, time) {
      for (let k = start[layer]; k < start[layer + 1]; k++) {
        const cell = cellOf(links[k * Q]);
        for (let i = 0; i < Q; i++) flow.input[i] = f[incomingSlot(links[k * Q + i], i, cell, time, stride)];
        flow.at(cell);
        for (let a = 0; a < 3; a++) previous[3 * k + a] = flow.output[1 + a];
      }
    },
  };
}
