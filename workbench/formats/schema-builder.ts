/**
 * TypeBox's builder, as far as cases and runs use it, with TypeBox's own types. The library is 200 modules, and loading
 * them takes longer than starting Node. A test holds the two to the same schemas.
 */
import type { TSchema, Type as TypeBox } from "@sinclair/typebox";

type Keywords = Record<string, unknown>;
type Part =
  | "Boolean"
  | "Integer"
  | "Null"
  | "Number"
  | "String"
  | "Unknown"
  | "Unsafe"
  | "Literal"
  | "Optional"
  | "Array"
  | "Tuple"
  | "Union"
  | "Record"
  | "Object";

const OPTIONAL = Symbol.for("TypeBox.Optional");
const ofType = (type: string) => (options?: Keywords) => ({ ...options, type });

const builder: Record<Part, unknown> = {
  Boolean: ofType("boolean"),
  Integer: ofType("integer"),
  Null: ofType("null"),
  Number: ofType("number"),
  String: ofType("string"),
  Unknown: (options?: Keywords) => ({ ...options }),
  Unsafe: (options?: Keywords) => ({ ...options }),
  Literal: (value: unknown, options?: Keywords) => ({ ...options, const: value, type: typeof value }),
  Optional: (schema: TSchema) => ({ ...schema, [OPTIONAL]: "Optional" }),
  Array: (items: TSchema, options?: Keywords) => ({ ...options, type: "array", items }),
  Tuple: (items: TSchema[], options?: Keywords) => ({
    ...options,
    type: "array",
    items,
    additionalItems: false,
    minItems: items.length,
    maxItems: items.length,
  }),
  Union: (anyOf: TSchema[], options?: Keywords) =>
    anyOf.length === 1 ? { ...options, ...anyOf[0] } : { ...options, anyOf },
  /** With any string for a key. */
  Record: (_key: TSchema, value: TSchema, options?: Keywords) => ({
    ...options,
    type: "object",
    patternProperties: { "^(.*)$": value },
  }),
  Object(properties: Record<string, TSchema>, options?: Keywords) {
    const required = Object.keys(properties).filter((key) => !(OPTIONAL in properties[key]));
    return { ...options, type: "object", ...(required.length > 0 && { required }), properties };
  },
};

export const Type = builder as Pick<typeof TypeBox, Part>;
