/** A case's regions, images and solids, as fields over the lattice. */

import { resolve } from "node:path";
import { InputError } from "../../solver/errors.js";
import type { Axis } from "../../solver/lattice.js";
import { AXES, AXIS_NAMES, type Triple } from "../../solver/lattice.js";
import type { Field, Problem } from "../../solver/problem.js";
import { openImage } from "../formats/images/open.js";
import { solidTest } from "../formats/images/segmentation.js";
import { type ImageOptions, type Volume, valueAt } from "../formats/images/volume.js";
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

/** An image that, once cropped, has the grid's shape. */
export function gridImage(
  file: string,
  options: ImageOptions,
  key: string,
  { voxels: cells, folder }: Context,
): Volume {
  const path = resolve(folder, file);
  const shape = options.shape ?? (options.crop ? undefined : cells);
  const volume = openImage(path, {
    ...options,
    shape,
    shapeKey: options.shape || options.crop ? `${key}.shape` : "grid.cells",
  });
  if (`${volume.shape}` === `${cells}`) return volume;
  throw new InputError(
    `${key}: ${path} gives ${volume.shape.join(" × ")} voxels, and grid.cells is ${cells.join(" × ")}. Make them equal.`,
  );
}

function solidOf({ region, image, ...options }: CaseSolid, key: string, context: Context): Field<boolean> {
  if (region && image === undefined && Object.keys(options).length === 0)
    return inside(regionOf(region, `${key}.region`, context), context.cells);
  if (region || image === undefined)
    throw new InputError(`${key} must have either "region" alone, or "image" with its solid value.`);
  const volume = gridImage(image, options, key, context);
  const isSolid = solidTest(options, volume, image, {
    value: `${key}.value`,
    threshold: `${key}.threshold`,
    below: `${key}.below`,
  });
  const voxel = valueAt(volume, context.cells);
  return (centre) => isSolid(voxel(centre));
}

export function solidsOf(solids: readonly CaseSolid[], context: Context): Problem["solid"] {
  const each = solids.map((solid, k) => solidOf(solid, `solids[${k}]`, context));
  return each.length <= 1 ? each[0] : (centre) => each.some((isSolid) => isSolid(centre));
}
