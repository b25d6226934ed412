/**
 * Surface tension in the physical model: the gas presses on the liquid with Laplace's pressure,
 *
 *     p = γκ      κ = −∇·n      n = ∇φ/|∇φ| at the cell's corners, from the smoothed colour φ
 *
 * κ is then averaged over the cell and its interface neighbours with the weight φ(1 − φ). The pressure is explicit,
 * which limits γ to 2ν and to 0.1. Within a medium the menisci are smaller than a cell, and κ is not used.
 */

import { byLayer, type Stage } from "../../kernel/slabs.js";
import { directionOf, dot, INWARD, OPPOSITE, Q, triple } from "../../lattice.js";
import { declare, field, view } from "../../state/arrays.js";
import { inwardSign } from "../../state/openings.js";
import { INTERFACE, type Surface } from "../../state/surface.js";
import { cellOf } from "../stream/index.js";
import { createSmoothing, UPPER } from "./smooth.js";
import { Wetting } from "./wetting.js";

/** A block of 3 × 3 × 3 cells is numbered x + 3y + 9z. */
const STEP = [1, 3, 9];
const offsetOf = (place: number, axis: number): number => (Math.floor(place / STEP[axis]) % 3) - 1;
/** The link to each place of the block; −1 at its eight corners, which no link reaches. */
const LINK_TO = Array.from({ length: 27 }, (_, place) => directionOf(triple((axis) => -offsetOf(place, axis))));
/** The lowest place of the eight cells round each of the middle cell's corners. */
const CORNERS = [0, 1, 3, 4, 9, 10, 12, 13];

/** From that place, the lower ends of the corner's four edges along x, along y and along z. */
const EDGES = [0, 3, 9, 12, 0, 1, 9, 10, 0, 1, 3, 4];

export const CURVATURE = declare({ curvature: field("f64") });

interface Curvature {
  readonly stages: Stage[];
  pressure(cell: number): number;
}

export function createCurvature(surface: Surface): Curvature {
  const { links, kind, colour, boundary, domain } = surface;
  const { stages, smoothedAt } = createSmoothing(surface);
  const curvature = view(domain, CURVATURE.curvature);
  const [block, values] = [new Int32Array(27), new Float64Array(27)];
  const [gradient, wall] = [new Float64Array(3), new Float64Array(3)];
  const wetting = new Wetting(domain);
  const tension = domain.parameters.surfaceTension;

  /** The block holds cell numbers, or the negative link that stood in the way. Returns whether any is a wall. */
  function gatherBlock(cell: number, time: number): boolean {
    for (let place = 0; place < 27; place++) if (LINK_TO[place] >= 0) block[place] = reach(cell, LINK_TO[place]);
    for (let n = 0; n < 8; n++) {
      const place = 2 * CORNERS[n];
      // A corner is a cell if any way leads to it, and else a wall if any way meets one.
      for (let axis = 0; axis < 3 && (axis === 0 || block[place] < 0); axis++) {
        const isUpper = (n >> axis) & 1;
        const via = block[isUpper ? place - STEP[axis] : place + STEP[axis]];
        const found = via >= 0 ? reach(via, isUpper ? UPPER[axis] : OPPOSITE[UPPER[axis]]) : via;
        if (axis === 0 || found >= 0 || wetting.isWall(found)) block[place] = found;
      }
    }
    let isBlocked = false;
    for (let place = 0; place < 27; place++) {
      if (block[place] >= 0) values[place] = smoothedAt(block[place], time);
      else isBlocked = true;
    }
    if (surface.isFed(cell)) for (let side = 0; side < 6; side++) flood(cell, side);
    return isBlocked;
  }

  /** Beyond a side that feeds the cell lies liquid. */
  function flood(cell: number, side: number): void {
    if (!wetting.isSource(links[cell * Q + INWARD[side]])) return;
    for (let place = 0; place < 27; place++)
      if (offsetOf(place, side >> 1) === -inwardSign(side) && !wetting.isWall(block[place]))
        [block[place], values[place]] = [cell, 1];
  }

  function reach(cell: number, i: number): number {
    const link = links[cell * Q + i];
    return link < 0 ? link : cellOf(link);
  }

  function cornerGradient(corner: number): void {
    for (let axis = 0; axis < 3; axis++) {
      let rise = 0;
      for (let edge = 0; edge < 4; edge++) {
        const low = corner + EDGES[4 * axis + edge];
        rise += values[low + STEP[axis]] - values[low];
      }
      gradient[axis] = rise;
    }
  }

  /** Only edges that lie in the fluid count, and a wall then sets the angle. */
  function cornerGradientAtWall(corner: number): void {
    for (let axis = 0; axis < 3; axis++) {
      let rise = 0;
      let edges = 0;
      wall[axis] = 0;
      for (let edge = 0; edge < 4; edge++) {
        const low = corner + EDGES[4 * axis + edge];
        const high = low + STEP[axis];
        wall[axis] += Number(wetting.isWall(block[high])) - Number(wetting.isWall(block[low]));
        if (block[low] < 0 || block[high] < 0) continue;
        rise += values[high] - values[low];
        edges++;
      }
      gradient[axis] = edges > 0 ? rise / edges : 0;
    }
    wetting.turn(gradient, wall);
  }

  function curvatureAt(cell: number, time: number): number {
    const isBlocked = gatherBlock(cell, time);
    let divergence = 0;
    for (let n = 0; n < 8; n++) {
      if (isBlocked) cornerGradientAtWall(CORNERS[n]);
      else cornerGradient(CORNERS[n]);
      let outward = 0;
      for (let axis = 0; axis < 3; axis++) outward += (n >> axis) & 1 ? gradient[axis] : -gradient[axis];
      const squared = dot(gradient, gradient);
      if (squared > 1e-24) divergence += outward / (4 * Math.sqrt(squared));
    }
    return -divergence;
  }

  const measure = byLayer("tension", [CURVATURE.curvature], (layer, time) => {
    for (let k = boundary.start[layer]; k < boundary.end[layer]; k++)
      curvature[boundary.cells[k]] = curvatureAt(boundary.cells[k], time);
  });

  function pressure(cell: number): number {
    if (surface.porosity(cell) < 1) return 0;
    let weighted = 0;
    let weights = 0;
    for (let i = 0; i < Q; i++) {
      const other = cellOf(links[cell * Q + i]);
      if (other < 0 || kind[other] !== INTERFACE) continue;
      const weight = colour[other] * (1 - colour[other]) + 1e-6;
      weighted += weight * curvature[other];
      weights += weight;
    }
    return (tension * weighted) / weights;
  }

  return { stages: [...stages, measure], pressure };
}
