import { readFileSync, rmSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { CHANNEL, caseOf, scratch } from "../workbench/testing.fixture.js";
import { findStudies } from "./catalogue.js";
import { conduct } from "./conduct.js";
import { orphans, withGolden } from "./golden/compare.js";
import { removeOrphans, updateGolden } from "./golden/update.js";
import { fittedOrder } from "./numerics.js";
import { derivative, exp, mul, reciprocal, sin } from "./oracles/jets.js";
import { runStudies } from "./runner.js";

const ABOUT = { title: "t", claim: "c", oracle: "o", method: "m" };
const SETTINGS = { level: "full", backend: "wasm" };
const outcome = (run, level = "full") => conduct("cavity", { ...ABOUT, run }, { ...SETTINGS, level });

describe("a study", () => {
  test.each([
    ["NaN within", (lab) => lab.within("g", Number.NaN, 1, { relative: 1 })],
    ["NaN at most", (lab) => lab.atMost("g", Number.NaN, 1)],
    ["infinity at least", (lab) => lab.atLeast("g", Number.POSITIVE_INFINITY, 1)],
    ["no gates", () => {}],
    [
      "a part that it does not await",
      (lab) => {
        lab.atMost("g", 0, 1);
        lab.from("default", () => setTimeout(20).then(() => lab.atMost("late", 2, 1)));
      },
    ],
    ["a run that is not steady in time", (lab) => lab.simulate(caseOf(CHANNEL).problem, { steady: 1e-9, steps: 50 })],
  ])("fails on %s", async (_, run) => expect((await outcome(run)).verdict).toBe("failed"));

  test.each([
    [(lab) => lab.within("g", 1, 1, 0.05), 'lab.within("g", …): the tolerance is 0.05. Write { relative: 0.05 } or'],
    [(lab) => lab.within("g", 1, 1, { rel: 0.1 }), "the tolerance is { rel: 0.1 }"],
    [(lab) => lab.atMost(0, 1), "Give the gate's name first"],
    [(lab) => lab.atLeast("g", Promise.resolve(2), 1), "a promise, which needs await"],
    [(lab) => lab.atMost("g", [0], 1), "the computed value is [ 0 ]"],
    [(lab) => lab.from("ful", () => {}), "Give one of quick, default, full"],
    [(lab) => lab.simulate(caseOf(CHANNEL).problem, 100), "{ steps: 1000 }"],
    [(lab) => lab.run(CHANNEL), "interpretCase"],
    [(lab) => lab.table("t", ["a"], [1, 2]), "a list of rows"],
    [(lab) => lab.figure({ name: "f", x: "x", y: "y", series: [] }), "lab.figure: x is 'x'"],
    [() => fittedOrder([0.1, 0.025]), "Give [{ h, value }"],
  ])("that misuses lab is told how: %#", async (run, reason) =>
    expect(await outcome(run)).toMatchObject({ verdict: "failed", reason: expect.stringContaining(reason) }),
  );

  test("labels each gate, by default as the study says", async () => {
    const run = (lab) => [lab, lab.oracle, lab.regression].forEach((gates) => void gates.atMost("g", 0, 1));
    const { gates, kept } = await conduct("s", { ...ABOUT, evidence: "invariant", run }, SETTINGS);
    expect(gates.map(({ evidence }) => evidence)).toEqual(["invariant", "oracle", "regression"]);
    expect(kept.map(({ name }) => name)).toEqual(["g", "g (2)", "g (3)"]);
  });

  test("may give errors for their order by cell size or by number of cells", () => {
    const bySize = [0.1, 0.05, 0.02].map((h) => ({ h, value: -3 * h ** 2 }));
    const byCount = [10, 20].map((cells) => [cells, cells ** -2]);
    expect([fittedOrder(bySize), fittedOrder(byCount)]).toEqual([expect.closeTo(2, 10), expect.closeTo(2, 10)]);
  });

  test("without its data is not run, never passed", async () => {
    expect(await outcome((lab) => lab.dataFile("x.csv"))).toMatchObject({
      verdict: "not run",
      reason: expect.stringContaining("--data"),
    });
  });

  test("that crashes or hangs fails alone", async () => {
    const file = scratch();
    const study = (name, body) =>
      file(`${name}.mjs`, `export default { ...${JSON.stringify(ABOUT)}, run(lab) { ${body} } };`);
    const entries = await findStudies([
      study("exits", "process.exit(0)"),
      study("hangs", "for (;;);"),
      study("fine", 'process.send("ready"); lab.atMost("g", 0, 1)'),
    ]);
    const reports = [
      ...(await runStudies([entries[0], entries[2]], SETTINGS, { timeout: 100 })),
      ...(await runStudies([entries[1]], SETTINGS, { timeout: 1 })),
    ];
    expect(reports.map(({ verdict, reason }) => [verdict, reason])).toEqual([
      ["failed", expect.stringContaining("ended with status 0")],
      ["passed", undefined],
      ["failed", "timed out after 1 s"],
    ]);
    await expect(findStudies([file("empty.mjs", "")])).rejects.toThrow(/lacks title/);
  });

  test("shares its process if it is shipped, until one fails with an error", async () => {
    const file = scratch();
    const kinds = [[true], [true, "lab.none()"], [true], [false], [true, "process.exit(0)"], [true]];
    const paths = kinds.map(([, end = ""], k) =>
      file(
        `s${k}.mjs`,
        `export default { ...${JSON.stringify(ABOUT)}, run(lab) { lab.atLeast("pid", process.pid, 1); ${end} } };`,
      ),
    );
    const entries = (await findStudies(paths)).map((entry, k) => ({ ...entry, shipped: kinds[k][0] }));
    const reports = await runStudies(entries, SETTINGS, { timeout: 100, jobs: 1 });
    const pids = reports.map(({ gates }) => gates[0]?.computed);
    expect(pids.map((pid) => pids.indexOf(pid))).toEqual([0, 0, 2, 3, 4, 5]);
    expect(reports.flatMap(({ verdict }, k) => (verdict === "failed" ? k : []))).toEqual([1, 4]);
  });

  test("that must be alone starts when the others have ended", async () => {
    const file = scratch();
    const mark = JSON.stringify(file("mark", ""));
    const study = (name, more) =>
      file(`${name}.mjs`, `import fs from "node:fs"; export default { ...${JSON.stringify(ABOUT)}, ${more} };`);
    const entries = await findStudies([
      study("alone", `alone: true, seconds: 99, run(lab) { lab.atLeast("marks", fs.statSync(${mark}).size, 1); }`),
      study("other", `run(lab) { fs.writeFileSync(${mark}, "x"); lab.atMost("g", 0, 1); }`),
    ]);
    const reports = await runStudies(entries, SETTINGS, { timeout: 100, jobs: 1 });
    expect(reports.map(({ verdict }) => verdict)).toEqual(["passed", "passed"]);
  });
});

describe("golden files", () => {
  const found = (middle, level = "full") =>
    outcome(async (lab) => {
      lab.within("metric", 1, 1, { absolute: 0.5 });
      lab.figure({
        name: "f",
        caption: "",
        x: { label: "" },
        y: { label: "" },
        series: [
          {
            label: "u",
            points: [
              [0, 1],
              [5, middle],
              [9, 3],
            ],
          },
        ],
      });
      await lab.from("full", () => lab.atMost("long", middle, 10));
    }, level);

  test("show the quantity, the place, both values and a plot", async () => {
    const file = scratch();
    expect(updateGolden(await found(2), "why", file()).outcome).toBe("rewritten");
    expect(withGolden(await found(2 + 1e-9, "quick"), "quick", file())).toMatchObject({
      verdict: "passed",
      golden: [],
    });
    const changed = withGolden(await found(2.1, "quick"), "quick", file());
    expect(changed).toMatchObject({
      verdict: "failed",
      golden: [{ quantity: "figure f, series 1: u", place: "at 5", old: 2, new: 2.1 }],
    });
    expect(changed.figures.at(-1).name).toBe("golden-1");
  });

  test("are rewritten only by a study that passes, and only if it has changed", async () => {
    const file = scratch();
    updateGolden(await found(2), "first", file());
    expect([
      updateGolden(await found(99), "bad", file()).outcome,
      updateGolden(await found(2), "idle", file()).outcome,
    ]).toEqual(["refused", "unchanged"]);
    expect(JSON.parse(readFileSync(file("studies/cavity.json"), "utf8"))).toMatchObject({
      version: 1,
      reason: "first",
    });
  });

  test("are rewritten when a part moves to another level", async () => {
    const folder = scratch()();
    const at = (level) => outcome((lab) => lab.from(level, () => lab.atMost("g", 0, 1)));
    updateGolden(await at("quick"), "first", folder);
    expect(updateGolden(await at("default"), "later", folder).outcome).toBe("rewritten");
  });

  test("fail when missing, corrupt or orphaned", async () => {
    const [file, report] = [scratch(), await found(2)];
    updateGolden(report, "why", file());
    file("studies/gone.json", "{}");
    expect([orphans(file()), removeOrphans(file()), orphans(file())]).toEqual([
      ["studies/gone.json"],
      ["studies/gone.json"],
      [],
    ]);
    file("studies/cavity.json", '{"version": 1');
    expect(withGolden(report, "full", file()).golden[0].place).toMatch(/corrupt/);
    rmSync(file("studies/cavity.json"));
    expect(withGolden(report, "full", file())).toMatchObject({
      verdict: "failed",
      golden: [{ place: "it is missing" }],
    });
  });
});

test("jets give mixed second derivatives", () => {
  const f = ([x, y]) => mul(sin(x), exp(y), reciprocal(y));
  expect(derivative(derivative(f, 0), 1)([0.3, 2, 0])).toBeCloseTo((Math.cos(0.3) * Math.exp(2)) / 4, 13);
});
