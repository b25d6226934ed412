/** Every JSON file passes through here: parsed with comments allowed, and checked against its schema. */
import type { Static, TSchema } from "@sinclair/typebox";
import type { Ajv, ErrorObject } from "ajv";
import type { JSONVisitor } from "jsonc-parser";
import { InputError } from "../../solver/errors.js";
import { conforms } from "./conformance.js";
import { writeAtomically } from "./files.js";
import { onDemand } from "./on-demand.js";
import { readText, suggestion } from "./text.js";

const ajv = onDemand<typeof import("ajv")>("ajv");
const jsoncParser = onDemand<typeof import("jsonc-parser")>("jsonc-parser");

const DEEPEST_NESTING = 64;

/** `expects` is a schema's own wording of what it takes. */
const validator = (): Ajv =>
  new (ajv().Ajv)({
    meta: false,
    allErrors: true,
    verbose: true,
    keywords: ["expects"],
    strictTuples: false,
    validateSchema: false,
    code: { optimize: false },
  });

export function parseJson(text: string, path: string): unknown {
  const fail = (problem: string, line: number, column: number): never => {
    throw new InputError(`${path}, line ${line + 1}, column ${column + 1}: ${problem}.`);
  };
  if (text.trim() === "") throw new InputError(`${path}: the file is empty. It should hold JSON.`);
  const jsonc = jsoncParser();
  const open: Set<string>[] = [];
  const begin = (_offset: number, _length: number, line: number, column: number): void => {
    if (open.push(new Set()) > DEEPEST_NESTING)
      fail(`brackets are nested more than ${DEEPEST_NESTING} deep`, line, column);
  };
  const end = (): void => void open.pop();
  const visitor: JSONVisitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty(key, _offset, _length, line, column) {
      if (key === "__proto__") fail(`"${key}" is not a known key. Remove it`, line, column);
      if (open.at(-1)?.has(key)) fail(`the key "${key}" is given twice. Keep one`, line, column);
      open.at(-1)?.add(key);
    },
    onError(code, offset, length, line, column) {
      const what = jsonc
        .printParseErrorCode(code)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();
      const found = text.slice(offset, offset + Math.min(length, 30));
      const remedy = /[“”‘’']/.test(found)
        ? 'Use straight double quotes (")'
        : "Check the commas, quotes and brackets there";
      fail(`not valid JSON (${what}${found ? ` at ${found}` : ""}). ${remedy}`, line, column);
    },
  };
  jsonc.visit(text, visitor, { allowTrailingComma: true });
  return jsonc.parse(text, [], { allowTrailingComma: true });
}

function keyPath(pointer: string, key?: string): string {
  const parts = [...pointer.split("/").slice(1), ...(key === undefined ? [] : [key])];
  return parts.map((part, k) => (/^\d+$/.test(part) ? `[${part}]` : k > 0 ? `.${part}` : part)).join("") || "the file";
}

/** Of the errors that one mistake raises, picks the one that names it best. */
function explain(errors: readonly ErrorObject[]): string {
  const unknown = errors.find(({ keyword }) => keyword === "additionalProperties");
  if (unknown) {
    const key: string = unknown.params.additionalProperty;
    const known = Object.keys(unknown.parentSchema?.properties ?? {}).filter((name) => name !== "$schema");
    return `${keyPath(unknown.instancePath, key)} is not a known key. ${suggestion(key, known)}`;
  }
  const isObject = (data: unknown): boolean => typeof data === "object" && data !== null && !Array.isArray(data);
  const depth = ({ instancePath }: ErrorObject): number => instancePath.split("/").length;
  const [union] = errors.filter((e) => e.keyword === "anyOf" && !isObject(e.data)).sort((a, b) => depth(a) - depth(b));
  const [deepest] = errors.toSorted((a, b) => depth(b) - depth(a));
  const missing = errors.find(({ keyword }) => keyword === "required");
  if (missing) return `${keyPath(missing.instancePath, missing.params.missingProperty)} is missing. Add it.`;

  const atDepth = errors.filter((e) => e.instancePath === deepest.instancePath);
  const error = union ?? atDepth.findLast((e) => e.parentSchema?.expects) ?? deepest;
  const given = (JSON.stringify(error.data) ?? "").slice(0, 60);
  const wanted = error.parentSchema?.expects ? `must be ${error.parentSchema.expects}` : error.message;
  return `${keyPath(error.instancePath)} is ${given}; it ${wanted}.`;
}

/** The schema without the parts that none of the values reaches. It judges them as the whole one does. */
function reachedBy(values: readonly unknown[], schema: TSchema): TSchema | true {
  if (values.length === 0) return true;
  const { properties, anyOf, items } = schema;
  const at = (key: string | number): unknown[] =>
    values.map((value) => (value as Record<string, unknown> | null)?.[key]).filter((part) => part !== undefined);
  const reached = { ...schema };
  if (anyOf) reached.anyOf = anyOf.map((choice: TSchema) => reachedBy(values, choice));
  if (properties)
    reached.properties = Object.fromEntries(
      Object.keys(properties).map((key) => [key, reachedBy(at(key), properties[key])]),
    );
  if (items && !Array.isArray(items))
    reached.items = reachedBy(
      values.flatMap((value) => (Array.isArray(value) ? [...value] : [])),
      items,
    );
  else if (items && !values.some(Array.isArray)) reached.items = items.map(() => true);
  return reached;
}

export function validated<S extends TSchema>(schema: S, value: unknown, path: string): Static<S> {
  const [given, known] = [(value as { version?: unknown } | null)?.version, schema.properties?.version?.const];
  if (typeof given === "number" && given > known) {
    throw new InputError(
      `${path}: version is ${given}, and this darcylab reads up to version ${known}. Upgrade darcylab.`,
    );
  }
  if (conforms(schema, value)) return value as Static<S>;
  // Compiling takes far longer than checking, and most schemas are used once, on a value with few of their keys.
  const isFirstUse = !compiled.has(schema);
  const check = compiled.get(schema) ?? validator().compile(isFirstUse ? reachedBy([value], schema) : schema);
  compiled.set(schema, isFirstUse ? undefined : check);
  if (check(value)) return value as Static<S>;
  throw new InputError(`${path}: ${explain(check.errors ?? [])}`);
}

const compiled = new WeakMap<TSchema, ReturnType<Ajv["compile"]> | undefined>();

export function readJson<S extends TSchema>(schema: S, path: string): Static<S> {
  return validated(schema, parseJson(readText(path), path), path);
}

/** Indented, with each list of numbers on one line. NaN and infinities become null. */
export function formatJson(value: unknown): string {
  const flatten = (list: string): string => list.replace(/\s+/g, "").replaceAll(",", ", ");
  return `${JSON.stringify(value, null, 2).replace(/\[\n(?:\s+(?:[-+\d.e]+|null),?\n)+\s*\]/g, flatten)}\n`;
}

export function writeJson<S extends TSchema>(schema: S, path: string, value: Static<S>): void {
  const text = formatJson(value);
  validated(schema, JSON.parse(text), path);
  writeAtomically(path, text);
}
