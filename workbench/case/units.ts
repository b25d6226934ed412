/** Between a case's units and the lattice's. */

import { InputError } from "../../solver/errors.js";
import { power } from "../../solver/kernel/portable.js";
import { type Triple, triple } from "../../solver/lattice.js";
import { parseQuantity, UnitError } from "../formats/unit-strings.js";
import type { Quantity } from "./schema.js";

/** In the case's units: the cell's width, the length of a step (on a clock that adapts, of a typical one), and the fluid's density. */
export interface Scales {
  readonly length: number;
  readonly time: number;
  readonly density: number;
  /** The density that resists acceleration. The long clock makes it larger than the true one; see scales.ts. */
  readonly inertia: number;
}

/** Powers of the four scales, in that order; a name; the SI unit; an example. */
const DIMENSIONS = {
  length: [[1, 0, 0, 0], "a length", "m", "0.1 mm"],
  time: [[0, 1, 0, 0], "a time", "s", "10 min"],
  rate: [[0, -1, 0, 0], "a rate", "1/s", "2 /min"],
  mass: [[3, 0, 1, 0], "a mass", "kg", "1 g"],
  density: [[0, 0, 1, 0], "a density", "kg/m³", "1300 kg/m^3"],
  velocity: [[1, -1, 0, 0], "a velocity", "m/s", "1 mm/s"],
  flowRate: [[3, -1, 0, 0], "a volume per time", "m³/s", "5 mL/min"],
  spread: [[1, 0, 1, 0], "a mass per area", "kg/m²", "200 g/m^2"],
  permeability: [[2, 0, 0, 0], "an area", "m²", "250 mD"],
  diffusivity: [[2, -1, 0, 0], "an area per time", "m²/s", "1e-4 mm^2/s"],
  kinematicViscosity: [[2, -1, -1, 1], "an area per time", "m²/s", "1 mm^2/s"],
  dynamicViscosity: [[2, -1, 0, 1], "a dynamic viscosity", "Pa s", "2 Pa*s"],
  acceleration: [[1, -2, -1, 1], "an acceleration", "m/s²", "9.81 m/s^2"],
  pressure: [[2, -2, 0, 1], "a pressure", "Pa", "0.9 MPa"],
  surfaceTension: [[3, -2, 0, 1], "a force per length", "N/m", "72 mN/m"],
} as const;
export type Dimension = keyof typeof DIMENSIONS;
export type Units = "lattice" | "SI";

const UNSCALED: Scales = { length: 1, time: 1, density: 1, inertia: 1 };

/** One lattice unit of a dimension, in the case's units. */
export function unitOf(dimension: Dimension, { length, time, density, inertia }: Scales): number {
  const [l, t, d, i] = DIMENSIONS[dimension][0];
  return power(length, l) * power(time, t) * power(density, d) * power(inertia, i);
}

function hasPowers(dimension: Dimension, powers: Triple): boolean {
  const [l, t, d, i] = DIMENSIONS[dimension][0];
  return powers[0] === l - 3 * (d + i) && powers[1] === t && powers[2] === d + i;
}

export function hasDimension(text: string, dimension: Dimension): boolean {
  try {
    return hasPowers(dimension, parseQuantity(text).powers);
  } catch {
    return false;
  }
}

/** A quantity with its unit, in SI. `key` is the place that an error names. */
export function inSI(text: string, dimension: Dimension, key: string): number {
  const [, wanted, , example] = DIMENSIONS[dimension];
  try {
    const { value, powers } = parseQuantity(text);
    if (hasPowers(dimension, powers)) return value;
    const found = (Object.keys(DIMENSIONS) as Dimension[]).find((other) => hasPowers(other, powers));
    const what = found
      ? `is ${DIMENSIONS[found][1]}`
      : powers.some(Boolean)
        ? "has the wrong dimension"
        : "has no unit";
    throw new UnitError(`that ${what}, and ${wanted} is needed, such as "${example}".`);
  } catch (error) {
    throw error instanceof UnitError ? new InputError(`${key} is "${text.slice(0, 60)}": ${error.message}`) : error;
  }
}

export function degreesOf(value: Quantity, key: string): number {
  if (typeof value === "number") return value;
  const [, digits, unit = ""] =
    /^\s*([-+−]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(°|º|deg(?:rees?)?|rad(?:ians?)?)\s*$/i.exec(value) ?? [];
  if (digits === undefined)
    throw new InputError(`${key} is "${value.slice(0, 60)}". Give an angle, such as 90 or "90 deg".`);
  return Number(digits.replace("−", "-")) * (/^rad/i.test(unit) ? 180 / Math.PI : 1);
}

/** Reads a case's quantities in units of the given scales. */
export class Converter {
  constructor(
    readonly units: Units,
    readonly scales: Scales = UNSCALED,
  ) {}

  scalar(value: Quantity, dimension: Dimension, key: string): number {
    if (typeof value === "string" && this.units === "lattice") {
      throw new InputError(
        `${key} is "${value.slice(0, 60)}", but lattice units are plain numbers. Give a number, or set "units": "SI".`,
      );
    }
    const converted =
      (typeof value === "string" ? inSI(value, dimension, key) : value) / unitOf(dimension, this.scales);
    // A length that is meant to be a whole number of half cells stays one, whatever unit it was written in.
    return dimension === "length" && this.units === "SI" ? Number(converted.toPrecision(13)) : converted;
  }

  positive(value: Quantity, dimension: Dimension, key: string): number {
    const converted = this.scalar(value, dimension, key);
    if (converted > 0) return converted;
    throw new InputError(`${key} is ${JSON.stringify(value)}; it must be above 0.`);
  }

  notNegative(value: Quantity, dimension: Dimension, key: string): number {
    const converted = this.scalar(value, dimension, key);
    if (converted >= 0) return converted;
    throw new InputError(`${key} is ${JSON.stringify(value)}; it must be 0 or more.`);
  }

  vector(values: readonly Quantity[], dimension: Dimension, key: string): Triple {
    return triple((axis) => this.scalar(values[axis], dimension, `${key}[${axis}]`));
  }
}
