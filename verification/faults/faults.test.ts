import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { findStudies } from "../catalogue.js";
import { seeded } from "./copy.js";
import { FAULTS } from "./list.js";
import { tryFaults } from "./trial.js";

test.each(FAULTS)("applies: $name", (fault) => expect(seeded(fault)).toContain(fault.replace));

test("every stage has a fault, and one that does not apply is an error", () => {
  const stages = readdirSync("solver/stages")
    .filter((name) => !name.includes(".test."))
    .map((name) => `solver/stages/${name.replace(".ts", "")}/`);
  expect(stages.filter((stage) => !FAULTS.some(({ file }) => `${file}/`.startsWith(stage)))).toEqual([]);
  expect(() => seeded({ ...FAULTS[0], find: "no such text" })).toThrow(/no longer applies/);
});

test("a fault counts as caught only by a failed gate", async () => {
  const real = FAULTS.find(({ first }) => first === "tension-moments");
  const results = await tryFaults(
    [real, { ...real, replace: "((" }, { ...real, replace: real.find }],
    await findStudies(["tension-moments"]),
    [{ verdict: "passed", seconds: 10 }],
    { level: "quick", backend: "wasm" },
    () => {},
  );
  expect(results.map(({ outcomes }) => outcomes["tension-moments"])).toEqual(["caught", "broke", "passed"]);
});
