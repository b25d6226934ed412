/**
 * Whether a value surely meets a schema. Loading ajv and compiling a schema take longer than the rest of a short
 * command's start, so ajv is asked only where this says no: it has the last word, and words the error.
 */
import type { TSchema } from "@sinclair/typebox";

type Entries = Readonly<Record<string, unknown>>;
type Rule = (value: unknown, schema: TSchema) => boolean;

const isObject = (value: unknown): value is Entries =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const TYPES: Readonly<Record<string, ((value: unknown) => boolean) | undefined>> = {
  null: (value) => value === null,
  boolean: (value) => typeof value === "boolean",
  integer: Number.isInteger,
  number: Number.isFinite,
  string: (value) => typeof value === "string",
  array: Array.isArray,
  object: (value) => isObject(value) && Object.getPrototypeOf(value) === Object.prototype,
};

/** A rule for one type of value, which vouches for no other. */
const ruleFor =
  <T>(isOfType: (value: unknown) => value is T) =>
  (holds: (value: T, schema: TSchema) => boolean): Rule =>
  (value, schema) =>
    isOfType(value) && holds(value, schema);
const ofNumber = ruleFor((value) => typeof value === "number");
const ofText = ruleFor((value) => typeof value === "string");
const ofList = ruleFor<readonly unknown[]>(Array.isArray);
const ofObject = ruleFor(isObject);

const matches = (pattern: string, text: string): boolean => new RegExp(pattern, "u").test(text);
const remark: Rule = () => true;

const RULES: Readonly<Record<string, Rule | undefined>> = {
  $schema: remark,
  title: remark,
  description: remark,
  expects: remark,
  type: (value, { type }) => TYPES[type]?.(value) ?? false,
  const: (value, schema) => value === schema.const,
  anyOf: (value, { anyOf }) => anyOf.some((choice: TSchema) => conforms(choice, value)),
  minimum: ofNumber((value, { minimum }) => value >= minimum),
  maximum: ofNumber((value, { maximum }) => value <= maximum),
  exclusiveMinimum: ofNumber((value, { exclusiveMinimum }) => value > exclusiveMinimum),
  exclusiveMaximum: ofNumber((value, { exclusiveMaximum }) => value < exclusiveMaximum),
  minLength: ofText((value, { minLength }) => [...value].length >= minLength),
  maxLength: ofText((value, { maxLength }) => value.length <= maxLength),
  pattern: ofText((value, { pattern }) => matches(pattern, value)),
  minItems: ofList((value, { minItems }) => value.length >= minItems),
  maxItems: ofList((value, { maxItems }) => value.length <= maxItems),
  items: ofList(
    (value, { items }) => value.findIndex((item, k) => !conforms(Array.isArray(items) ? items[k] : items, item)) < 0,
  ),
  additionalItems: ofList((value, { items }) => value.length <= items?.length),
  minProperties: ofObject((value, { minProperties }) => Object.keys(value).length >= minProperties),
  maxProperties: ofObject((value, { maxProperties }) => Object.keys(value).length <= maxProperties),
  required: ofObject((value, { required }) => required.every((key: string) => value[key] !== undefined)),
  properties: ofObject((value, { properties }) =>
    Object.keys(properties).every((key) => value[key] === undefined || conforms(properties[key], value[key])),
  ),
  patternProperties: ofObject((value, { patternProperties }) =>
    Object.entries<TSchema>(patternProperties).every(([pattern, schema]) =>
      Object.keys(value).every((key) => !matches(pattern, key) || conforms(schema, value[key])),
    ),
  ),
  additionalProperties: ofObject((value, { properties = {} }) =>
    Object.keys(value).every((key) => Object.hasOwn(properties, key)),
  ),
};

/** A keyword that has no rule here is never met. */
export function conforms(schema: TSchema | undefined, value: unknown): boolean {
  return isObject(schema) && Object.keys(schema).every((keyword) => RULES[keyword]?.(value, schema));
}
