/** What to simulate, in lattice units: the cell is 1 wide, the step 1 long, and the fluid at rest has density 1. */

import type { Axis, Triple } from "./lattice.js";

export type Model = "physical" | "paper";
export const MODELS: readonly Model[] = ["physical", "paper"];

/** In the order of the axes, low side first: face 2·axis + side. */
export const FACE_NAMES = ["xMin", "xMax", "yMin", "yMax", "zMin", "zMax"] as const;
export type FaceName = (typeof FACE_NAMES)[number];
export type Face = "periodic" | "wall" | "symmetry" | OpenFace;
export type OpenFace =
  | {
      /** A reservoir of liquid at this pressure. With a `ramp` it is only the peak. */
      readonly pressure: number;
      /** [time, pressure]: linear between the points, level outside them. */
      readonly ramp?: readonly (readonly [number, number])[];
      /** Open to the gas in place of a reservoir: it never feeds, and the gas everywhere has its pressure. */
      readonly vent?: boolean;
      readonly concentration?: number;
    }
  /** With no velocity through it, this is a wall, and a concentration is held there. */
  | { readonly velocity: Triple; readonly concentration?: number };

/** An opening in a part of a face: in the cells on that face that it covers. */
export type Patch = OpenFace & { readonly name: string; readonly face: FaceName; readonly covers: Field<boolean> };

/** A reservoir of no thickness within the grid, below cell `at` of its axis. It feeds both sides. */
export type GlueLine = Extract<OpenFace, { pressure: number }> & { readonly axis: Axis; readonly at: number };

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
  readonly patches?: readonly Patch[];
  readonly glueLine?: GlueLine;
  readonly solid?: Field<boolean>;
  /** Takes solid cells as exact cubes, and not as samples of a smooth shape. For creeping flow. */
  readonly cubes?: boolean;
  /** Gives a gap its true flux, in place of the true values at its cells' centres. */
  readonly trueFlux?: boolean;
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
  /** A floor under the lattice viscosity ν_L everywhere. */
  readonly leastViscosity?: number;
  /** The greatest K of the media. Given, it fits them for a long clock; see model.ts. */
  readonly loosestPermeability?: number;
  /** Up to this K a front is a Darcy half-cell. By default that is where the drag reaches 1/30, and at most 1.5. */
  readonly frontPermeability?: number;
  /** The share of the convective term that acts; 1 by default. */
  readonly convection?: number;
  /** Whether to pay for the terms that only a flow with inertia needs. By default it is guessed from the faces. */
  readonly inertial?: boolean;
  /** The gauge pressure at density 1; 0 by default. With a free surface it is that of the gas, which a vent sets. */
  readonly restPressure?: number;
  /** At rest, and at that pressure, by default. */
  readonly initial?: Field<{ readonly pressure?: number; readonly velocity?: Triple }>;
}

export function facesOf({ boundaries }: Pick<Problem, "boundaries">): Face[] {
  return FACE_NAMES.map((name) => {
    const face = boundaries?.[name] ?? "periodic";
    const isPlain = typeof face === "object" && "velocity" in face && face.concentration === undefined;
    return isPlain && face.velocity.every((u) => u === 0) ? "wall" : face;
  });
}

/** Whether the face on this side is a wall, at rest or sliding. */
export function isWallAt(face: Face, side: number): boolean {
  return face === "wall" || (typeof face === "object" && "velocity" in face && face.velocity[side >> 1] === 0);
}

export function restPressureOf(problem: Pick<Problem, "restPressure" | "boundaries" | "patches">): number {
  const faces = [...facesOf(problem), ...(problem.patches ?? [])];
  const [vent] = faces.flatMap((face) => (typeof face === "object" && "pressure" in face && face.vent ? [face] : []));
  return problem.restPressure ?? vent?.pressure ?? 0;
}

/** p = (ρ − 1)/3, above the rest pressure. */
export const densityAt = (pressure: number): number => 3 * pressure;
export const pressureAt = (excessDensity: number): number => excessDensity / 3;

export function mediumAt({ medium }: Pick<Problem, "medium">, centre: Triple): Medium | undefined {
  return typeof medium === "function" ? medium(centre) : medium;
}
