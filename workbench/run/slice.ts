/** A plane through the fields, small enough to be shown as a picture. */
import type { CellValues, Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { AXES, AXIS_NAMES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { pressureAt } from "../../solver/problem.js";
import { cellsIn, collect, columnsFor, wetTimeColumn } from "./columns.js";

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

interface Pixels {
  readonly cut: Cut;
  readonly cells: Int32Array;
  readonly porosity: Float32Array;
}

/** What the frames of a run have in common. */
const pixelsOfRuns = new WeakMap<Fields["setting"], readonly Pixels[]>();

function pixelsOf(fields: Fields): readonly Pixels[] {
  const { grid, setting } = fields;
  const pixels =
    pixelsOfRuns.get(setting) ??
    cutsOf(grid.cells).map((cut) => {
      const min = triple((axis) => (axis === cut.normal ? cut.index : 0));
      const max = triple((axis) => (axis === cut.normal ? cut.index + 1 : grid.cells[axis]));
      const cells = cellsIn(grid, { min, max }, cut.skip);
      return { cut, cells, porosity: new Float32Array(collect(fields, columnsFor(UNSCALED)[0], cells)) };
    });
  pixelsOfRuns.set(setting, pixels);
  return pixels;
}

/** All that a frame holds. Its values are the concentration. A run takes a hundred, so a dry cell costs next to nothing. */
export function planesOf(fields: Fields): Slice[] {
  const { excessDensity, vx, vy, vz, fill: fills, concentration } = fields.sample;
  const { restPressure } = fields.setting;
  return pixelsOf(fields).map(({ cut: { width, height, plane }, cells, porosity }) => {
    const count = cells.length;
    const all = new Float32Array(4 * count);
    const [values, fill, pressure, speed] = [0, 1, 2, 3].map((k) => all.subarray(k * count, (k + 1) * count));
    for (let pixel = 0; pixel < count; pixel++) {
      const cell = cells[pixel];
      if (cell < 0 || (fills && fills[cell] === 0)) continue;
      fill[pixel] = fills ? fills[cell] : 1;
      if (concentration) values[pixel] = concentration[cell];
      pressure[pixel] = restPressure + pressureAt(excessDensity[cell]);
      speed[pixel] = Math.sqrt(vx[cell] * vx[cell] + vy[cell] * vy[cell] + vz[cell] * vz[cell]);
    }
    for (const [rank, theirs] of gather(fields.grid.ranks, all).entries())
      if (rank !== fields.grid.ranks.rank) for (let at = 0; at < all.length; at++) all[at] += theirs[at];
    return { width, height, plane, values, porosity, fill, pressure, speed };
  });
}

/** When each pixel of each of those planes was wetted; −1 for never. */
export function wetTimesOf(fields: Fields): Float32Array[] {
  return pixelsOf(fields).map(({ cells }) => new Float32Array(collect(fields, wetTimeColumn(UNSCALED), cells)));
}
