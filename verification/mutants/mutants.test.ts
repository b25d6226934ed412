import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { verifyMutants } from "../../cli/mutants.js";
import { scratch } from "../../workbench/testing.fixture.js";
import { findStudies } from "../catalogue.js";
import { withCopy } from "../faults/copy.js";
import { tryMutants } from "./index.js";
import { DIFFERS, REACHED, takeLog, withProbes } from "./probes.js";
import { drawMutants, mutantsIn, sourceOf } from "./sample.js";
import { scoreOf } from "./score.js";
import { survey } from "./survey.js";
import { openTools } from "./tools.js";

const tools = await openTools();
const SETTINGS = { level: "quick", backend: "wasm" };
const changeOf = ({ from, to }) => `${from} → ${to}`;

test("probes leave the code's result alone, and tell which mutants could change it", async () => {
  const source = `export function f(x: 2 | 3, zero: number): number {
    if (x > 5) throw new Error("π" + 1);
    return x < 0 ? -x : Math.max(x + zero, x * x);
  }`;
  const file = scratch();
  const mutants = mutantsIn("f.ts", source, tools);
  const probed = withProbes(source, new Map(mutants.map(({ probe }, id) => [id, probe])), file("log"), tools);
  expect((await import(file("f.mjs", probed))).f(3, 0)).toBe(9);
  const log = takeLog(file("log"));
  const at = (level) => mutants.filter((_, id) => log.get(id) === level).map(changeOf);
  expect(at(undefined)).toEqual(["-x → x"]);
  expect(at(REACHED)).toEqual([
    "x > 5 → false",
    "x > 5 → x >= 5",
    "x < 0 → false",
    "x < 0 → x <= 0",
    "x + zero → x - zero",
  ]);
  expect(at(DIFFERS)).toEqual([
    "x > 5 → true",
    "x > 5 → x <= 5",
    "5 → 6",
    "x < 0 → true",
    "x < 0 → x >= 0",
    "0 → 1",
    "Math.max(x + zero, x * x) → Math.min(x + zero, x * x)",
    "x * x → x / x",
  ]);
});

test("a sample follows its seed, and holds only mutants that compile", async () => {
  const file = "solver/errors.ts";
  const good = mutantsIn("solver/lattice.ts", sourceOf("solver/lattice.ts"), tools)
    .filter(({ kind }) => kind === "arithmetic")
    .slice(0, 5);
  const bad = mutantsIn(file, sourceOf(file), tools).find(({ to }) => to === "true");
  const draw = (seed) => withCopy(async (root) => drawMutants([bad, ...good], 99, seed, root, tools));
  const [first, other] = [await draw(1), await draw(2)];
  expect([first.length, first.includes(bad)]).toEqual([good.length, false]);
  expect(other).not.toEqual(first);
});

test("each mutant gets the outcome that it deserves", async () => {
  const file = "verification/numerics.ts";
  const study = scratch()(
    "sums.mjs",
    `export default { title: "", claim: "", oracle: "", method: "", async run(lab) {
      const { mean, largest, range, curve, interpolate } = await import(process.cwd() + "/../dist/verification/numerics.js");
      lab.oracle.within("mean", mean([1, 3]), 2, { absolute: 0 });
      lab.invariant.within("even", largest([-2]), largest([2]), { absolute: 0 });
      lab.regression.atMost("points", curve(0, 1, Math.sin).length, 201);
      lab.oracle.atLeast("loose", interpolate([[0, 1], [2, 5]], 1), -9);
    } };`,
  );
  const all = mutantsIn(file, sourceOf(file), tools);
  const find = (text) => all.find((mutant) => changeOf(mutant) === text);
  const expected = [
    [find("total(values) / values.length → total(values) * values.length"), "oracle"],
    [find("Math.abs(value) → (value)"), "invariant"],
    [find("200 → 201"), "golden"],
    [{ ...find("200 → 201"), to: "(() => { for (;;); })()" }, "crash"],
    [find("y1 - y0 → y1 + y0"), "missed"],
    [find("x1 - x0 → x1 + x0"), "silent"],
    [find("value * value → value / value"), "unreached"],
  ];
  const mutants = expected.map(([mutant]) => mutant);
  const rig = { tools, settings: SETTINGS, jobs: 2, cache: scratch()(), say: () => {} };
  const results = await tryMutants(mutants, await survey(await findStudies([study]), mutants, rig), rig, () => {});
  expect(results.map(({ outcome }) => outcome)).toEqual(expected.map(([, outcome]) => outcome));
  expect(scoreOf(results)).toMatchObject({ caught: 2, changing: 5, share: 0.4 });
});

test("the share has Wilson's interval", () => {
  const results = Array.from({ length: 100 }, (_, k) => ({ outcome: k < 85 ? "oracle" : "crash" }));
  expect(scoreOf(results).interval).toEqual([expect.closeTo(0.767, 3), expect.closeTo(0.907, 3)]);
});

test("the command writes its page and its results", async () => {
  const file = scratch();
  vi.spyOn(process.stdout, "write").mockImplementation(() => true);
  const status = await verifyMutants(await findStudies(["celik-table"]), SETTINGS, {
    mutants: 2,
    out: file(),
    json: true,
  });
  vi.restoreAllMocks();
  const { mutants } = JSON.parse(readFileSync(file("mutants.json"), "utf8"));
  expect([status, mutants.length]).toEqual([0, 2]);
  expect(readFileSync(file("mutants.html"), "utf8")).toContain(`${mutants[0].file}:${mutants[0].line}`);
});

test("a missing package is named, with the remedy", async () => {
  vi.doMock("oxc-parser", () => Promise.reject(new Error("absent")));
  await expect(openTools()).rejects.toThrow(/development package oxc-parser.*npm ci/);
  vi.doUnmock("oxc-parser");
});
