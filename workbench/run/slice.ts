/** A plane through the fields, small enough to be shown as a picture. */
import type { CellValues, Fields } from "../../solver/fields.js";
import { AXES, AXIS_NAMES, type Axis, triple } from "../../solver/lattice.js";

export interface Slice {
  readonly width: number;
  readonly height: number;
  /** Which plane it is, and which way up. */
  readonly plane: string;
  /** Row by row from the bottom, as are the two below. */
  readonly values: Float32Array;
  /** 0 in a solid. */
  readonly porosity: Float32Array;
  readonly fill: Float32Array;
}

const MOST_PIXELS_ACROSS = 400;

export const speedOf = ({ velocity: [u, v, w] }: CellValues): number => Math.sqrt(u * u + v * v + w * w);

/** The middle plane across `normal`, which is by default the grid's thinnest axis. */
export function sliceOf(fields: Fields, value: (cell: CellValues) => number, normal?: Axis): Slice {
  const { cells } = fields.grid;
  const across = normal ?? AXES.toSorted((a, b) => cells[a] - cells[b] || b - a)[0];
  const [right, up] = AXES.filter((axis) => axis !== across);
  const skip = Math.ceil(Math.max(cells[right], cells[up]) / MOST_PIXELS_ACROSS);
  const [width, height] = [Math.ceil(cells[right] / skip), Math.ceil(cells[up] / skip)];
  const [values, porosity, fill] = AXES.map(() => new Float32Array(width * height));
  const middle = cells[across] >> 1;
  const cellAt = fields.collect(width * height, (pixel) =>
    triple((axis) => (axis === across ? middle : skip * (axis === right ? pixel % width : Math.floor(pixel / width)))),
  );
  for (let pixel = 0; pixel < width * height; pixel++) {
    const cell = cellAt(pixel);
    [values[pixel], porosity[pixel], fill[pixel]] = [value(cell), cell.porosity, cell.fill];
  }
  const depth = cells[across] > 1 ? `, cells with ${AXIS_NAMES[across]} index ${middle}` : "";
  return {
    width,
    height,
    plane: `${AXIS_NAMES[right]} to the right, ${AXIS_NAMES[up]} up${depth}`,
    values,
    porosity,
    fill,
  };
}
