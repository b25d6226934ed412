/**
 * Surface tension in the physical model: the gas presses on the liquid with Laplace's pressure,
 *
 *     p = γκ      κ = −∇·n      n = ∇φ/|∇φ| at the cell's corners, from the smoothed colour φ
 *
 * κ is then averaged over the cell and its interface neighbours with the weight φ(1 − φ). The pressure is explicit,
 * which limits γ to 2ν and to 0.1. Within a medium the menisci are smaller than a cell, and κ is not used.
 */

import { Vector } from "../../kernel/algebra.js";
import { type Expr, lift, parameter, sum } from "../../kernel/expression.js";
import type { Store } from "../../kernel/program.js";
import { eachLayer, joined, type Stage } from "../../kernel/slabs.js";
import { type Axis, directionOf, dot, INWARD, OPPOSITE, Q, triple, VELOCITIES } from "../../lattice.js";
import { coefficients } from "../../model.js";
import { declare, field, view } from "../../state/arrays.js";
import type { Domain } from "../../state/domain.js";
import { inwardSign } from "../../state/openings.js";
import { INTERFACE, SURFACE, type Surface, WALLED } from "../../state/surface.js";
import { fieldAt, isLinked, overList, pathTo } from "../stream/gather.js";
import { cellOf } from "../stream/index.js";
import { createSmoothing, SMOOTHING, UPPER } from "./smooth.js";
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

/** A gradient below this is round-off, and has no direction. */
const FLAT = 1e-24;
/** Marks a cell whose block has a wall or an opening in it. No curvature is so great. */
const AT_WALL = 1e9;

const isUpperCorner = (corner: number, axis: number): boolean => ((corner >> axis) & 1) === 1;

/** Of a cell whose block is all cells. */
function plainCurvature(domain: Domain): Store {
  const paths = LINK_TO.map((_, place) =>
    pathTo(
      domain,
      triple((axis) => offsetOf(place, axis)),
    ),
  );
  const values = paths.map((path) => fieldAt(SMOOTHING.smooth1, path).value);
  const outflows = CORNERS.map((corner, n) => {
    const edgesAlong = (axis: Axis): number[] => EDGES.slice(4 * axis, 4 * axis + 4).map((edge) => corner + edge);
    const gradient = Vector.of((axis) =>
      domain.realAxes.includes(axis)
        ? sum(edgesAlong(axis).map((low) => values[low + STEP[axis]].minus(values[low])))
        : 0,
    );
    const squared = gradient.dot(gradient);
    const outward = gradient.dot(Vector.of((axis) => (isUpperCorner(n, axis) ? 1 : -1)));
    return lift(FLAT).below(squared).choose(outward.over(squared.sqrt()), 0);
  });
  const isClear = paths.reduce(
    (all, path) => (path.length > 1 ? all.choose(isLinked(...path), 0) : all),
    fieldAt(SURFACE.traits).value.has(WALLED).choose(0, 1),
  );
  return fieldAt(CURVATURE.curvature).store(isClear.choose(sum(outflows).over(-4), AT_WALL));
}

/** Laplace's pressure at an interface cell, once the stages have run. */
function laplacePressure(domain: Domain): Expr {
  const terms = VELOCITIES.map((c, i) => {
    const path = pathTo(
      domain,
      triple((axis) => -c[axis]),
    );
    const colour = fieldAt(SURFACE.colour, path).value;
    const counts = path.length > 0 ? isLinked(i).choose(fieldAt(SURFACE.kind, path).value.has(INTERFACE), 0) : lift(1);
    const share = colour.times(colour.negated().plus(1)).plus(1e-6);
    return {
      weight: counts.choose(share, 0),
      weighted: counts.choose(share.times(fieldAt(CURVATURE.curvature, path).value), 0),
    };
  });
  const pressure = sum(terms.map(({ weighted }) => weighted))
    .over(sum(terms.map((term) => term.weight)))
    .times(parameter("surfaceTension"));
  return domain.physics.medium === "absent"
    ? pressure
    : pressure.times(coefficients(domain.physics).porosity.below(1).negated().plus(1));
}

export function createCurvature(surface: Surface): { stages: Stage[]; pressure: Expr } {
  const { links, boundary, domain } = surface;
  const [curvature, smoothed] = [view(domain, CURVATURE.curvature), view(domain, SMOOTHING.smooth1)];
  const [block, values] = [new Int32Array(27), new Float64Array(27)];
  const [gradient, wall] = [new Float64Array(3), new Float64Array(3)];
  const wetting = new Wetting(domain);

  /** The block holds cell numbers, or the negative link that stood in the way. */
  function gatherBlock(cell: number): void {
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
    for (let place = 0; place < 27; place++) if (block[place] >= 0) values[place] = smoothed[block[place]];
    if (surface.isFed(cell)) for (let side = 0; side < 6; side++) flood(cell, side);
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

  function curvatureAtWall(cell: number): number {
    gatherBlock(cell);
    let divergence = 0;
    for (let n = 0; n < 8; n++) {
      cornerGradientAtWall(CORNERS[n]);
      let outward = 0;
      for (let axis = 0; axis < 3; axis++) outward += isUpperCorner(n, axis) ? gradient[axis] : -gradient[axis];
      const squared = dot(gradient, gradient);
      if (squared > FLAT) divergence += outward / (4 * Math.sqrt(squared));
    }
    return -divergence;
  }

  const atWalls = eachLayer((layer) => {
    for (let k = boundary.start[layer]; k < boundary.end[layer]; k++)
      if (curvature[boundary.cells[k]] === AT_WALL) curvature[boundary.cells[k]] = curvatureAtWall(boundary.cells[k]);
  });
  const measure = joined(
    "tension",
    [CURVATURE.curvature],
    overList(domain, SURFACE.boundary, [plainCurvature(domain)]),
    atWalls,
  );
  return { stages: [...createSmoothing(surface), measure], pressure: laplacePressure(domain) };
}
