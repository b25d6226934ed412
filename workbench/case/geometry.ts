/** A case's regions, images and solids, as fields over the lattice. */

import { basename, resolve } from "node:path";
import { InputError } from "../../solver/errors.js";
import { AXES, AXIS_NAMES, type Axis, type Triple } from "../../solver/lattice.js";
import type { Field, Problem } from "../../solver/problem.js";
import { openImage } from "../formats/images/open.js";
import { solidTest } from "../formats/images/segmentation.js";
import { describeSpacing, inCubes } from "../formats/images/spacing.js";
import { type ImageOptions, type Volume, valueAt } from "../formats/images/volume.js";
import { regionIndex } from "./region-index.js";
import { inside, type Region } from "./regions.js";
import type { CaseRegion, CaseSolid } from "./schema.js";
import type { Converter } from "./units.js";

export interface Context {
  readonly cells: Triple;
  /** The cells that the case gives, which its images have too. They are fewer where the case is refined. */
  readonly voxels: Triple;
  readonly refinement: number;
  readonly convert: Converter;
  /** The glue line, where there is one. */
  readonly glue?: { readonly axis: Axis; readonly at: number };
  /** The folder of the case file. */
  readonly folder: string;
  /** Gathers what the readers of images have to tell the user. */
  readonly notices?: Set<string>;
}

/** A box may be flat along the axis `across`. */
export function regionOf(
  { box, sphere, cylinder }: CaseRegion,
  key: string,
  { convert }: Context,
  across?: Axis,
): Region {
  if (cylinder) {
    const [from, to] = (["from", "to"] as const).map((end) =>
      convert.vector(cylinder[end], "length", `${key}.cylinder.${end}`),
    );
    if (`${from}` === `${to}`) throw new InputError(`${key}.cylinder has no length. Move "from" and "to" apart.`);
    return { cylinder: { from, to, radius: convert.positive(cylinder.radius, "length", `${key}.cylinder.radius`) } };
  }
  if (sphere) {
    const center = convert.vector(sphere.center, "length", `${key}.sphere.center`);
    return { sphere: { center, radius: convert.positive(sphere.radius, "length", `${key}.sphere.radius`) } };
  }
  const [min, max] = (["min", "max"] as const).map((end) =>
    convert.vector(box?.[end] ?? [], "length", `${key}.box.${end}`),
  );
  const flat = AXES.find((axis) => !(max[axis] > min[axis] || (axis === across && max[axis] === min[axis])));
  if (flat === undefined) return { box: { min, max } };
  throw new InputError(
    `${key}.box is empty along ${AXIS_NAMES[flat]}. Make max greater than min, also along an axis of one cell.`,
  );
}

/** Passes on what the reader has to say of an image, and holds the size of its voxels against that of the cells. */
function noted(volume: Volume, path: string, key: string, { voxels, convert, refinement, notices }: Context): Volume {
  for (const notice of volume.notices ?? []) notices?.add(`${key}: ${basename(path)}: ${notice}`);
  const { shape, spacing, unit } = volume;
  if (!spacing) return volume;
  const long = AXES.filter((axis) => shape[axis] > 1);
  const inCells = (axis: Axis): number => (spacing[axis] * shape[axis]) / voxels[axis];
  const cell = unit && convert.units === "SI" ? (convert.scales.length * refinement) / unit : inCells(long[0] ?? 0);
  if (long.some((axis) => Math.abs(inCells(axis) / cell - 1) > 0.01 + 0.5 / voxels[axis])) {
    notices?.add(
      `${key}: ${basename(path)} states voxels of ${describeSpacing(volume)}, and is stretched to fit the grid. Check grid.spacing and grid.cells.`,
    );
  }
  return volume;
}

/** An image whose shape `fits` the grid: as cubes if its voxels are not, or else as it is stored. */
export function caseImage(
  file: string,
  options: ImageOptions,
  key: string,
  context: Context,
  fits: (shape: Triple) => boolean,
): Volume {
  const path = resolve(context.folder, file);
  const stored = openImage(path, {
    ...options,
    rawShape: options.crop ? undefined : context.voxels,
    shapeKey: `${key}.shape`,
  });
  const cubes = inCubes(stored);
  return noted(fits(stored.shape) ? stored : cubes, path, key, context);
}

/** An image that, once cropped, has the grid's shape. */
export function gridImage(file: string, options: ImageOptions, key: string, context: Context): Volume {
  const fits = (shape: Triple): boolean => `${shape}` === `${context.voxels}`;
  const volume = caseImage(file, options, key, context, fits);
  if (fits(volume.shape)) return volume;
  throw new InputError(
    `${key}: ${resolve(context.folder, file)} gives ${volume.shape.join(" × ")} voxels, and grid.cells is ${context.voxels.join(" × ")}. Make them equal.`,
  );
}

function solidOf(
  { region, image, ...options }: CaseSolid,
  key: string,
  context: Context,
): { region?: Region; isSolid: Field<boolean> } {
  if (region && image === undefined && Object.keys(options).length === 0) {
    const placed = regionOf(region, `${key}.region`, context);
    return { region: placed, isSolid: inside(placed, context.cells) };
  }
  if (region || image === undefined)
    throw new InputError(`${key} must have either "region" alone, or "image" with its solid value.`);
  const volume = gridImage(image, options, key, context);
  const isSolid = solidTest(options, volume, image, {
    value: `${key}.value`,
    threshold: `${key}.threshold`,
    below: `${key}.below`,
  });
  const voxel = valueAt(volume, context.cells);
  return { isSolid: (centre) => isSolid(voxel(centre)) };
}

export function solidsOf(solids: readonly CaseSolid[], context: Context): Problem["solid"] {
  const each = solids.map((solid, k) => solidOf(solid, `solids[${k}]`, context));
  if (each.length <= 1) return each[0]?.isSolid;
  const near = regionIndex(
    each.map(({ region }) => region),
    context.cells,
  );
  return (centre) => near(centre).some((k) => each[k].isSolid(centre));
}
