/** What to simulate, in lattice units: the cell is 1 wide, the step 1 long, and the fluid at rest has density 1. */

import type { Triple } from "./lattice.js";

export type Model = "physical" | "paper";
export const MODELS: readonly Model[] = ["physical", "paper"];

/** In the order of the axes, low side first: face 2·axis + side. */
export const FACE_NAMES = ["xMin", "xMax", "yMin", "yMax", "zMin", "zMax"] as const;
export type FaceName = (typeof FACE_NAMES)[number];
export type Face =
  | "periodic"
  | "wall"
  | "symmetry"
  | { readonly pressure: number; readonly concentration?: number }
  /** With no velocity through it, this is a wall, and a concentration is held there. */
  | { readonly velocity: Triple; readonly concentration?: number };

/** A function of a cell's centre, (i + ½, j + ½, k + ½). */
export type Field<T> = (centre: Triple) => T;

export type Tensor = readonly [Triple, Triple, Triple];

export interface Medium {
  readonly porosity: number;
  /** Isotropic, diagonal, or a full symmetric positive definite tensor. */
  readonly permeability: number | Triple | Tensor;
  /** The capillary pressure that draws liquid into the dry medium. */
  readonly suction?: number;
}

/** ν(C, t) = ν_g [1 + a exp(αt)] exp(β(1 − C)). */
export interface Hardening {
  readonly a: number;
  /** Per unit of time. */
  readonly alpha: number;
  readonly beta: number;
}

export interface Problem {
  readonly cells: Triple;
  readonly model?: Model;
  /** Kinematic viscosity ν. */
  readonly viscosity: number;
  /** ν_e/ν within a medium; 1 by default. */
  readonly effectiveViscosityRatio?: number;
  readonly acceleration?: Triple | Field<Triple>;
  /** Faces are periodic by default. */
  readonly boundaries?: Partial<Record<FaceName, Face>>;
  readonly solid?: Field<boolean>;
  /** `undefined` is open fluid. */
  readonly medium?: Medium | Field<Medium | undefined>;
  /** Mass added to each cell in each step. It is not entered in the mass ledger. */
  readonly massSource?: Field<number>;
  /** The share of each cell that starts full of liquid. Without it the grid is saturated, and there is no free surface. */
  readonly liquid?: Field<number>;
  /** γ. The paper's model takes its parameter A = 9γ/(20τ) from it. */
  readonly surfaceTension?: number;
  /** In degrees, through the liquid, at walls and solid cells; 90 by default. */
  readonly contactAngle?: number;
  readonly solute?: {
    readonly diffusivity: number;
    readonly initial?: Field<number>;
    /** Solute added to each cell in each step. It is not entered in the ledger. */
    readonly source?: Field<number>;
  };
  /** With it, `viscosity` is ν_g. */
  readonly hardening?: Hardening;
  /** A floor under the lattice viscosity ν_L, which the long clock would leave at almost nothing. */
  readonly leastViscosity?: number;
  /** At rest and at gauge pressure 0 by default. */
  readonly initial?: Field<{ readonly pressure?: number; readonly velocity?: Triple }>;
}

export function facesOf({ boundaries }: Pick<Problem, "boundaries">): Face[] {
  return FACE_NAMES.map((name) => {
    const face = boundaries?.[name] ?? "periodic";
    const isPlain = typeof face === "object" && "velocity" in face && face.concentration === undefined;
    return isPlain && face.velocity.every((u) => u === 0) ? "wall" : face;
  });
}

/** Whether face number `index` is a velocity face that nothing flows through. */
export function slides(face: Face, index: number): boolean {
  return typeof face === "object" && "velocity" in face && face.velocity[index >> 1] === 0;
}

/** p = (ρ − 1)/3. */
export const densityAt = (pressure: number): number => 3 * pressure;
export const pressureAt = (excessDensity: number): number => excessDensity / 3;
