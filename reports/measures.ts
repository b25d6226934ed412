/** Quantities in the units that a person would choose: 0.22 mm and 14 min, not 2.17e-4 m and 840 s. */
import type { Dimension, Units } from "../workbench/case/units.js";
import { formatNumber } from "./format.js";

export type Kind = Dimension | "volume";

/** What a value in the case's units is multiplied by, and the unit that it then has. */
export interface Shown {
  readonly factor: number;
  readonly unit: string;
}

/** For each kind, [the least value in SI that it is used for, its size in SI, the unit], smallest first. */
const LADDERS: Partial<Record<Kind, readonly (readonly [number, number, string])[]>> = {
  length: [
    [0, 1e-6, "µm"],
    [1e-5, 1e-3, "mm"],
    [1, 1, "m"],
  ],
  time: [
    [0, 1e-6, "µs"],
    [1e-3, 1e-3, "ms"],
    [1, 1, "s"],
    [180, 60, "min"],
    [10800, 3600, "h"],
  ],
  mass: [
    [0, 1e-9, "µg"],
    [1e-6, 1e-6, "mg"],
    [1e-3, 1e-3, "g"],
    [1, 1, "kg"],
  ],
  volume: [
    [0, 1e-9, "mm³"],
    [1e-6, 1e-6, "mL"],
    [1e-3, 1e-3, "L"],
    [1, 1, "m³"],
  ],
  velocity: [
    [0, 1e-6, "µm/s"],
    [1e-4, 1e-3, "mm/s"],
    [1, 1, "m/s"],
  ],
  pressure: [
    [0, 1, "Pa"],
    [1e3, 1e3, "kPa"],
    [5e5, 1e6, "MPa"],
  ],
  flowRate: [
    [0, 1e-9, "mm³/s"],
    [1e-7, 1e-6 / 60, "mL/min"],
    [1e-3 / 60, 1e-3 / 60, "L/min"],
    [0.1, 1, "m³/s"],
  ],
  permeability: [[0, 1, "m²"]],
  spread: [[0, 1e-3, "g/m²"]],
};
const ON_THE_LATTICE: Partial<Record<Kind, string>> = { length: "cells", time: "steps", permeability: "cells²" };

/** The unit that suits the largest of some values. A pure number has no kind. */
export function shownAs(kind: Kind | undefined, units: Units, values: Iterable<number | null | undefined>): Shown {
  if (!kind || units === "lattice") return { factor: 1, unit: (kind && ON_THE_LATTICE[kind]) ?? "" };
  let largest = 0;
  for (const value of values) if (Number.isFinite(value)) largest = Math.max(largest, Math.abs(Number(value)));
  const ladder = LADDERS[kind] ?? [[0, 1, "SI"]];
  const [, size, unit] =
    ladder.findLast(([least]) => least <= largest && largest > 0) ?? ladder.find(([, size]) => size === 1) ?? ladder[0];
  return { factor: 1 / size, unit };
}

export const withUnit = (name: string, unit: string | undefined): string => (unit ? `${name} (${unit})` : name);

export function formatShown(value: number | null | undefined, { factor, unit }: Shown): string {
  return typeof value === "number" ? `${formatNumber(value * factor, unit === "steps" ? 9 : 3)} ${unit}`.trim() : "–";
}

export function formatMeasure(value: number | null | undefined, kind: Kind | undefined, units: Units): string {
  return formatShown(value, shownAs(kind, units, [value]));
}

/** Round values from `low` to `high`, about `count` of them. */
export function ticksBetween(low: number, high: number, count: number): number[] {
  if (!(high > low)) return [low];
  const decade = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = decade * ([1, 2, 5].find((k) => (high - low) / (k * decade) <= count) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, k) => Number(((first + k) * step).toPrecision(12)));
}
