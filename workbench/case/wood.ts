/** A case's "wood" entry. */

import { resolve } from "node:path";
import { InputError } from "../../solver/errors.js";
import { dot, type Triple, triple } from "../../solver/lattice.js";
import { FACE_NAMES, type FaceName } from "../../solver/problem.js";
import { readTable } from "../formats/table.js";
import { across, radialAt, ringDensities, SPRUCE, unit, type Wood } from "../materials/wood.js";
import type { Context } from "./geometry.js";
import type { CaseWood } from "./schema.js";
import { degreesOf, inSI } from "./units.js";

/** Balsa is heavier than this, so a lighter value is in another unit. */
const LIGHTEST_WOOD = 20;

function measuredDensities(
  profile: NonNullable<CaseWood["densityProfile"]>,
  wallDensity: number,
  key: string,
  folder: string,
): number[] {
  const table = readTable(resolve(folder, profile.file));
  if (profile.column === undefined && table.width > 1 && table.find("density") === undefined) {
    throw new InputError(
      `${key}.column is missing, and ${table.path} has ${table.width} columns (${table.headings.slice(0, 4).join(", ")}). Name one.`,
    );
  }
  const column = profile.column === undefined ? (table.find("density") ?? 0) : table.column(profile.column);
  const factor = profile.unit ? inSI(`1 ${profile.unit}`, "density", `${key}.unit`) : 1;
  const isFilled = table.rows.map((row) => table.optional(row, column) !== undefined);
  if (!isFilled.includes(true))
    throw new InputError(`${key}.column: that column of ${table.path} is empty. Name another.`);
  return table.rows.slice(isFilled.indexOf(true), isFilled.lastIndexOf(true) + 1).map((row) => {
    const density = factor * table.number(row, column);
    if (density >= LIGHTEST_WOOD && density < wallDensity) return density;
    return table.fail(
      row,
      column,
      `${density} kg/m³ is not between ${LIGHTEST_WOOD} and the wall density of ${wallDensity}. Check ${key}.unit, which may be "g/cm^3"`,
    );
  });
}

function profileOf(
  wood: CaseWood,
  wallDensity: number,
  key: string,
  { convert, folder }: Context,
): Pick<Wood, "densities" | "period"> {
  const { densityProfile, ringWidth, leastDensity = SPRUCE.leastDensity } = wood;
  if (densityProfile) {
    if (ringWidth !== undefined) throw new InputError(`${key}: densityProfile sets the rings. Remove ringWidth.`);
    const densities = measuredDensities(densityProfile, wallDensity, `${key}.densityProfile`, folder);
    return {
      densities,
      period: densities.length * convert.positive(densityProfile.spacing, "length", `${key}.densityProfile.spacing`),
    };
  }
  if (ringWidth === undefined && convert.units === "lattice")
    throw new InputError(`${key}.ringWidth is missing. Give it in cells.`);
  const period = convert.positive(ringWidth ?? SPRUCE.ringWidth, "length", `${key}.ringWidth`);
  const densities = ringDensities(
    convert.units === "SI" ? period * convert.scales.length : SPRUCE.ringWidth,
    leastDensity,
  );
  if (densities.every((density) => density > 0 && density < wallDensity)) return { densities, period };
  const peak = Math.round(Math.max(...densities));
  throw new InputError(
    `${key}: the ring's density reaches ${peak} kg/m³; it must lie between 0 and wallDensity, ${wallDensity}. Use wider rings, or check leastDensity.`,
  );
}

function ringsOf(
  { ringAngle, radial, pith }: CaseWood,
  grain: Triple,
  origin: Triple,
  key: string,
  { convert }: Context,
): Wood["rings"] {
  if ([ringAngle, radial, pith].filter((given) => given !== undefined).length > 1)
    throw new InputError(`${key}: give only one of ringAngle, radial and pith.`);
  const point = pith && convert.vector(pith, "length", `${key}.pith`);
  if (point) return { pith: triple((axis) => origin[axis] + point[axis]) };
  const normal = radial ? unit(across(radial, grain)) : radialAt(degreesOf(ringAngle ?? 0, `${key}.ringAngle`), grain);
  if (normal) return { radial: normal };
  throw new InputError(`${key}.radial lies along the grain. Give a direction across it.`);
}

function originOf({ origin }: CaseWood, key: string, { cells, convert, glue }: Context): Triple {
  if (typeof origin !== "string") return convert.vector(origin ?? [0, 0, 0], "length", `${key}.origin`);
  if (origin === "glueLine" && !glue)
    throw new InputError(`${key}.origin is "glueLine", but the case has none. Name a face, or a point.`);
  const side = FACE_NAMES.indexOf(origin as FaceName);
  const { axis, at } = origin === "glueLine" && glue ? glue : { axis: side >> 1, at: (side & 1) * cells[side >> 1] };
  return triple((a) => (a === axis ? at : 0));
}

export function woodOf(wood: CaseWood, key: string, context: Context): Wood {
  const { convert } = context;
  const { wallDensity = SPRUCE.wallDensity, permeability: given } = wood;
  const grain = unit(wood.grain ?? [0, 0, 1]);
  if (!grain) throw new InputError(`${key}.grain has no length. Give a direction.`);
  const profile = profileOf(wood, wallDensity, key, context);
  // In lattice units a ring stands for the preset's 2.9 mm, which says how wide a cell is.
  if (!given && convert.units === "lattice" && wood.densityProfile)
    throw new InputError(`${key}.permeability is missing. In lattice units a measured profile needs it.`);
  const cell = convert.units === "SI" ? convert.scales.length : SPRUCE.ringWidth / profile.period;
  const permeability = triple((k) =>
    given
      ? convert.positive(given[k], "permeability", `${key}.permeability[${k}]`)
      : SPRUCE.permeability[k] / (cell * cell),
  );
  const origin = originOf(wood, key, context);
  const rings = ringsOf(wood, grain, origin, key, context);
  const offset =
    convert.scalar(wood.offset ?? 0, "length", `${key}.offset`) - ("radial" in rings ? dot(origin, rings.radial) : 0);
  return { ...profile, offset, wallDensity, permeability, grain, rings };
}
