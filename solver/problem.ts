/** What to simulate, in lattice units: the cell is 1 wide, the step 1 long, and the fluid at rest has density 1. */
import type { Triple } from "./lattice.js";

export type Model = "physical" | "paper";
export const MODELS: readonly Model[] = ["physical", "paper"];

/** In the order of the axes, low side first: face 2·axis + side. */
export const FACE_NAMES = ["xMin", "xMax", "yMin", "yMax", "zMin", "zMax"] as const;
export type FaceName = (typeof FACE_NAMES)[number];
export type Face = "periodic" | "wall" | "symmetry" | { readonly pressure: number } | { readonly velocity: Triple };

/** A function of a cell's centre, (i + ½, j + ½, k + ½). */
export type Field<T> = (centre: Triple) => T;

export type Tensor = readonly [Triple, Triple, Triple];

export interface Medium {
  readonly porosity: number;
  /** Isotropic, diagonal, or a full symmetric positive definite tensor. */
  readonly permeability: number | Triple | Tensor;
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
  /** At rest and at gauge pressure 0 by default. */
  readonly initial?: Field<{ readonly pressure?: number; readonly velocity?: Triple }>;
}

export function facesOf({ boundaries }: Pick<Problem, "boundaries">): Face[] {
  return FACE_NAMES.map((name) => {
    const face = boundaries?.[name] ?? "periodic";
    return typeof face === "object" && "velocity" in face && face.velocity.every((u) => u === 0) ? "wall" : face;
  });
}

/** p = (ρ − 1)/3. */
export const densityAt = (pressure: number): number => 3 * pressure;
export const pressureAt = (excessDensity: number): number => excessDensity / 3;
