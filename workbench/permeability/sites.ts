/** A quick walk over a grid's cells and their neighbours, with nothing allocated for each. */
import type { Axis } from "../../solver/lattice.js";
import type { Grid } from "../../solver/state/grid.js";

/** Valid during a visit. */
export interface Place {
  site: number;
  readonly index: Int32Array;
}

export class Sites {
  private readonly cells: Int32Array;
  private readonly strides: Int32Array;
  /** For each face: what a step across it adds to a site, or NaN where it is not periodic. */
  private readonly across: Float64Array;

  constructor(private readonly grid: Grid) {
    this.cells = Int32Array.from(grid.cells);
    this.strides = Int32Array.from(grid.strides);
    this.across = Float64Array.from(grid.faces, (face, side) => {
      const axis = (side >> 1) as Axis;
      const [own, beyond] = side & 1 ? [grid.cells[axis] - 1, grid.cells[axis]] : [0, -1];
      return face === "periodic" ? (grid.wrap(axis, beyond) - own) * grid.strides[axis] : Number.NaN;
    });
  }

  /** What one step up (+1) or down (−1) along an axis adds to the site. */
  step({ index }: Place, axis: number, side: number): number {
    const isLast = index[axis] === (side > 0 ? this.cells[axis] - 1 : 0);
    return isLast ? this.across[2 * axis + (side > 0 ? 1 : 0)] : side * this.strides[axis];
  }

  /** Visits this rank's cells in order, and sums what the visits return for each layer. */
  perLayer(visit: (cell: number, at: Place) => number): number[] {
    const { first, last } = this.grid;
    return Array.from({ length: last - first }, (_, k) => this.layer(first + k, visit));
  }

  private layer(layer: number, visit: (cell: number, at: Place) => number): number {
    const { grid, cells } = this;
    const [fast, middle, slow] = grid.axes;
    const at = { site: layer * grid.strides[slow], index: Int32Array.from(grid.layerOrigin(layer)) };
    let total = 0;
    for (let row = 0; row < cells[middle]; row++) {
      at.index[middle] = row;
      for (let k = 0; k < cells[fast]; k++, at.site++) {
        const cell = grid.cellAtSite(at.site);
        if (cell < 0) continue;
        at.index[fast] = k;
        total += visit(cell, at);
      }
    }
    return total;
  }
}
