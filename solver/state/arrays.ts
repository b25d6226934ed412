/** Each array is declared once, by the stage that owns it. The declaration is also its typed name. */
import { type Arena, type ElementType, type Reals, untypedView } from "../kernel/arena.js";
import { Q } from "../lattice.js";

/** What the lengths of arrays depend on. */
interface Sizes {
  /** The cells here, padded to the length of one direction's populations. */
  readonly stride: number;
  readonly layers: number;
  readonly strips: number;
  readonly allLayers: number;
  readonly work: number;
  readonly faceCells: number;
  readonly openings: number;
  readonly threads: number;
}

/** "real" is the precision of the run. */
type Type = ElementType | "real";
type Views = { f64: Float64Array; f32: Float32Array; i32: Int32Array; u8: Uint8Array; real: Reals };

interface Kind<T extends Type> {
  readonly type: T;
  /** Says how it crosses a seam. A table never does. */
  readonly holds: "field" | "populations" | "list" | "tally" | "table";
  /** Whether a checkpoint must have it. Tallies always go there. */
  readonly saved?: boolean;
  /** The values for each cell, if not one. */
  readonly width?: number;
  length(sizes: Sizes): number;
}
export type Declared<T extends Type = Type> = Kind<T> & { readonly name: string };

export function declare<K extends Record<string, Kind<Type>>>(kinds: K): { [N in keyof K]: Declared<K[N]["type"]> } {
  return Object.fromEntries(Object.entries(kinds).map(([name, kind]) => [name, { ...kind, name }])) as never;
}

export const field = <T extends Type>(type: T, width = 1): Kind<T> => ({
  type,
  holds: "field",
  width,
  length: ({ stride }) => width * stride,
});
export const saved = <T extends Type>(kind: Kind<T>): Kind<T> => ({ ...kind, saved: true });
export const table = <T extends Type>(type: T, length: Kind<T>["length"]): Kind<T> => ({
  type,
  holds: "table",
  length,
});
export const populationSet: Kind<"real"> = { ...saved(field("real", Q)), holds: "populations" };
/** A density, as ρ − 1, and a velocity, side by side. */
export const FLOW_WIDTH = 4;
/** See layers.ts for these two. */
export const cellList: Kind<"i32"> = { type: "i32", holds: "list", length: ({ stride, layers }) => stride + layers };
export const tally: Kind<"f64"> = { type: "f64", holds: "tally", length: ({ allLayers }) => allLayers };

export function view<T extends Type>({ arena }: { arena: Arena }, { name }: Declared<T>): Views[T] {
  return untypedView(arena, name) as Views[T];
}

/** For an array that only some problems have. */
export function viewIfAny<T extends Type>(owner: { arena: Arena }, array: Declared<T>): Views[T] | undefined {
  return array.name in owner.arena.arrays ? view(owner, array) : undefined;
}

/** Views of some arrays, under their names. */
export function views<K extends Record<string, Declared>>(
  owner: { arena: Arena },
  arrays: K,
): { [N in keyof K]: Views[K[N]["type"]] } {
  return Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, view(owner, array)])) as never;
}
