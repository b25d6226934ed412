/** Each array is declared once, by the stage that owns it. The declaration is also its typed name. */
import { type Arena, type ElementType, type Reals, untypedView } from "../kernel/arena.js";
import { type Expr, lift, load, type Scalar, type Store, Vector } from "../kernel/index.js";
import { Q } from "../lattice.js";

/** What the lengths of arrays depend on. `stride` is the cells here, padded to the length of one direction's populations. */
type Sizes = Record<
  "stride" | "layers" | "strips" | "allLayers" | "work" | "faceCells" | "openings" | "threads",
  number
>;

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

export function field<T extends Type>(type: T, width = 1): Kind<T> {
  return { type, holds: "field", width, length: ({ stride }) => width * stride };
}
export const saved = <T extends Type>(kind: Kind<T>): Kind<T> => ({ ...kind, saved: true });
export const table = <T extends Type>(type: T, length: Kind<T>["length"]): Kind<T> => ({
  type,
  holds: "table",
  length,
});
export const populationSet: Kind<"real"> = { ...saved(field("real", Q)), holds: "populations" };
/** See layers.ts for these two. */
export const cellList: Kind<"i32"> = { type: "i32", holds: "list", length: ({ stride, layers }) => stride + layers };
export const tally: Kind<"f64"> = { type: "f64", holds: "tally", length: ({ allLayers }) => allLayers };

type Owner = { readonly arena: Arena };
type ViewsOf<K extends Record<string, Declared>> = { [N in keyof K]: Views[K[N]["type"]] };

export const view = <T extends Type>({ arena }: Owner, { name }: Declared<T>) => untypedView(arena, name) as Views[T];

/** For an array that only some problems have. */
export function viewIfAny<T extends Type>(owner: Owner, array: Declared<T>): Views[T] | undefined {
  return array.name in owner.arena.arrays ? view(owner, array) : undefined;
}

export function views<K extends Record<string, Declared>>(owner: Owner, arrays: K): ViewsOf<K> {
  return Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, view(owner, array)])) as never;
}

/** An element of an array, as a traced stage sees it. */
export type Place = { readonly value: Expr } & Record<"set" | "add", (value: Scalar, when?: Expr) => Store>;

export function placeIn({ name: array }: { name: string }, index: Expr): Place {
  const set = (value: Scalar, when?: Expr): Store => ({ array, direction: 0, index, value: lift(value), when });
  return { value: load(array, 0, index), set, add: (value, when) => ({ ...set(value, when), adds: true }) };
}

/** A density, as ρ − 1, and a velocity. In an array they lie side by side. */
export type Flow = { readonly excessDensity: Expr; readonly velocity: Vector };
export type FlowPlace = Flow & { set(flow: Flow, when?: Expr): Store[] };
export const FLOW_WIDTH = 4;

export function flowIn(array: Declared, row: Expr): FlowPlace {
  const places = [0, 1, 2, 3].map((part) => placeIn(array, row.times(FLOW_WIDTH).plus(part)));
  const set: FlowPlace["set"] = ({ excessDensity, velocity }, when) =>
    [excessDensity, ...velocity.components].map((value, part) => places[part].set(value, when));
  return { excessDensity: places[0].value, velocity: Vector.of((axis) => places[1 + axis].value), set };
}
