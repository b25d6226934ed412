/**
 * Wood as a medium, by the laws of Mendoza, Wittel & Herrmann:
 *
 *     ρ(x) = ρ₀ [1 + 2 (24/Δ) x^0.8 exp(−9.6 x/Δ)]      within a ring of width Δ; x and Δ in mm
 *     ε = 1 − ρ/ρmax        K = (ρmax/ρ)² ε^(11/3) diag(K_radial, K_longitudinal, K_tangential)
 *
 * A cell takes the mean of the profile over its own width: harmonic for K across the rings, arithmetic along them.
 */
import { cosDegrees, exp, power, sinDegrees } from "../../solver/kernel/portable.js";
import { AXES, dot, type Triple, triple } from "../../solver/lattice.js";
import { tensorWithAxes } from "../../solver/medium.js";
import type { Field, Medium } from "../../solver/problem.js";

/** In SI. The paper gives no ρmax; this is the usual density of the cell wall. */
export const SPRUCE = {
  ringWidth: 2.9e-3,
  leastDensity: 310,
  wallDensity: 1500,
  permeability: [8.2e-16, 51470e-16, 0.82e-16],
} as const;

const SAMPLES_PER_RING = 4096;
const MOST_REMEMBERED = 65_536;

/** One ring's density in equal steps. `width` is in metres. */
export function ringDensities(width: number, leastDensity: number): number[] {
  const millimetres = 1000 * width;
  return Array.from({ length: SAMPLES_PER_RING }, (_, k) => {
    const x = ((k + 0.5) / SAMPLES_PER_RING) * millimetres;
    return leastDensity * (1 + 2 * (24 / millimetres) * power(x, 0.8) * exp((-9.6 * x) / millimetres));
  });
}

/** Lengths are in cells. */
export interface Wood {
  /** Equal steps of one period of the radial profile. */
  readonly densities: readonly number[];
  readonly period: number;
  /** How far into the profile the origin, or the pith, lies. */
  readonly offset: number;
  readonly wallDensity: number;
  /** Radial, longitudinal, tangential. */
  readonly permeability: Triple;
  /** A unit vector. */
  readonly grain: Triple;
  /** Flat rings, with a unit normal across the grain, or rings round a line through the pith. */
  readonly rings: { readonly radial: Triple } | { readonly pith: Triple };
}

const cross = (a: Triple, b: Triple): Triple =>
  triple((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

export function unit(vector: Triple): Triple | undefined {
  const length = Math.sqrt(dot(vector, vector));
  return length > 1e-9 ? triple((axis) => vector[axis] / length) : undefined;
}

export const across = (vector: Triple, grain: Triple): Triple =>
  triple((axis) => vector[axis] - dot(vector, grain) * grain[axis]);

/** The normal of rings that are turned about the grain by `degrees` from the x axis, or from y if the grain is along x. */
export function radialAt(degrees: number, grain: Triple): Triple {
  const reference = unit(across([1, 0, 0], grain)) ?? [0, 1, 0];
  const normal = cross(grain, reference);
  return triple((axis) => cosDegrees(degrees) * normal[axis] - sinDegrees(degrees) * reference[axis]);
}

/** The mean of a periodic step function over one cell's width round r. A cube has that spread in every direction. */
function cellMean(values: readonly number[], period: number): (r: number) => number {
  const sums = [0];
  for (const value of values) sums.push(sums[sums.length - 1] + value);
  const integral = (position: number): number => {
    const step = Math.floor(position);
    const within = step % values.length;
    return Math.floor(step / values.length) * sums[values.length] + sums[within] + (position - step) * values[within];
  };
  const width = values.length / period;
  return (r) => {
    const start = ((((r - 0.5) % period) + period) % period) * width;
    return (integral(start + width) - integral(start)) / width;
  };
}

export function woodMedium({
  densities,
  period,
  offset,
  wallDensity,
  permeability,
  grain,
  rings,
}: Wood): Field<Medium> {
  const porosities = densities.map((density) => 1 - density / wallDensity);
  const openness = porosities.map((porosity) => power(porosity, 11 / 3) / power(1 - porosity, 2));
  const [porosityAt, along, against] = [porosities, openness, openness.map((k) => 1 / k)].map((values) =>
    cellMean(values, period),
  );
  const mediumAt = (r: number, radial: Triple): Medium => {
    const values = triple((k) => permeability[k] * (k === AXES[0] ? 1 / against(r) : along(r)));
    return { porosity: porosityAt(r), permeability: tensorWithAxes(values, [radial, grain, cross(radial, grain)]) };
  };
  if ("pith" in rings) {
    return (centre) => {
      const outward = across(
        triple((axis) => centre[axis] - rings.pith[axis]),
        grain,
      );
      const radial = unit(outward) ?? radialAt(0, grain);
      return mediumAt(dot(outward, radial) + offset, radial);
    };
  }
  // Flat rings repeat from row to row, so most cells share their medium with an earlier one.
  const known = new Map<number, Medium>();
  return (centre) => {
    const r = dot(centre, rings.radial) + offset;
    if (known.size > MOST_REMEMBERED) known.clear();
    if (!known.has(r)) known.set(r, mediumAt(r, rings.radial));
    return known.get(r) as Medium;
  };
}
