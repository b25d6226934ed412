import { expect, test } from "vitest";
import { scratch } from "../workbench/testing.fixture.js";
import { changesSince, readResults } from "./changes.js";
import { conduct } from "./conduct.js";

const ABOUT = { title: "t", claim: "c", oracle: "o", method: "m" };
const results = async (run, level = "default") => ({
  level,
  studies: [await conduct("s", { ...ABOUT, run }, { level })],
});
const near =
  (value, absolute = 0.1) =>
  (lab) =>
    lab.within("g", value, 2, { absolute });

test.each([
  [undefined, near(2.01), near(2.01 + 1e-9)],
  ["worse", near(2.01), near(1.95)],
  ["better", near(2.05), near(2.01)],
  ["now fails", near(2.01), near(Number.NaN)],
  ["now passes", near(3), near(2)],
  ["loosened", near(2.01), near(2.15, 0.2)],
  ["tightened", near(2.01), near(2.01, 0.05)],
  ["worse", (lab) => lab.atLeast("g", 2, 1.8), (lab) => lab.atLeast("g", 1.9, 1.8)],
  ["loosened", (lab) => lab.atLeast("g", 2, 1.8), (lab) => lab.atLeast("g", 2, 1.5)],
  [undefined, (lab) => lab.atMost("g", 1e-16, 1e-12), (lab) => lab.atMost("g", 3e-16, 1e-12)],
  ["worse", (lab) => lab.atMost("g", 1e-16, 1e-12), (lab) => lab.atMost("g", 9e-13, 1e-12)],
  ["relabelled", near(2), (lab) => near(2)(lab.regression)],
  ["removed", (lab) => void [near(2)(lab), near(2)(lab)], near(2)],
])("a gate is called %s: %#", async (move, before, after) => {
  const { gates } = changesSince(await results(before), await results(after), true);
  expect(gates.map((change) => change.move)).toEqual(move ? [move] : []);
});

test("what a run leaves out on purpose has not been removed", async () => {
  const run = (lab) => {
    near(2)(lab);
    return lab.from("default", () => lab.atMost("long", 0, 1));
  };
  const [earlier, now] = [await results(run), await results(run, "quick")];
  earlier.studies.push({ ...earlier.studies[0], name: "other" });
  expect(changesSince(earlier, now, false)).toMatchObject({ gates: [], verdicts: [] });
  expect(changesSince(earlier, now, true).verdicts).toEqual([{ study: "other", before: "passed", after: undefined }]);
});

test("another kind of file is refused by name", () => {
  expect(() => readResults(scratch()("case.json", { version: 1 }))).toThrow(/case.json: it lists no studies/);
});
