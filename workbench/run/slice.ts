/** A plane through the fields, small enough to be shown as a picture. */
import type { CellValues, Fields } from "../../solver/fields.js";
import { AXES, AXIS_NAMES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { type Column, cellsIn, collect, columnsFor, wetTimeColumn } from "./columns.js";

export interface Slice {
  readonly width: number;
  readonly height: number;
  /** Which plane it is, and which way up. */
  readonly plane: string;
  /** Row by row from the bottom, as are the arrays below. */
  readonly values: Float32Array;
  /** 0 in a solid. */
  readonly porosity: Float32Array;
  readonly fill: Float32Array;
  /** A run's frames have these two, in lattice units, unless a checkpoint of version 1 held them. */
  readonly pressure?: Float32Array;
  readonly speed?: Float32Array;
}

/** Where a slice lies: every `skip`th cell of the plane `index` across `normal`. */
export interface Cut extends Pick<Slice, "width" | "height" | "plane"> {
  readonly normal: Axis;
  readonly right: Axis;
  readonly up: Axis;
  readonly index: number;
  readonly skip: number;
}

const MOST_PIXELS_ACROSS = 400;
/** A grid that is thinner than this is shown as one plane. */
const LEAST_THICKNESS = 4;
const UNSCALED = { length: 1, time: 1, density: 1, inertia: 1 };

export const speedOf = ({ velocity: [u, v, w] }: CellValues): number => Math.sqrt(u * u + v * v + w * w);

const thinnestFirst = (cells: Triple): Axis[] => AXES.toSorted((a, b) => cells[a] - cells[b] || b - a);

function cutAcross(cells: Triple, normal: Axis): Cut {
  const [right, up] = AXES.filter((axis) => axis !== normal);
  const skip = Math.ceil(Math.max(cells[right], cells[up]) / MOST_PIXELS_ACROSS);
  const [width, height] = [Math.ceil(cells[right] / skip), Math.ceil(cells[up] / skip)];
  const index = cells[normal] >> 1;
  const depth = cells[normal] > 1 ? `, cells with ${AXIS_NAMES[normal]} index ${index}` : "";
  const plane = `${AXIS_NAMES[right]} to the right, ${AXIS_NAMES[up]} up${depth}`;
  return { normal, right, up, index, skip, width, height, plane };
}

/** The middle planes that a run's frames hold, in their order. */
export function cutsOf(cells: Triple): Cut[] {
  const normals = thinnestFirst(cells);
  return normals.slice(0, cells[normals[0]] < LEAST_THICKNESS ? 1 : 3).map((normal) => cutAcross(cells, normal));
}

/** The middle plane across `normal`, which is by default the grid's thinnest axis. */
export function sliceOf(fields: Fields, value: (cell: CellValues) => number, normal?: Axis): Slice {
  const { cells } = fields.grid;
  const { right, up, index, skip, width, height, plane } = cutAcross(cells, normal ?? thinnestFirst(cells)[0]);
  const [values, porosity, fill] = AXES.map(() => new Float32Array(width * height));
  const cellAt = fields.collect(width * height, (pixel) =>
    triple((axis) =>
      axis === right ? skip * (pixel % width) : axis === up ? skip * Math.floor(pixel / width) : index,
    ),
  );
  for (let pixel = 0; pixel < width * height; pixel++) {
    const cell = cellAt(pixel);
    [values[pixel], porosity[pixel], fill[pixel]] = [value(cell), cell.porosity, cell.fill];
  }
  return { width, height, plane, values, porosity, fill };
}

function columnsOn(fields: Fields, { normal, index, skip }: Cut, columns: readonly Column[]): Float32Array[] {
  const min = triple((axis) => (axis === normal ? index : 0));
  const max = triple((axis) => (axis === normal ? index + 1 : fields.grid.cells[axis]));
  const cells = cellsIn(fields.grid, { min, max }, skip);
  return columns.map((column) => new Float32Array(collect(fields, column, cells)));
}

/** All that a frame holds. Its values are the concentration. */
export function planesOf(fields: Fields): Slice[] {
  return cutsOf(fields.grid.cells).map((cut) => {
    const [porosity, fill, pressure, velocity, values] = columnsOn(fields, cut, columnsFor(UNSCALED));
    const speed = new Float32Array(fill.length);
    for (let k = 0; k < speed.length; k++) {
      const [u, v, w] = [velocity[3 * k], velocity[3 * k + 1], velocity[3 * k + 2]];
      speed[k] = Math.sqrt(u * u + v * v + w * w);
    }
    return { width: cut.width, height: cut.height, plane: cut.plane, values, porosity, fill, pressure, speed };
  });
}

/** When each pixel of each of those planes was wetted; −1 for never. */
export function wetTimesOf(fields: Fields): Float32Array[] {
  return cutsOf(fields.grid.cells).flatMap((cut) => columnsOn(fields, cut, [wetTimeColumn(UNSCALED)]));
}
