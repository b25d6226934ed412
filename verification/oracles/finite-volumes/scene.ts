/**
 * Creeping flow through open fluid, media and solids, in any consistent units:
 *
 *     ∇p = ∇·[μ_L (∇V + ∇Vᵀ)] − μ K⁻¹V + f        ∇·V = 0        μ_L = μ_e/ε in a medium, and μ elsewhere
 *
 * This folder solves it by staggered finite volumes. It shares no code and no discretisation with the solver.
 */
export type Vector = readonly [number, number, number];
export type Matrix = readonly (readonly number[])[];

/** Nothing moves along a pressure face. A vent lets liquid out and never in, and the gas is at its pressure. */
export type Side =
  | "periodic"
  | "wall"
  | "symmetry"
  | { readonly pressure: number | ((time: number) => number) }
  | { readonly vent: number }
  | { readonly velocity: Vector };

export interface Material {
  readonly porosity: number;
  readonly permeability: number | readonly number[] | Matrix;
  readonly suction?: number;
}

export const SIDE_NAMES = ["xMin", "xMax", "yMin", "yMax", "zMin", "zMax"] as const;

/** Each function is asked at the centre of every split cell, as a position in the units of `spacing`. */
export interface CreepingScene {
  readonly cells: Vector;
  /** 1 by default. */
  readonly spacing?: number;
  /** Dynamic, and 1 by default. */
  readonly viscosity?: number;
  /** Dynamic, within media. */
  readonly effectiveViscosity?: number;
  /** For each unit of volume: ρg. */
  readonly force?: Vector;
  /** Periodic by default. A function gives a side its patches. */
  readonly sides?: Partial<Record<(typeof SIDE_NAMES)[number], Side | ((point: Vector) => Side)>>;
  readonly solid?: (point: Vector) => boolean;
  /** `undefined` is open fluid. */
  readonly medium?: (point: Vector) => Material | undefined;
  /** The factor by which both viscosities have grown at a time. */
  readonly thickening?: (time: number) => number;
}

export const vector = (part: (axis: number) => number): Vector => [part(0), part(1), part(2)];
