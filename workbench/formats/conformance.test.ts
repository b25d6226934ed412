import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CaseSchema } from "../case/schema.js";
import { conforms } from "./conformance.js";
import { Type } from "./schema-builder.js";

const EXAMPLES = readdirSync("cases").map((name) => JSON.parse(readFileSync(`cases/${name}`, "utf8")));

const placesIn = (value) =>
  typeof value === "object" && value !== null
    ? [...Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]), [value, value.length ?? "more"]]
    : [];

test("every example is accepted without ajv", () => {
  expect(EXAMPLES.filter((example) => !conforms(CaseSchema, example))).toEqual([]);
});

test("a case with one value changed is judged as ajv judges it", () => {
  const byAjv = new Ajv({ strict: false, strictNumbers: true }).compile(CaseSchema);
  const values = fc.oneof(
    fc.constantFrom(undefined, Number.NaN, Number.POSITIVE_INFINITY, -1, 0, 0.5, 1, 2 ** 40, "", "x".repeat(5000)),
    fc.constantFrom(...EXAMPLES.flatMap(placesIn).map(([holder, key]) => holder[key])),
    fc.jsonValue({ maxDepth: 1 }),
  );
  fc.assert(
    fc.property(fc.constantFrom(...EXAMPLES), fc.nat(), values, (example, place, value) => {
      const changed = structuredClone(example);
      const places = placesIn(changed);
      const [holder, key] = places[place % places.length];
      holder[key] = value;
      return conforms(CaseSchema, changed) === byAjv(changed);
    }),
    { numRuns: 5000, seed: 1 },
  );
});

test("a keyword without a rule is left to ajv", () => {
  expect(conforms(Type.Number({ multipleOf: 2 }), 4)).toBe(false);
});
