import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Simulation } from "../workbench/run/simulation.js";
import { scratch } from "../workbench/testing.fixture.js";
import { calibrate } from "./calibration.js";
import { compare, hasPassed, verdictOf } from "./compare.js";
import { appendHistory, readHistory, recordsOf, trends } from "./history.js";
import { measure } from "./measure.js";
import { estimate, levelSteps } from "./statistics.js";
import { prepare, turnAbout } from "./subject.js";
import { chooseBenchmarks, nameOf, SUITES, workloadHash } from "./suite.js";
import * as timer from "./timer.js";
import { WORKLOADS } from "./workloads.js";
import { commitsIn, resolveCommit, withCommit } from "./worktree.js";

/** Timing processes are stood in for, by builds whose rate is in their name. No test here reads a clock. */
async function withTimer(use) {
  const builds = [];
  const ask = async (request, _benchmark, build, _milliseconds, place = 0) => {
    if (request === "prepare" && build === "wrong") throw new Error("a wrong result");
    if (request === "prepare") builds[place] = build;
    else if (builds.includes("crashing") || (builds.includes("jealous") && request === "ratios"))
      throw new Error("it crashed");
    return { prepare: 2, mlups: builds[0], ratios: [builds[1] / builds[0]] }[request];
  };
  return use({ ask });
}

beforeEach(() => void vi.spyOn(timer, "withTimer").mockImplementation(withTimer));
afterEach(() => vi.restoreAllMocks());

const SOLVER = resolve("workbench/run/simulation.ts");
const small = (workload, changes = {}) => ({
  workload,
  size: 32,
  backend: "wasm",
  precision: "f64",
  threads: 1,
  ...changes,
});

test.each(Object.keys(WORKLOADS))(
  "the workload %s accepts the solver, and refuses one that skips its steps",
  async (workload) => {
    await (await prepare(small(workload), SOLVER)).simulation.close();
    const skipping = vi.spyOn(Simulation.prototype, "step").mockImplementation(function (steps = 1) {
      this.time += steps;
    });
    await expect(prepare(small(workload), SOLVER)).rejects.toThrow(/wrong result/);
    skipping.mockRestore();
  },
);

test("a measurement counts bytes, operations and stages", async () => {
  const found = await measure(small("dam", { precision: "f32", threads: 2 }), SOLVER, 2);
  expect(found).toMatchObject({
    name: "dam-32-wasm-f32-t2",
    trafficPerUpdate: 152,
    samples: [expect.any(Number), expect.any(Number)],
  });
  expect(Object.keys(found.stages)).toEqual(expect.arrayContaining(["collide", "reclassify", "mass"]));
});

test("benchmarks are chosen by name, and their hash follows the problem", () => {
  const choose = (...names) => chooseBenchmarks(names, SUITES.default, (each) => each).map(nameOf);
  expect(choose("rock", "thin-f32-t2-64")).toEqual(["rock-128-native-f64-t1", "thin-64-native-f32-t2"]);
  expect(() => choose("rok")).toThrow(/Did you mean "rock"/);
  expect(() => choose("rock-fast")).toThrow(/not understood/);
  const before = workloadHash(small("rock"));
  const problem = WORKLOADS.rock.problem(32);
  const changed = vi
    .spyOn(WORKLOADS.rock, "problem")
    .mockReturnValue({ ...problem, solid: (centre) => !problem.solid(centre) });
  expect(workloadHash(small("rock"))).not.toBe(before);
  changed.mockRestore();
  expect(workloadHash(small("rock"))).toBe(before);
});

describe("the gate", () => {
  test.each([
    [[0.85, 0.8, 0.9], false, "slower"],
    [[0.93, 0.89, 0.97], false, "unresolved"],
    [[0.93, 0.89, 0.97], true, "slower"],
    [[0.93, 0.8, 1.08], true, "unresolved"],
    [[0.97, 0.96, 0.98], false, "the same"],
    [[1.02, 0.96, 1.08], false, "not slower"],
    [[1.2, 1.1, 1.3], false, "faster"],
  ])("judges %j, last round %s, as %s", ([value, low, high], isLast, verdict) =>
    expect(verdictOf({ value, low, high }, isLast)).toBe(verdict),
  );

  test("survives a baseline that is wrong or crashes, and fails such a candidate", async () => {
    const judge = async (baseline, candidate) => (await compare([small("thin")], { baseline, candidate }))[0].verdict;
    expect(await Promise.all(["110", "101", "wrong", "crashing"].map((baseline) => judge(baseline, "100")))).toEqual([
      "slower",
      "the same",
      "not run",
      "not run",
    ]);
    await expect(judge("100", "wrong")).rejects.toThrow(/in this tree: a wrong result/);
    await expect(judge("crashing", "crashing")).rejects.toThrow(/in this tree: it crashed/);
    await expect(judge("100", "jealous")).rejects.toThrow(/beside the baseline/);
  });

  test.each([
    [["the same", "not run"], true],
    [["faster", "not slower"], true],
    [["the same", "unresolved"], false],
    [["the same", "slower"], false],
    [["not run"], false],
  ])("with %j has passed: %s", (verdicts, passed) =>
    expect(hasPassed(verdicts.map((verdict) => ({ verdict })))).toBe(passed),
  );

  test("times both builds on the same steps, and lets each lead in turn", () => {
    const bursts = [];
    const subject = (rate, time) => {
      const simulation = {
        time,
        step: (steps) => {
          simulation.time += steps;
        },
      };
      return {
        simulation,
        mlups(steps) {
          bursts.push([rate, simulation.time]);
          simulation.step(steps);
          return rate;
        },
      };
    };
    expect(turnAbout([subject(100, 6), subject(80, 2)], 4, 2)).toEqual([0.8, 0.8]);
    expect(bursts).toEqual([
      [80, 6],
      [100, 6],
      [100, 10],
      [80, 10],
    ]);
  });

  test("is calibrated by its own rule, so a bias shows as false alarms or as slowdowns that are missed", async () => {
    const counts = (candidate, otherCore = "idle") =>
      calibrate([small("thin")], { baseline: "100", candidate }, 5, otherCore, () => {});
    expect(await counts("100", "loaded")).toMatchObject({ runs: 5, falseAlarms: 0, unchangedNotPassed: 0, caught: 5 });
    expect(await counts("94")).toMatchObject({ falseAlarms: 5, unchangedNotPassed: 5 });
    expect(await counts("104")).toMatchObject({ caught: 0, slowedNotPassed: 0 });
  });
});

describe("history", () => {
  const record = (changes) => ({
    ...recordsOf("0".repeat(40), false, [{ name: "n", workloadHash: "w", samples: [99, 100, 101] }])[0],
    ...changes,
  });

  test("loses only a torn line, and goes on after it", () => {
    const [path, warnings] = [scratch()("h.jsonl"), []];
    appendHistory(path, [record({ depth: 1 })]);
    appendFileSync(path, '{"version":1,"comm');
    appendHistory(path, [record({ depth: 2 })]);
    expect(readHistory(path, (text) => warnings.push(text)).map(({ depth }) => depth)).toEqual([1, 2]);
    expect(warnings).toEqual([expect.stringContaining("line 2")]);
  });

  test("never joins machines or changed workloads", () => {
    const found = trends([
      record({}),
      record({ commit: "b", depth: 1 }),
      record({ fingerprint: "other" }),
      record({ workloadHash: "new" }),
    ]);
    expect(found.map(({ points }) => points.length).sort()).toEqual([1, 1, 2]);
  });

  test("marks a step in the level, and not noise", () => {
    const levels = (...values) => levelSteps(values.map((value) => estimate([0.99 * value, value, 1.01 * value])));
    expect([levels(100, 102, 99, 101, 80, 81, 79), levels(100, 104, 97, 103, 98, 101)]).toEqual([[4], []]);
  });

  test("that is shipped reads whole", () => {
    const lines = readFileSync("benchmarks/history.jsonl", "utf8").trim().split("\n");
    expect(readHistory("benchmarks/history.jsonl", (text) => expect.fail(text))).toHaveLength(lines.length);
  });
});

test("another commit is built in a worktree that is gone afterwards, and the user's tree is left alone", async () => {
  const file = scratch();
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@t", "-c", "commit.gpgsign=false", ...args], {
      cwd: file(),
      encoding: "utf8",
    });
  const commit = (script) => {
    file("cli/build.js", script);
    git("add", ".");
    git("commit", "-m", "c");
  };
  mkdirSync(file("cli"));
  git("init", "-q");
  commit("// builds nothing");
  commit('throw new Error("broken")');
  commit(
    'const fs = require("fs"); fs.mkdirSync("dist/solver", { recursive: true }); fs.writeFileSync("dist/solver/simulation.js", "built")',
  );
  file("cli/build.js", "edited");
  const [broken, sound] = commitsIn("HEAD~2..HEAD", file());
  const solver = await withCommit(
    sound,
    async (path) => (readFileSync(`${path}/dist/solver/simulation.js`, "utf8") === "built" ? path : ""),
    { root: file() },
  );
  await expect(withCommit(broken, async () => {}, { root: file() })).rejects.toThrow(/does not build/);
  expect([
    solver !== "",
    existsSync(solver),
    git("worktree", "list").trim().split("\n").length,
    git("status", "--short"),
  ]).toEqual([true, false, 1, " M cli/build.js\n"]);
  expect(() => resolveCommit("--help", "--against", file())).toThrow(/no such commit/);
});
