/**
 * A coarse correction of the pressure. What is slow in a rock is the spread of pressure from pore to pore. So the pores
 * within each block of cells become the nodes of a network, joined by Poiseuille ducts, and the network is asked which
 * change of pressure would stop each node from gaining mass. It need only be roughly right: at the steady state no
 * node gains mass, and the correction is zero.
 */

import type { Reals } from "../../solver/kernel/arena.js";
import type { Triple } from "../../solver/lattice.js";
import { densityAt } from "../../solver/problem.js";
import type { Grid } from "../../solver/state/grid.js";
import { NetworkSolver } from "./network-solve.js";
import { numberSets, unite } from "./sets.js";
import { CLOSED, type Place, Sites } from "./sites.js";

const BLOCKS_ALONG = 32;
/** A node overshoots if its gain comes back reversed with this share of its size. It matters if it stands out so far. */
const [REBOUND, STANDS_OUT] = [0.7, 10];

export const blockWidth = (cells: Triple): number => Math.max(4, Math.ceil(Math.max(...cells) / BLOCKS_ALONG));

const [WALL, OUTSIDE] = [-1, -2];

/** The cell through one of a cell's sides: WALL in a solid or a wall, and OUTSIDE beyond a pressure face. */
function beside(grid: Grid, { site, steps }: Place, side: number): number {
  if (steps[side] !== CLOSED) return grid.cellAtSite(site + steps[side]);
  return typeof grid.faces[side] === "object" ? OUTSIDE : WALL;
}

/** Numbers the connected pieces of pore space within each block. `inBlock` is each coordinate's place in its block. */
function nodesOf(grid: Grid, inBlock: Int32Array): { nodeOf: Int32Array; count: number } {
  const parent = new Int32Array(grid.cellCount);
  new Sites(grid).perLayer((cell, at) => {
    parent[cell] = cell;
    for (let axis = 0; axis < 3; axis++) {
      const other = inBlock[at.index[axis]] > 0 ? beside(grid, at, 2 * axis) : WALL;
      if (other >= 0) unite(parent, cell, other);
    }
    return 0;
  });
  return { nodeOf: parent, count: numberSets(parent) };
}

export class PoreNetwork {
  private readonly nodeOf: Int32Array;
  /** The two nodes of each duct, the lower first and in order, and its conductance. The last node is the outside, at the faces' pressure. */
  private readonly ends: Int32Array;
  private readonly conductance: Float64Array;
  private readonly diagonal: Float64Array;
  /** For the ducts as they now are. */
  private solver?: NetworkSolver;
  private last?: { gains: Float64Array; size: number };

  /** `poreWidth` bounds the ducts that touch no wall within their block. */
  constructor(grid: Grid, viscosity: number, poreWidth: number) {
    const block = blockWidth(grid.cells);
    const inBlock = Int32Array.from({ length: Math.max(...grid.cells) }, (_, k) => k % block);
    const { nodeOf, count } = nodesOf(grid, inBlock);
    const ducts = new Map<number, { area: number; perimeter: number }>();
    const join = (cell: number, at: Place, side: number): void => {
      const other = beside(grid, at, side);
      if (other === WALL || (other >= 0 && (side % 2 === 0 || nodeOf[other] === nodeOf[cell]))) return;
      const far = other < 0 ? count : nodeOf[other];
      const key = Math.min(nodeOf[cell], far) * (count + 1) + Math.max(nodeOf[cell], far);
      const duct = ducts.get(key) ?? { area: 0, perimeter: 0 };
      if (duct.area++ === 0) ducts.set(key, duct);
      for (let flank = 0; flank < 6; flank++)
        if (flank >> 1 !== side >> 1 && beside(grid, at, flank) === WALL) duct.perimeter++;
    };
    new Sites(grid).perLayer((cell, at) => {
      for (let axis = 0; axis < 3; axis++) {
        const index = at.index[axis];
        if (index === 0) join(cell, at, 2 * axis);
        if (inBlock[index] === block - 1 || index === grid.cells[axis] - 1) join(cell, at, 2 * axis + 1);
      }
      return 0;
    });
    this.nodeOf = nodeOf;
    const keys = Float64Array.from(ducts.keys()).sort();
    this.ends = new Int32Array(2 * keys.length).map((_, k) =>
      k & 1 ? keys[k >> 1] % (count + 1) : Math.floor(keys[k >> 1] / (count + 1)),
    );
    // This is twice Poiseuille's A³/(2P²νℓ), which makes the correction err on the small side.
    this.conductance = keys.map((key) => {
      const { area = 0, perimeter = 0 } = ducts.get(key) ?? {};
      return (area * Math.min(area / perimeter, poreWidth) ** 2) / (viscosity * block);
    });
    // A slight leak fixes the level of the pressure in a periodic sample.
    this.diagonal = new Float64Array(count + 1).fill(1e-6 / viscosity);
    for (let k = 0; k < this.ends.length; k++) this.diagonal[this.ends[k]] += this.conductance[k >> 1];
  }

  /** The sum of a field over each node. */
  totals(field: Reals): Float64Array {
    const totals = new Float64Array(this.diagonal.length);
    const { nodeOf } = this;
    for (let cell = 0; cell < field.length; cell++) totals[nodeOf[cell]] += field[cell];
    return totals;
  }

  /** Adds to each cell's density the pressure of its node. */
  raise(excessDensity: Reals, pressures: Float64Array): void {
    const [perPressure, { nodeOf }] = [densityAt(1), this];
    for (let cell = 0; cell < excessDensity.length; cell++)
      excessDensity[cell] += perPressure * pressures[nodeOf[cell]];
  }

  /**
   * Where the rock conducts far better than its ducts do, the correction overshoots and would grow from map to map.
   * The ducts of such a node are widened until it does not.
   */
  private widen(gains: Float64Array): void {
    const { ends, conductance, diagonal, last } = this;
    let total = 0;
    for (let node = 0; node < gains.length; node++) total += (gains[node] * gains[node]) / diagonal[node];
    const size = total / gains.length;
    this.last = { gains, size };
    if (!last) return;
    const least = size > last.size ? size : STANDS_OUT * size;
    const overshoots = new Uint8Array(gains.length);
    for (let node = 0; node < gains.length; node++)
      if ((gains[node] * gains[node]) / diagonal[node] > least && gains[node] / last.gains[node] < -REBOUND)
        overshoots[node] = 1;
    for (let k = 0; k < conductance.length; k++) {
      if (!overshoots[ends[2 * k]] && !overshoots[ends[2 * k + 1]]) continue;
      diagonal[ends[2 * k]] += conductance[k];
      diagonal[ends[2 * k + 1]] += conductance[k];
      conductance[k] *= 2;
      this.solver = undefined;
    }
  }

  /** The pressures that would drain what each node gains in a step. The next call overwrites them. */
  pressuresFor(gains: Float64Array): Float64Array {
    this.widen(gains);
    this.solver ??= new NetworkSolver(this.ends, this.conductance, this.diagonal);
    return this.solver.solve(gains);
  }
}
