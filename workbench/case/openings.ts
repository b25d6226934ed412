/** A case's faces, patches and glue line, in lattice units. */

import { InputError } from "../../solver/errors.js";
import { AXES, AXIS_NAMES, type Triple, triple } from "../../solver/lattice.js";
import type { Face, FaceName, Field, GlueLine, OpenFace, Patch, Problem } from "../../solver/problem.js";
import { FACE_NAMES, restPressureOf } from "../../solver/problem.js";
import { GLUE_LINE_SIDES, inwardSign, openingsOf } from "../../solver/state/openings.js";
import { type Context, regionOf } from "./geometry.js";
import { inside } from "./regions.js";
import type { Case, CaseFace, CasePatch, Quantity } from "./schema.js";
import { hasDimension } from "./units.js";

type Given = Exclude<CaseFace, string>;
type Pressure = Pick<GlueLine, "pressure" | "ramp">;
type Borders = Pick<Problem, "boundaries" | "patches" | "glueLine">;

/** The glue that there is: under a press, or in a glue line. */
export interface Supply {
  readonly from: readonly string[];
  readonly thickness: number;
  readonly area: number;
}

/** A bare number in SI is a thickness below this, and from it on a mass per area: 5 mm of glue is too much, 5 g/m² too little. */
export const THICKEST_BARE_SPREAD = 0.005;

function pressureIn(given: NonNullable<Given["pressure"]>, key: string, { convert }: Context): Pressure {
  if (typeof given !== "object") return { pressure: convert.scalar(given, "pressure", key) };
  const ramp = given.map(
    ([time, pressure], k) =>
      [
        convert.scalar(time, "time", `${key}[${k}][0]`),
        convert.scalar(pressure, "pressure", `${key}[${k}][1]`),
      ] as const,
  );
  const late = ramp.findIndex(([time], k) => k > 0 && time < ramp[k - 1][0]);
  if (late > 0)
    throw new InputError(
      `${key}[${late}] is earlier than the point before it. Write each as [time, pressure], in the order of time.`,
    );
  return { pressure: Math.max(...ramp.map(([, pressure]) => pressure)), ramp };
}

/** The centres of the cells on a face. */
export function* cellsOn(side: number, cells: Triple): Generator<Triple> {
  const [u, v] = AXES.filter((axis) => axis !== side >> 1);
  for (let b = 0.5; b < cells[v]; b++)
    for (let a = 0.5; a < cells[u]; a++)
      yield triple((axis) => (axis === u ? a : axis === v ? b : side & 1 ? cells[axis] - 0.5 : 0.5));
}

function areaOf(side: number, covers: Field<boolean>, solid: Problem["solid"], { cells }: Context): number {
  let area = 0;
  for (const centre of cellsOn(side, cells)) if (covers(centre) && !solid?.(centre)) area++;
  return area;
}

function openFaceOf(
  given: Given,
  key: string,
  side: number,
  area: () => number,
  source: Case,
  context: Context,
): OpenFace {
  const { pressure, velocity, flowRate, vent, concentration, layer } = given;
  const { convert, cells, voxels, refinement } = context;
  if (concentration !== undefined && !source.solute)
    throw new InputError(`${key}.concentration needs a solute. Add "solute", or remove it.`);
  if (layer !== undefined && (pressure === undefined || !source.liquid))
    throw new InputError(`${key}.layer needs a pressure on that face, and "liquid": [] for a dry start.`);
  const kinds = [pressure, velocity, flowRate, vent].filter((kind) => kind !== undefined).length;
  if (kinds > 1 || (kinds === 0 && concentration === undefined))
    throw new InputError(`${key} must have exactly one of pressure, velocity, flowRate and vent.`);
  if (pressure !== undefined) return { ...pressureIn(pressure, `${key}.pressure`, context), concentration };
  if (vent !== undefined)
    return { pressure: vent === true ? 0 : convert.scalar(vent, "pressure", `${key}.vent`), vent: true };
  if (flowRate === undefined)
    return { velocity: convert.vector(velocity ?? [0, 0, 0], "velocity", `${key}.velocity`), concentration };
  if (area() === 0)
    throw new InputError(`${key}.flowRate has nowhere to go: every cell on that face is solid, or under a patch.`);
  // An axis of one cell that refinement leaves alone gets thinner, and takes that much less.
  const thinning = AXES.reduce<number>((all, axis) => (all * cells[axis]) / (voxels[axis] * refinement), 1);
  const speed = (thinning * convert.scalar(flowRate, "flowRate", `${key}.flowRate`)) / area();
  return { velocity: triple((axis) => (axis === side >> 1 ? inwardSign(side) * speed : 0)), concentration };
}

/** A patch has the cells whose side on the face, or whose centre, lies in its region. A box need only reach those cells. */
function footprint({ region, face }: CasePatch, key: string, context: Context): Field<boolean> {
  const { cells } = context;
  const side = FACE_NAMES.indexOf(face);
  const normal = AXES[side >> 1];
  const [plane, layer] = side & 1 ? [cells[normal], cells[normal] - 1] : [0, 0];
  const given = regionOf(region, `${key}.region`, context, normal);
  if ("box" in given) {
    const { min, max } = given.box;
    const reaches =
      min[normal] <= layer + 1 && max[normal] >= layer && !(side & 1 ? max[normal] === layer : min[normal] === 1);
    const holds = (centre: Triple, a: number): boolean =>
      cells[a] === 1 ? min[a] < 1 && max[a] > 0 : centre[a] >= min[a] && centre[a] < max[a];
    return (centre) => reaches && AXES.every((a) => a === normal || holds(centre, a));
  }
  const covers = inside(given, cells);
  return (centre) => covers(centre) || covers(triple((axis) => (axis === normal ? plane : centre[axis])));
}

function patchesOf(source: Case, solid: Problem["solid"], context: Context): Patch[] {
  const patches: Patch[] = [];
  for (const [k, given] of (source.patches ?? []).entries()) {
    const { name, face } = given;
    const [key, side] = [`patches[${k}]`, FACE_NAMES.indexOf(face)];
    if ([...FACE_NAMES, ...GLUE_LINE_SIDES, ...patches.map((other) => other.name)].includes(name))
      throw new InputError(`${key}.name is "${name}", which a face or another patch has. Choose another.`);
    if ((source.boundaries?.[face] ?? "periodic") === "periodic")
      throw new InputError(
        `${key}.face: ${face} is periodic (the default). Make boundaries.${face} and its opposite "wall".`,
      );
    const covers = footprint(given, key, context);
    const area = areaOf(side, covers, solid, context);
    if (area === 0)
      throw new InputError(
        `${key}.region covers no open cell of ${face}. Put it on that face, clear of solids, and make it at least a cell wide.`,
      );
    const other = patches.findIndex(
      (patch) => patch.face === face && areaOf(side, (at) => covers(at) && patch.covers(at), solid, context) > 0,
    );
    if (other >= 0)
      throw new InputError(`${key}.region overlaps that of patches[${other}] on ${face}. Move them apart.`);
    patches.push({ ...openFaceOf(given, key, side, () => area, source, context), name, face, covers });
  }
  return patches;
}

/** Its axis, and the cell that it lies below. */
export function gluePlane(
  { axis: given, at }: NonNullable<Case["glueLine"]>,
  { cells, convert, notices }: Context,
): Pick<GlueLine, "axis" | "at"> {
  const axis = AXES[typeof given === "number" ? given : AXIS_NAMES.indexOf(given)];
  const place = convert.scalar(at, "length", "glueLine.at");
  const plane = Math.round(place);
  const shown = (count: number): string =>
    `${Number((count * convert.scales.length).toPrecision(6))}${convert.units === "SI" ? " m" : ""}`;
  if (Math.abs(place - plane) > 1e-3)
    notices?.add(
      `glueLine.at is ${JSON.stringify(at)}, which is inside a cell, so the glue line lies at ${shown(plane)}, and depths count from there. Make it a multiple of grid.spacing.`,
    );
  if (plane > 0 && plane < cells[axis]) return { axis, at: plane };
  throw new InputError(
    `glueLine.at is ${JSON.stringify(at)}, and the grid runs from 0 to ${shown(cells[axis])} along ${AXIS_NAMES[axis]}. Put it within, with cells on both sides.`,
  );
}

function glueLineOf({ glueLine, solute }: Case, context: Context): GlueLine | undefined {
  if (!glueLine) return undefined;
  const { pressure, concentration } = glueLine;
  if (concentration !== undefined && !solute)
    throw new InputError('glueLine.concentration needs a solute. Add "solute", or remove it.');
  return { ...gluePlane(glueLine, context), ...pressureIn(pressure, "glueLine.pressure", context), concentration };
}

export function bordersOf(source: Case, solid: Problem["solid"], context: Context): Borders {
  const patches = patchesOf(source, solid, context);
  const faces = FACE_NAMES.map((name, side): [FaceName, Face] => {
    const given = source.boundaries?.[name] ?? "periodic";
    const isBare = (centre: Triple): boolean => !patches.some(({ face, covers }) => face === name && covers(centre));
    if (given !== "vent" && typeof given === "string") return [name, given];
    const area = (): number => areaOf(side, isBare, solid, context);
    return [
      name,
      openFaceOf(given === "vent" ? { vent: true } : given, `boundaries.${name}`, side, area, source, context),
    ];
  });
  const borders = {
    boundaries: Object.fromEntries(faces),
    ...(source.patches && { patches }),
    ...(source.glueLine && { glueLine: glueLineOf(source, context) }),
  };
  const vents = openingsOf({ ...borders, liquid: source.liquid && (() => 0) }).filter(({ kind }) => kind === "vent");
  const odd = vents.find(({ pressure }) => Math.abs(pressure) > 1e-12 * Math.abs(restPressureOf(borders)));
  if (!odd) return borders;
  throw new InputError(
    `The vents ${vents[0].name} and ${odd.name} have different pressures, but the gas has only one. Make them equal.`,
  );
}

function thicknessOf(given: Quantity, key: string, { convert }: Context, isBareSpread = false): number {
  return convert.positive(
    given,
    isBareSpread || (typeof given === "string" && hasDimension(given, "spread")) ? "spread" : "length",
    key,
  );
}

export function supplyOf(source: Case, { solid, patches = [] }: Problem, context: Context): Supply | undefined {
  const { boundaries, glueLine, units } = source;
  const supplies: Supply[] = [];
  const wholeArea = (axis: number): number =>
    (context.cells[0] * context.cells[1] * context.cells[2]) / context.cells[axis];
  for (const [side, name] of FACE_NAMES.entries()) {
    const face = boundaries?.[name];
    if (typeof face === "object" && face.layer !== undefined)
      supplies.push({
        from: [name],
        thickness: thicknessOf(face.layer, `boundaries.${name}.layer`, context),
        area: wholeArea(side >> 1),
      });
  }
  for (const [k, { name, face, layer }] of (source.patches ?? []).entries()) {
    if (layer === undefined) continue;
    const area = areaOf(FACE_NAMES.indexOf(face), patches[k].covers, solid, context);
    supplies.push({ from: [name], thickness: thicknessOf(layer, `patches[${k}].layer`, context), area });
  }
  if (glueLine?.spread !== undefined) {
    const { spread } = glueLine;
    const thickness = thicknessOf(
      spread,
      "glueLine.spread",
      context,
      units === "SI" && typeof spread === "number" && spread >= THICKEST_BARE_SPREAD,
    );
    supplies.push({ from: GLUE_LINE_SIDES, thickness, area: wholeArea(gluePlane(glueLine, context).axis) });
  }
  if (supplies.length > 1)
    throw new InputError(
      'boundaries: only one face may have a layer, and then no glue line a spread. For two boards, use "glueLine" alone.',
    );
  return supplies[0];
}
