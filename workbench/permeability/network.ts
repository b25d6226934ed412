/**
 * A coarse correction of the pressure. What is slow in a rock is the spread of pressure from pore to pore. So the pores
 * within each block of cells become the nodes of a network, joined by Poiseuille ducts, and the network is asked which
 * change of pressure would stop each node from gaining mass. It need only be roughly right: at the steady state no
 * node gains mass, and the correction is zero.
 */

import type { Reals } from "../../solver/kernel/arena.js";
import { AXES, type Axis, type Triple } from "../../solver/lattice.js";
import { densityAt } from "../../solver/problem.js";
import type { Grid } from "../../solver/state/grid.js";

const BLOCKS_ALONG = 32;
/** A node overshoots if its gain comes back reversed with this share of its size. It matters if it stands out so far. */
const [REBOUND, STANDS_OUT] = [0.7, 10];

/** The cell one step along an axis: −1 in a solid or a wall, and −2 beyond a pressure face. */
function beside(grid: Grid, at: number[], axis: Axis, side: number): number {
  const own = at[axis];
  const face = grid.faces[2 * axis + Number(side > 0)];
  const isOutside = own + side < 0 || own + side >= grid.cells[axis];
  if (isOutside && face !== "periodic") return typeof face === "object" ? -2 : -1;
  at[axis] = grid.wrap(axis, own + side);
  const cell = grid.cellAt(at[0], at[1], at[2]);
  at[axis] = own;
  return cell;
}

const indexOf = (centre: Triple): number[] => [centre[0] - 0.5, centre[1] - 0.5, centre[2] - 0.5];

/** Numbers the connected pieces of pore space within each block. */
function nodesOf(grid: Grid, block: number): { nodeOf: Int32Array; count: number } {
  const parent = new Int32Array(grid.cellCount);
  const root = (cell: number): number => {
    let at = cell;
    while (parent[at] !== at) at = parent[at] = parent[parent[at]];
    return at;
  };
  grid.forEachCell((cell, centre) => {
    const at = indexOf(centre);
    parent[cell] = cell;
    for (const axis of AXES) {
      const other = at[axis] % block > 0 ? beside(grid, at, axis, -1) : -1;
      if (other >= 0) parent[Math.max(root(cell), root(other))] = Math.min(root(cell), root(other));
    }
  });
  const nodeOf = new Int32Array(grid.cellCount);
  let count = 0;
  for (let cell = 0; cell < nodeOf.length; cell++) nodeOf[cell] = root(cell) === cell ? count++ : nodeOf[root(cell)];
  return { nodeOf, count };
}

export class PoreNetwork {
  private readonly nodeOf: Int32Array;
  /** The two nodes of each duct, and its conductance. The last node is the outside, at the faces' pressure. */
  private readonly ends: Int32Array;
  private readonly conductance: Float64Array;
  private readonly diagonal: Float64Array;
  private last?: { gains: Float64Array; size: number };

  /** `poreWidth` bounds the ducts that touch no wall within their block. */
  constructor(grid: Grid, viscosity: number, poreWidth: number) {
    const block = Math.max(4, Math.ceil(Math.max(...grid.cells) / BLOCKS_ALONG));
    const { nodeOf, count } = nodesOf(grid, block);
    const ducts = new Map<number, { area: number; perimeter: number }>();
    grid.forEachCell((cell, centre) => {
      const at = indexOf(centre);
      for (const axis of AXES) {
        for (let side = at[axis] === 0 ? -1 : 1; side <= 1; side += 2) {
          const other = beside(grid, at, axis, side);
          if (other === -1 || (other >= 0 && (side < 0 || nodeOf[other] === nodeOf[cell]))) continue;
          const key = nodeOf[cell] * (count + 1) + (other < 0 ? count : nodeOf[other]);
          const duct = ducts.get(key) ?? { area: 0, perimeter: 0 };
          duct.area++;
          for (const across of AXES)
            if (across !== axis)
              duct.perimeter +=
                Number(beside(grid, at, across, -1) === -1) + Number(beside(grid, at, across, 1) === -1);
          ducts.set(key, duct);
        }
      }
    });
    this.nodeOf = nodeOf;
    this.ends = Int32Array.from([...ducts.keys()].flatMap((key) => [Math.floor(key / (count + 1)), key % (count + 1)]));
    // This is twice Poiseuille's A³/(2P²νℓ), which makes the correction err on the small side.
    this.conductance = Float64Array.from(
      ducts.values(),
      ({ area, perimeter }) => (area * Math.min(area / perimeter, poreWidth) ** 2) / (viscosity * block),
    );
    // A slight leak fixes the level of the pressure in a periodic sample.
    this.diagonal = new Float64Array(count + 1).fill(1e-6 / viscosity);
    for (const [k, node] of this.ends.entries()) this.diagonal[node] += this.conductance[k >> 1];
  }

  /** The sum of a field over each node. */
  totals(field: Reals): Float64Array {
    const totals = new Float64Array(this.diagonal.length);
    for (let cell = 0; cell < field.length; cell++) totals[this.nodeOf[cell]] += field[cell];
    return totals;
  }

  /** Adds to each cell's density the pressure of its node. */
  raise(excessDensity: Reals, pressures: Float64Array): void {
    const perPressure = densityAt(1);
    for (let cell = 0; cell < excessDensity.length; cell++)
      excessDensity[cell] += perPressure * pressures[this.nodeOf[cell]];
  }

  /**
   * Where the rock conducts far better than its ducts do, the correction overshoots and would grow from map to map.
   * The ducts of such a node are widened until it does not.
   */
  private widen(gains: Float64Array): void {
    const { ends, conductance, diagonal, last } = this;
    const sizes = gains.map((gain, node) => (gain * gain) / diagonal[node]);
    const size = sizes.reduce((all, each) => all + each) / sizes.length;
    this.last = { gains, size };
    if (!last) return;
    const least = size > last.size ? size : STANDS_OUT * size;
    const overshoots = (node: number): boolean => sizes[node] > least && gains[node] / last.gains[node] < -REBOUND;
    for (let k = 0; k < conductance.length; k++) {
      if (!overshoots(ends[2 * k]) && !overshoots(ends[2 * k + 1])) continue;
      diagonal[ends[2 * k]] += conductance[k];
      diagonal[ends[2 * k + 1]] += conductance[k];
      conductance[k] *= 2;
    }
  }

  /** The pressures that would drain what each node gains in a step, by conjugate gradients. */
  pressuresFor(gains: Float64Array): Float64Array {
    this.widen(gains);
    const { ends, conductance, diagonal } = this;
    const count = diagonal.length - 1;
    const [pressures, direction, flows] = [0, 1, 2].map(() => new Float64Array(count + 1));
    const residual = gains.slice();
    for (let turn = 0, first = 0, last = Number.POSITIVE_INFINITY; turn < count; turn++) {
      let size = 0;
      for (let n = 0; n < count; n++) size += (residual[n] * residual[n]) / diagonal[n];
      first ||= size;
      if (!(size > 1e-4 * first)) break;
      for (let n = 0; n < count; n++) {
        direction[n] = residual[n] / diagonal[n] + (size / last) * direction[n];
        flows[n] = diagonal[n] * direction[n];
      }
      for (let k = 0; k < conductance.length; k++) {
        flows[ends[2 * k]] -= conductance[k] * direction[ends[2 * k + 1]];
        flows[ends[2 * k + 1]] -= conductance[k] * direction[ends[2 * k]];
      }
      let curvature = 0;
      for (let n = 0; n < count; n++) curvature += direction[n] * flows[n];
      for (let n = 0; n < count; n++) {
        pressures[n] += (size / curvature) * direction[n];
        residual[n] -= (size / curvature) * flows[n];
      }
      last = size;
    }
    return pressures;
  }
}
