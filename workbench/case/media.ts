/** A case's media, as a field over the lattice. */

import { resolve } from "node:path";
import { InputError } from "../../solver/errors.js";
import { AXES, type Triple } from "../../solver/lattice.js";
import { asTensor, remembering, tensor } from "../../solver/medium.js";
import type { Field, Medium, Problem } from "../../solver/problem.js";
import { requireValues } from "../formats/images/segmentation.js";
import { type Volume, valueAt } from "../formats/images/volume.js";
import { readTable } from "../formats/table.js";
import { gridOf } from "../formats/table-grid.js";
import { woodMedium } from "../materials/wood.js";
import { type Context, caseImage, gridImage, regionOf } from "./geometry.js";
import { mediumFault } from "./problem-checks.js";
import { regionIndex } from "./region-index.js";
import { inside } from "./regions.js";
import type { CaseFieldFile, CaseMedium, Quantity } from "./schema.js";
import { woodOf } from "./wood.js";

type Entry = Quantity | CaseFieldFile | readonly Entry[];
type Value = number | readonly Value[];

function tableAsVolume(path: string): Volume {
  const { width, height, values } = gridOf(readTable(path));
  return { shape: [width, height, 1], plane: () => values };
}

/** The grid may be a whole multiple of the file along each axis: each value then covers several cells. */
function fileField(source: CaseFieldFile, factor: number, key: string, context: Context): Field<number> {
  const { cells, voxels, folder } = context;
  const path = resolve(folder, source.file);
  const fits = (shape: Triple): boolean => AXES.every((axis) => voxels[axis] % shape[axis] === 0);
  const isTable = /\.(csv|tsv|txt)$/i.test(path) && (source.shape?.[2] ?? 1) === 1;
  const volume = isTable ? tableAsVolume(path) : caseImage(path, source, key, context, fits);
  const { shape } = volume;
  if (!fits(shape)) {
    throw new InputError(
      `${key}: ${path} is ${shape.join(" × ")}, and grid.cells is ${voxels.join(" × ")}. Make the grid a whole multiple of the file.`,
    );
  }
  const voxel = valueAt(volume, cells);
  return ([x, y, z]) => factor * (source.scale ?? 1) * voxel([x, source.topFirst ? cells[1] - y : y, z]);
}

/** A value, or a list of them, any of which may come from a file. */
function entryField(entry: Entry, convert: (value: Quantity) => number, key: string, context: Context): Field<Value> {
  if (typeof entry !== "object") {
    const value = convert(entry);
    return () => value;
  }
  if ("file" in entry) return fileField(entry, convert(entry.unit ? `1 ${entry.unit}` : 1), key, context);
  const parts = entry.map((part, k) => entryField(part, convert, `${key}[${k}]`, context));
  return (centre) => parts.map((part) => part(centre));
}

function plainMedium({ porosity, permeability }: CaseMedium, key: string, context: Context): Medium | Field<Medium> {
  if (porosity === undefined || permeability === undefined) {
    throw new InputError(
      `${key}.${porosity === undefined ? "porosity" : "permeability"} is missing. Add it, or give "wood".`,
    );
  }
  if (typeof porosity === "object" && porosity.unit)
    throw new InputError(`${key}.porosity.unit: porosity has no unit. For per cent, give "scale": 0.01.`);
  const porosityAt = entryField(porosity, Number, `${key}.porosity`, context);
  const permeabilityKey = `${key}.permeability`;
  const permeabilityAt = entryField(
    permeability,
    (value) => context.convert.scalar(value, "permeability", permeabilityKey),
    permeabilityKey,
    context,
  );
  const varies = [porosity, permeability].flat(2).some((entry) => typeof entry === "object");
  const mediumAt = (centre: Triple): Medium => {
    const given = {
      porosity: porosityAt(centre) as number,
      permeability: asTensor(permeabilityAt(centre) as Medium["permeability"]),
    };
    const fault = mediumFault(given, context.convert.scales.length ** 2);
    if (fault)
      throw new InputError(
        `${key}.${fault[0]}${varies ? ` at cell (${centre.map(Math.floor).join(", ")})` : ""} ${fault[1]}.`,
      );
    return { ...given, permeability: tensor((i, j) => (given.permeability[i][j] + given.permeability[j][i]) / 2) };
  };
  return varies ? mediumAt : mediumAt([0.5, 0.5, 0.5]);
}

function mediumOf(entry: CaseMedium, key: string, context: Context): Medium | Field<Medium> {
  if (entry.wood && (entry.porosity !== undefined || entry.permeability !== undefined)) {
    throw new InputError(
      `${key}: "wood" sets the porosity and the permeability. Remove them, or put permeability inside "wood".`,
    );
  }
  const medium = entry.wood ? woodMedium(woodOf(entry.wood, `${key}.wood`, context)) : plainMedium(entry, key, context);
  if (entry.suction === undefined) return medium;
  const suction = context.convert.scalar(entry.suction, "pressure", `${key}.suction`);
  const drawing = remembering((dry) => ({ ...(dry as Medium), suction }));
  return typeof medium === "function" ? (centre) => drawing(medium(centre)) : drawing(medium);
}

function extentOf({ region, label }: CaseMedium, key: string, context: Context): Field<boolean> | undefined {
  const inRegion = region && inside(regionOf(region, `${key}.region`, context), context.cells);
  if (!label) return inRegion;
  const volume = gridImage(label.image, label, `${key}.label`, context);
  requireValues(volume, [label.value], label.image, `${key}.label.value`);
  const voxel = valueAt(volume, context.cells);
  return (centre) => voxel(centre) === label.value && (!inRegion || inRegion(centre));
}

export function mediaOf(media: readonly CaseMedium[], context: Context): Problem["medium"] {
  const layers = media.map((entry, k) => ({
    medium: mediumOf(entry, `media[${k}]`, context),
    covers: extentOf(entry, `media[${k}]`, context),
  }));
  if (!layers.at(-1)?.covers) return layers.at(-1)?.medium;
  const near = regionIndex(
    media.map(({ region, label }, k) =>
      region && !label ? regionOf(region, `media[${k}].region`, context) : undefined,
    ),
    context.cells,
  );
  return (centre) => {
    const top = near(centre).findLast((k) => layers[k].covers?.(centre) ?? true);
    const medium = top === undefined ? undefined : layers[top].medium;
    return typeof medium === "function" ? medium(centre) : medium;
  };
}
