import { existsSync, mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test, vi } from "vitest";
import { scratch } from "../workbench/testing.fixture.js";
import { jobFor, runnerOf, TASKS, tasksTurnAbout, timeJob } from "./jobs.js";
import { ownTasks, projectAround } from "./project.js";
import { attempt } from "./task.js";
import { withTimer } from "./timer.js";

const jobOf = (name, options = {}) => jobFor(name, TASKS[name], { options });

/** A runner whose runs take the given time, which it only claims. */
function taking(seconds, log = []) {
  const trial = async (repeats = 1) => {
    log.push([seconds, repeats]);
    return { seconds };
  };
  return { task: { description: "d" }, trial };
}

test.each([
  [0.001, 7],
  [2.5, 3],
  [60, 1],
])("a task of %s s gets %s samples", async (seconds, count) => {
  const timing = await timeJob(jobOf("node"), taking(seconds));
  expect([timing.samples.length, timing.seconds.high]).toEqual([count, expect.closeTo(seconds, 9)]);
});

test("two builds take turns to lead, and a long task runs once a round after the first", async () => {
  const log = [];
  const ratios = (round) => tasksTurnAbout([taking(6, log), taking(3, log)], round);
  expect([await ratios(0), await ratios(1), await ratios(2)]).toEqual([[2], [2], [2]]);
  expect(log.map(([seconds]) => seconds)).toEqual([3, 6, 3, 6, 6, 3, 3, 6]);
  expect(await tasksTurnAbout([taking(0.001), taking(0.002)], 0)).toEqual(Array(12).fill(0.5));
});

test.each([0.2, -0.2, Number.NaN, undefined, null])(
  "an error of %s fails a task, and its folder is removed",
  async (error) => {
    const run = vi.fn(({ folder }) => folder);
    await expect(attempt({ run, error: () => error, tolerance: 0.1 }, {})).rejects.toThrow(/result is wrong/);
    expect(existsSync(run.mock.results[0].value)).toBe(false);
  },
);

test("every task has a hash of its own, which follows its options", () => {
  const jobs = [...Object.keys(TASKS).map((name) => jobOf(name)), jobOf("check", { backend: "wasm", threads: 2 })];
  expect([new Set(jobs.map(({ hash }) => hash)).size, jobs.at(-1).name]).toEqual([jobs.length, "check-wasm-t2"]);
});

test("a command is run on the build that is given, and its failure is told", async () => {
  const trial = async (root) => (await runnerOf(jobOf("check", { threads: 1 }), root)).trial();
  expect((await trial(resolve("."))).seconds).toBeGreaterThan(0);
  const file = scratch();
  mkdirSync(file("cli"));
  file("cli/bin.js", 'console.error("no such key"); process.exit(2);');
  await expect(trial(file())).rejects.toThrow(/status 2: no such key/);
});

function project(workloads) {
  const file = scratch();
  mkdirSync(file("benchmarks"));
  file("package.json", { name: "heat" });
  file("benchmarks/workloads.js", `export default ${workloads};`);
  return file;
}

test.each([
  ["[]", /has no workload/],
  ["{ a: () => 1 }", /"a" has no function run/],
  ["{ a: { run() {}, tolerence: 1 } }", /Did you mean "tolerance"/],
  ["{ a: { run() {}, tolerance: 1 } }", /both error and tolerance/],
  ['{ a: { run() {}, error() {}, tolerance: "1 %" } }', /a number as its tolerance/],
  ['{ "a/b": { run() {} } }', /only letters/],
])("the workloads %s are refused", async (workloads, message) => {
  await expect(ownTasks(project(workloads)("benchmarks/workloads.js"))).rejects.toThrow(message);
});

test("a project is found from within, and darcylab itself is none", () => {
  expect(projectAround(project("{}")("benchmarks")).workloads).toBe("benchmarks/workloads.js");
  expect(projectAround(".")).toBeUndefined();
});

test.each([
  ["process.exit(3)", 60, /crashed, with status 3/],
  ["for (;;);", 0.5, /no answer within 0.5 s/],
])("a timing process is outlived: %s", async (code, timeout, message) => {
  const root = project(`{ a: { run() { ${code} } } }`)();
  const job = { task: "a", workloads: "benchmarks/workloads.js", options: {} };
  await expect(withTimer((timer) => timer.ask("time", job, root), timeout)).rejects.toThrow(message);
});
