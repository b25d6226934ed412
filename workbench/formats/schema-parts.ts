/** Pieces that the project's schemas share. `expects` completes the sentence "it must be …" in an error. */
import type {
  ObjectOptions,
  TLiteral,
  TNull,
  TNumber,
  TObject,
  TProperties,
  TSchema,
  TTuple,
  TUnion,
} from "@sinclair/typebox";
import { Type } from "./schema-builder.js";

export function record<P extends TProperties>(properties: P, options: ObjectOptions = {}): TObject<P> {
  return Type.Object(properties, { additionalProperties: false, ...options });
}

export function oneOf<const W extends string>(words: readonly W[], description?: string): TUnion<TLiteral<W>[]> {
  const expects = words.map((word) => `"${word}"`).join(" or ");
  return Type.Union(
    words.map((word) => Type.Literal(word)),
    { expects, description },
  ) as TUnion<TLiteral<W>[]>;
}

export function three<S extends TSchema>(item: S, description?: string): TTuple<[S, S, S]> {
  return Type.Tuple([item, item, item], { expects: "a list of three, for x, y and z", description });
}

/** JSON has no NaN: what could not be computed is null. */
export const Measured: TUnion<[TNumber, TNull]> = Type.Union([Type.Number(), Type.Null()]);
