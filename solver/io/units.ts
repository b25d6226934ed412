/** Between a case's units and the lattice's. */
import { InputError } from "../errors.js";
import { type Triple, triple } from "../lattice.js";
import type { Quantity } from "./case-schema.js";

/** Powers of length, time and mass. */
export const DIMENSIONS = {
  length: [1, 0, 0],
  time: [0, 1, 0],
  mass: [0, 0, 1],
  density: [-3, 0, 1],
  velocity: [1, -1, 0],
  acceleration: [1, -2, 0],
  pressure: [-1, -2, 1],
  permeability: [2, 0, 0],
  diffusivity: [2, -1, 0],
  dynamicViscosity: [-1, -1, 1],
} as const satisfies Record<string, Triple>;
export type Dimension = keyof typeof DIMENSIONS;

/** The cell's width, the step's length and the fluid's density, in the case's units. */
export interface Scales {
  readonly length: number;
  readonly time: number;
  readonly density: number;
}

/** One lattice unit of a dimension, in the case's units. */
export function unitOf(dimension: Dimension, { length, time, density }: Scales): number {
  const [l, t, m] = DIMENSIONS[dimension];
  return length ** (l + 3 * m) * time ** t * density ** m;
}

/** Reads a case's quantities in units of the given scales. `key` is the place that an error names. */
export class Converter {
  constructor(readonly scales: Scales) {}

  scalar(value: Quantity, dimension: Dimension, _key: string): number {
    return value / unitOf(dimension, this.scales);
  }

  positive(value: Quantity, dimension: Dimension, key: string): number {
    const converted = this.scalar(value, dimension, key);
    if (converted > 0) return converted;
    throw new InputError(`${key} is ${JSON.stringify(value)}; it must be above 0.`);
  }

  vector(values: readonly Quantity[], dimension: Dimension, key: string): Triple {
    return triple((axis) => this.scalar(values[axis], dimension, `${key}[${axis}]`));
  }
}
