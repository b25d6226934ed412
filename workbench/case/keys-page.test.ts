/** Writes docs/keys.md from the schema when vitest is given -u, and otherwise checks that it is current. */
import { expect, test } from "vitest";
import { CaseSchema } from "./schema.js";

const OPENING = `# Case keys

Every key of a case file; [cases](cases.md) explains how they work together. A _quantity_ is a number, or in SI also a
string such as \`"0.9 MPa"\`. Keys are optional unless marked.

This page is made from \`workbench/case/schema.ts\` by \`npx vitest run keys-page -u\`.`;

const isQuantity = ({ anyOf }) => anyOf?.map(({ type }) => type).join() === "number,string";

function bounds({ minimum, exclusiveMinimum, maximum, exclusiveMaximum }) {
  const limits = [
    ["≥", minimum],
    [">", exclusiveMinimum],
    ["≤", maximum],
    ["<", exclusiveMaximum],
  ];
  const stated = limits.filter(([, limit]) => limit !== undefined && limit !== 2 ** 31 - 1);
  return stated.map(([sign, limit]) => ` ${sign} ${limit}`).join(" and");
}

function kindOf(schema) {
  if ("const" in schema) return `\`${JSON.stringify(schema.const)}\``;
  if (isQuantity(schema)) return "quantity";
  if (schema.anyOf) return [...new Set(schema.anyOf.map(kindOf))].join(" or ");
  if (Array.isArray(schema.items)) {
    const kinds = schema.items.map(kindOf);
    if (new Set(kinds).size > 1) return `[${kinds.join(", ")}]`;
    return `${kinds.length} × ${kinds[0].includes(" or ") ? `[${kinds[0]}]` : kinds[0]}`;
  }
  if (schema.items) return `list of ${kindOf(schema.items)}`;
  return ({ integer: "whole number", string: "text" }[schema.type] ?? schema.type) + bounds(schema);
}

/** The objects that a value may be, or be a list of. */
const objectsIn = (schema) =>
  schema.properties ? [schema] : [schema.anyOf ?? schema.items ?? []].flat().flatMap(objectsIn);

function wrapped(text, indent) {
  const lines = text.match(new RegExp(`\\S.{0,${117 - indent.length}}(?= |$)`, "g"));
  return lines.map((line, k) => `${indent}${k === 0 ? "-" : " "} ${line}`);
}

/** An object's keys are listed where it first appears. `listed` remembers where that was. */
function linesOf(parent, key, path, listed) {
  const schema = parent.properties[key];
  const [children, elsewhere] = [[], new Set()];
  const here = [...path, key];
  for (const object of objectsIn(schema)) {
    const signature = JSON.stringify(object.properties);
    if (listed.has(signature)) elsewhere.add(listed.get(signature));
    else {
      listed.set(signature, here.join("."));
      children.push(...Object.keys(object.properties).flatMap((name) => linesOf(object, name, here, listed)));
    }
  }
  elsewhere.delete(here.join("."));
  const words = [schema.description, ...[...elsewhere].map((place) => `Keys as in \`${place}\``)].filter(Boolean);
  const head = `\`${key}\` (${kindOf(schema)}${parent.required?.includes(key) ? "; required" : ""})`;
  return [...wrapped(words.length > 0 ? `${head}: ${words.join(". ")}.` : head, "  ".repeat(path.length)), ...children];
}

test("docs/keys.md is current. To renew it: npx vitest run keys-page -u", async () => {
  const listed = new Map();
  const entries = Object.keys(CaseSchema.properties).map((key) => [key, linesOf(CaseSchema, key, [], listed)]);
  const hasKeys = ([, lines]) => lines.some((line) => line.startsWith("  - "));
  const sections = [
    ["Single values", entries.filter((entry) => !hasKeys(entry)).flatMap(([, lines]) => lines)],
    ...entries.filter(hasKeys),
  ];
  const page = [OPENING, ...sections.map(([heading, lines]) => `## ${heading}\n\n${lines.join("\n")}`)].join("\n\n");
  await expect(`${page}\n`).toMatchFileSnapshot("../../docs/keys.md");
});
