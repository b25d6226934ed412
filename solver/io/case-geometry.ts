/** A case's regions, solids and media, as fields over the lattice. */
import { resolve } from "node:path";
import { InputError } from "../errors.js";
import { AXES, AXIS_NAMES, type Triple } from "../lattice.js";
import { asTensor, mediumFault, tensor } from "../medium.js";
import type { Field, Medium, Problem } from "../problem.js";
import { inside, type Region } from "../regions.js";
import type { CaseMedium, CaseRegion, CaseSolid, Quantity } from "./case-schema.js";
import { openRaw } from "./images/raw.js";
import { valueAt } from "./images/volume.js";
import type { Converter } from "./units.js";

export interface Context {
  readonly cells: Triple;
  readonly convert: Converter;
  /** The folder of the case file. */
  readonly folder: string;
}

export function regionOf({ box, sphere }: CaseRegion, key: string, { convert }: Context): Region {
  if (sphere) {
    const center = convert.vector(sphere.center, "length", `${key}.sphere.center`);
    return { sphere: { center, radius: convert.positive(sphere.radius, "length", `${key}.sphere.radius`) } };
  }
  const [min, max] = (["min", "max"] as const).map((end) =>
    convert.vector(box?.[end] ?? [], "length", `${key}.box.${end}`),
  );
  const flat = AXES.find((axis) => !(max[axis] > min[axis]));
  if (flat === undefined) return { box: { min, max } };
  throw new InputError(
    `${key}.box is empty along ${AXIS_NAMES[flat]}. Make max greater than min, also along an axis of one cell.`,
  );
}

function solidOf({ region, image, value }: CaseSolid, key: string, context: Context): Field<boolean> {
  if (region && image === undefined && value === undefined)
    return inside(regionOf(region, `${key}.region`, context), context.cells);
  if (region || image === undefined) throw new InputError(`${key} must have either "region", or "image" with "value".`);
  if (value === undefined)
    throw new InputError(`${key}.value is missing. Give the value that marks solid in the image.`);
  const voxel = valueAt(openRaw(resolve(context.folder, image), context.cells));
  return (centre) => voxel(centre) === value;
}

export function solidsOf(solids: readonly CaseSolid[], context: Context): Problem["solid"] {
  const each = solids.map((solid, k) => solidOf(solid, `solids[${k}]`, context));
  return each.length <= 1 ? each[0] : (centre) => each.some((isSolid) => isSolid(centre));
}

function mediumOf({ porosity, permeability }: CaseMedium, key: string, { convert }: Context): Medium {
  const read = (value: Quantity | readonly unknown[]): unknown =>
    typeof value === "object"
      ? value.map((part) => read(part as Quantity))
      : convert.scalar(value, "permeability", `${key}.permeability`);
  const given = asTensor(read(permeability) as Medium["permeability"]);
  const fault = mediumFault({ porosity, permeability: given });
  if (fault) throw new InputError(`${key}.${fault.join(" ")}.`);
  return { porosity, permeability: tensor((i, j) => (given[i][j] + given[j][i]) / 2) };
}

export function mediaOf(media: readonly CaseMedium[], context: Context): Problem["medium"] {
  const layers = media.map((entry, k) => ({
    medium: mediumOf(entry, `media[${k}]`, context),
    covers: entry.region && inside(regionOf(entry.region, `media[${k}].region`, context), context.cells),
  }));
  if (!layers.at(-1)?.covers) return layers.at(-1)?.medium;
  return (centre) => layers.findLast(({ covers }) => !covers || covers(centre))?.medium;
}
