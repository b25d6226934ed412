/**
 * What the image's resolution does to K, from one pass over the steady populations. A collision dissipates
 *
 *     D⁺ = ω⁺(2 − ω⁺) Σ (f⁺ − wρ)²/w   in the even part, and   D⁻ = ω⁻(2 − ω⁻) Σ (f⁻ − 3w c·J)²/w   in the odd part.
 *
 * The first is the fluid's viscous loss. The second exists only on a lattice, and its share of all the work,
 * s = ∂ln K/∂ln Λ, says how much K hangs on where within a voxel the walls are taken to lie. It misses
 * staircase ridges that run along the flow, so r is the share of the work that is done at their edges: ν Σ V²/power.
 * Likewise m weighs the share that the drag of media does where their border is not flat.
 */

import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { AXES, type Axis, PAIRS, VELOCITIES, WEIGHTS } from "../../solver/lattice.js";
import { COEFFICIENTS } from "../../solver/model.js";
import { view, viewIfAny } from "../../solver/state/arrays.js";
import { CORE } from "../../solver/state/domain.js";
import type { Grid } from "../../solver/state/grid.js";
import type { Simulation } from "../run/simulation.js";
import { CLOSED, Sites } from "./sites.js";

const [CX, CY, CZ] = [0, 1, 2].map((axis) => Float64Array.from(PAIRS, (i) => VELOCITIES[i][axis]));
const OVER_WEIGHTS = Float64Array.from(PAIRS, (i) => 1 / WEIGHTS[i]);

const sumOverRanks = ({ ranks }: Grid, layers: number[]): number =>
  gather(ranks, layers)
    .flat()
    .reduce((all, each) => all + each, 0);

/** Σ (f⁻ − 3w c·J)²/w, which is Σ (f⁻)²/w − 3J², over the open cells of a layer. */
function oddSquares(
  f: ArrayLike<number>,
  stride: number,
  from: number,
  to: number,
  resistance?: ArrayLike<number>,
): number {
  let total = 0;
  for (let cell = from; cell < to; cell++) {
    if (resistance && resistance[cell] > 0) continue;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let k = 0; k < PAIRS.length; k++) {
      const difference = f[(2 * k + 1) * stride + cell] - f[(2 * k + 2) * stride + cell];
      total += (difference * difference * OVER_WEIGHTS[k]) / 2;
      x += CX[k] * difference;
      y += CY[k] * difference;
      z += CZ[k] * difference;
    }
    total -= 3 * (x * x + y * y + z * z);
  }
  return total;
}

function latticeShare(simulation: Simulation, power: number): number {
  // After an even number of steps each cell holds its own populations.
  simulation.step(simulation.time % 2);
  const { domain, layout, gearbox } = simulation;
  const { layerStart, first, last } = layout.grid;
  const [f, resistance] = [view(domain, CORE.f), viewIfAny(domain, COEFFICIENTS.rMax)];
  const layers = Array.from({ length: last - first }, (_, k) =>
    oddSquares(f, domain.stride, layerStart[first + k], layerStart[first + k + 1], resistance),
  );
  const squares = sumOverRanks(layout.grid, layers);
  const rate = 1 / (1 / (3 * gearbox.gear.viscosity * domain.parameters.overLambda) + 0.5);
  // Σ f²/w is six times an energy.
  return Math.max(0, (rate * (2 - rate) * squares) / (6 * power * gearbox.gear.length));
}

/** Whether a solid lies two steps away, round an edge: behind neither of them alone. */
const facesEdge = (grid: Grid, site: number, du: number, dv: number): boolean =>
  grid.cellAtSite(site + du + dv) < 0 && grid.cellAtSite(site + du) >= 0 && grid.cellAtSite(site + dv) >= 0;

/** Σ V² along the flow, over the cells that face a solid edge which runs on for at least three cells that way. */
function edgeSquares({ grid, sample }: Fields, axis: Axis): number {
  const speed = [sample.vx, sample.vy, sample.vz][axis];
  const [u, v] = AXES.filter((other) => other !== axis);
  const layers = new Sites(grid).perLayer((cell, { site, steps }) => {
    let edges = 0;
    for (let corner = 0; corner < 4; corner++) {
      const du = steps[2 * u + (corner & 1)];
      const dv = steps[2 * v + (corner >> 1)];
      let runsOn = du !== CLOSED && dv !== CLOSED && facesEdge(grid, site, du, dv);
      for (let side = 2 * axis; runsOn && side < 2 * axis + 2; side++)
        runsOn = steps[side] === CLOSED || facesEdge(grid, site + steps[side], du, dv);
      if (runsOn) edges++;
    }
    return edges * speed[cell] * speed[cell];
  });
  return sumOverRanks(grid, layers);
}

/** The error of a medium's cell at a corner of solid; and at one of open fluid or another medium, which draws the flow to it. */
const [BY_SOLID, BY_FLUID] = [0.15, 0.8];

/** Σ V²/K times that error, over the cells of media that touch a step or a corner in what they border. */
function cornerDrag({ grid, sample: { vx, vy, vz } }: Fields, resistance: ArrayLike<number>): number {
  const kindAt = (site: number): number => resistance[grid.cellAtSite(site)] ?? -1;
  const layers = new Sites(grid).perLayer((cell, at) => {
    let weight = 0;
    for (let square = 0; square < 12 && resistance[cell] > 0; square++) {
      const du = at.steps[2 * (square >> 2) + (square & 1)];
      const dv = at.steps[2 * (((square >> 2) + 1) % 3) + ((square >> 1) & 1)];
      if (du === CLOSED || dv === CLOSED) continue;
      const [own, u, v, far] = [
        resistance[cell],
        kindAt(at.site + du),
        kindAt(at.site + dv),
        kindAt(at.site + du + dv),
      ];
      if ((own === u && v === far) || (own === v && u === far)) continue;
      weight = Math.max(weight, [u, v, far].every((kind) => kind === own || kind < 0) ? BY_SOLID : BY_FLUID);
    }
    return weight * resistance[cell] * (vx[cell] * vx[cell] + vy[cell] * vy[cell] + vz[cell] * vz[cell]);
  });
  return sumOverRanks(grid, layers);
}

export interface Coarseness {
  readonly s: number;
  readonly r: number;
  readonly m: number;
}

/** `power` is the work that the driving does in a unit of time. */
export function coarsenessOf(simulation: Simulation, fields: Fields, axis: Axis, power: number): Coarseness {
  const resistance = viewIfAny(simulation.domain, COEFFICIENTS.rMax);
  const [r, m] = [edgeSquares(fields, axis), resistance ? cornerDrag(fields, resistance) : 0].map(
    (sum) => (simulation.domain.parameters.viscosity * sum) / power,
  );
  return { r, m, s: latticeShare(simulation, power) };
}

/** The error of K, as a share of it: against the smooth shape that the voxels sample, or against exact cubes. */
export function errorBar({ s, r, m }: Coarseness, cubes: boolean): number {
  const walls = cubes ? 0.025 + (0.75 * s * s) / Math.max(0.1, 1 - s) + 0.3 * r : 1.2 * s + 0.5 * r;
  return walls + m;
}

/** The width of the slit that has this s. Its K is (w² − 1 + 8Λ)/12. */
export function throatWidth(share: number, cubes: boolean): number {
  const eightLambda = cubes ? 1 : 1.5;
  return Math.sqrt(Math.max(1, eightLambda / share + 1 - eightLambda));
}
