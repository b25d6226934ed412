/** A quick walk over a grid's cells and their neighbours, with nothing allocated for each. */
import type { Axis } from "../../solver/lattice.js";
import type { Grid } from "../../solver/state/grid.js";

/** The step through a face that is not periodic. */
export const CLOSED: number = -(2 ** 30);

/** Valid during a visit. */
export interface Place {
  site: number;
  readonly index: Int32Array;
  /** What a step through each of the cell's six sides, 2·axis for down and 1 more for up, adds to the site. */
  readonly steps: Int32Array;
}

export class Sites {
  private readonly cells: Int32Array;
  private readonly strides: Int32Array;
  /** The step through each face. */
  private readonly across: Int32Array;

  constructor(private readonly grid: Grid) {
    this.cells = Int32Array.from(grid.cells);
    this.strides = Int32Array.from(grid.strides);
    this.across = Int32Array.from(grid.faces, (face, side) => {
      const axis = (side >> 1) as Axis;
      const [own, beyond] = side & 1 ? [grid.cells[axis] - 1, grid.cells[axis]] : [0, -1];
      return face === "periodic" ? (grid.wrap(axis, beyond) - own) * grid.strides[axis] : CLOSED;
    });
  }

  /** Visits this rank's cells in order, and sums what the visits return for each layer. */
  perLayer(visit: (cell: number, at: Place) => number): number[] {
    const { first, last } = this.grid;
    return Array.from({ length: last - first }, (_, k) => this.layer(first + k, visit));
  }

  private move({ index, steps }: Place, axis: number, to: number): void {
    index[axis] = to;
    steps[2 * axis] = to === 0 ? this.across[2 * axis] : -this.strides[axis];
    steps[2 * axis + 1] = to === this.cells[axis] - 1 ? this.across[2 * axis + 1] : this.strides[axis];
  }

  private layer(layer: number, visit: (cell: number, at: Place) => number): number {
    const { grid, cells } = this;
    const [fast, middle, slow] = grid.axes;
    const at = { site: 0, index: new Int32Array(3), steps: new Int32Array(6) };
    this.move(at, slow, grid.layerOrigin(layer)[slow]);
    let total = 0;
    for (let row = 0, site = layer * this.strides[slow], length = cells[fast]; row < cells[middle]; row++) {
      this.move(at, middle, row);
      for (let k = 0; k < length; k++, site++) {
        const cell = grid.cellAtSite(site);
        if (cell < 0) continue;
        at.site = site;
        this.move(at, fast, k);
        total += visit(cell, at);
      }
    }
    return total;
  }
}
