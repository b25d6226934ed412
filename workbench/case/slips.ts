/** What a case says that its author probably did not mean. */

import { AXES, AXIS_NAMES, type Axis } from "../../solver/lattice.js";
import { facesOf, type Problem } from "../../solver/problem.js";
import { type Context, regionOf } from "./geometry.js";
import { THICKEST_BARE_SPREAD } from "./openings.js";
import { boundsOf } from "./regions.js";
import type { Case } from "./schema.js";
import { woodOf } from "./wood.js";

const shown = (value: number): number => Number(value.toPrecision(3));

/** Every string and number in the case, with its place. */
function* leaves(value: unknown, key: string): Generator<[string, unknown]> {
  if (typeof value !== "object" || value === null) yield [key, value];
  else
    for (const [name, item] of Object.entries(value))
      yield* leaves(item, Array.isArray(value) ? `${key}[${name}]` : key ? `${key}.${name}` : name);
}

function unitSlips({ units, boundaries, patches, glueLine, fluid, liquid }: Case, { convert }: Context): string[] {
  if (units === "lattice") return [];
  const found = [...leaves({ boundaries, patches, glueLine, fluid }, "")].flatMap(([key, value]) => {
    if (typeof value !== "string") return [];
    if (liquid && /pressure/.test(key) && /\d\s*mPa\s*$/.test(value))
      return [`${key} is "${value}", which is millipascals: 1e9 times less than MPa. If a press is meant, write MPa.`];
    return /Viscosity$/.test(key) && /\d\s*MPa/.test(value)
      ? [`${key} is "${value}", which is megapascal seconds: 1e9 times more than mPa*s. If that is meant, write mPa*s.`]
      : [];
  });
  const { density } = convert.scales;
  if (liquid && density < 50)
    found.push(`fluid.density is ${density} kg/m³, which no liquid has. If g/cm³ is meant, write "${density} g/cm^3".`);
  if (typeof glueLine?.spread === "number") {
    const reading = glueLine.spread < THICKEST_BARE_SPREAD ? "a thickness in m" : "a mass per area in kg/m²";
    found.push(
      `glueLine.spread is a bare number, and is taken as ${reading}. Give its unit, as in "200 g/m^2" or "0.15 mm".`,
    );
  }
  return found;
}

function ringSlips(source: Case, problem: Problem, context: Context): string[] {
  const { cells } = context;
  const faces = facesOf(problem);
  return (source.media ?? []).flatMap(({ wood, region, label }, k) => {
    if (!wood) return [];
    const key = `media[${k}].wood`;
    const { rings, period, grain } = woodOf(wood, key, context);
    const bounds = region && boundsOf(regionOf(region, key, context), cells);
    const spans = (axis: Axis): boolean =>
      !label && (!bounds || (bounds.min[axis] <= 0.5 && bounds.max[axis] > cells[axis] - 0.5));
    if (period < 1)
      return [
        `${key}: a cell is ${shown(1 / period)} rings wide, so the rings are averaged away. Check the unit of grid.spacing, or refine the grid.`,
      ];
    return AXES.filter((axis) => faces[2 * axis] === "periodic" && cells[axis] > 1 && spans(axis)).flatMap((axis) => {
      const turns =
        "radial" in rings
          ? Math.abs(rings.radial[axis] * cells[axis]) / period
          : Math.abs(grain[axis]) < 1 - 1e-9
            ? 0.5
            : 0;
      if (Math.abs(turns - Math.round(turns)) <= Math.max(0.02, 0.25 / period)) return [];
      const name = AXIS_NAMES[axis];
      const fitting = ((cells[axis] * Math.max(1, Math.round(turns))) / turns) * context.convert.scales.length;
      const [size, width] =
        "radial" in rings
          ? [
              `are ${shown(Math.abs(turns - Math.round(turns)))} of a ring out of step`,
              `make the grid ${shown(fitting)} wide, or `,
            ]
          : ["are curved, and do not match", ""];
      return [
        `${key}: the rings ${size} across the periodic ${name} faces, which makes a seam that the wood does not have. To mend it, ${width}make ${name}Min and ${name}Max "symmetry".`,
      ];
    });
  });
}

function regionSlips({ media = [], solids = [], liquid = [], solute }: Case, context: Context): string[] {
  const { cells } = context;
  const regions = [
    ...media.map(({ region }, k) => ({ region, key: `media[${k}].region`, byCentre: true })),
    ...solids.map(({ region }, k) => ({ region, key: `solids[${k}].region`, byCentre: true })),
    ...liquid.map((region, k) => ({ region, key: `liquid[${k}]`, byCentre: false })),
    ...(solute?.initial ?? []).map(({ region }, k) => ({
      region,
      key: `solute.initial[${k}].region`,
      byCentre: false,
    })),
  ];
  const lost = regions.filter(({ region, key, byCentre }) => {
    if (!region) return false;
    const { min, max } = boundsOf(regionOf(region, key, context), cells);
    const missesCentres = (axis: Axis): boolean =>
      Math.max(0, Math.ceil(min[axis] - 0.5)) + 0.5 >= Math.min(max[axis], cells[axis]);
    return AXES.some((axis) => min[axis] >= cells[axis] || max[axis] <= 0 || (byCentre && missesCentres(axis)));
  });
  const others = lost.length > 1 ? `, and neither do ${lost.length - 1} more` : "";
  return lost
    .slice(0, 1)
    .map(
      ({ key }) =>
        `${key} covers no cell${others}. Check its unit and its place, or refine the grid if it is thinner than a cell.`,
    );
}

export function slipsIn(source: Case, problem: Problem, context: Context): string[] {
  return [
    ...(context.notices ?? []),
    ...unitSlips(source, context),
    ...ringSlips(source, problem, context),
    ...regionSlips(source, context),
  ];
}
