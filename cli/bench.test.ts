import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import * as timer from "../benchmarks/timer.js";
import { scratch } from "../workbench/testing.fixture.js";
import { bench } from "./bench-modes.js";

/** A build's time is the number in its file cost.txt, so no test here reads a clock. */
async function withTimer(use) {
  const costs = [];
  const ask = async (request, job, build, place = 0) => {
    if (request === "taskRatios") return [costs[0] / costs[1]];
    if (request === "trial") return {};
    readFileSync(`${build}/${job.workloads}`);
    const value = Number(readFileSync(`${build}/cost.txt`, "utf8"));
    costs[place] = value;
    const seconds = { value, low: value, high: value };
    return { name: job.name, description: "", workloadHash: job.hash, samples: [value, value], seconds };
  };
  return use({ ask });
}

beforeEach(() => void vi.spyOn(timer, "withTimer").mockImplementation(withTimer));
afterEach(() => vi.restoreAllMocks());

test("in a user's project, within a larger repository, bench gates, records and fills in its own commits", async () => {
  const file = scratch();
  const settings = ["user.name=t", "user.email=t@t", "commit.gpgsign=false"].flatMap((each) => ["-c", each]);
  const git = (...args) => execFileSync("git", [...settings, ...args], { cwd: file(), encoding: "utf8" }).trim();
  const commit = (cost, subject) => {
    file("heat/cost.txt", `${cost}`);
    git("add", ".");
    git("commit", "-m", subject);
  };
  mkdirSync(file("heat/benchmarks"), { recursive: true });
  file("heat/package.json", { name: "heat" });
  file("heat/benchmarks/workloads.js", "export default { rod: { run() {} } };");
  vi.spyOn(process, "cwd").mockReturnValue(file("heat/benchmarks"));
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const printed = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const run = async (flags, ...names) => [
    await bench(names, { out: file("heat/reports/out"), ...flags }),
    printed.mock.lastCall[0],
  ];

  git("init", "-q");
  await expect(run({ record: true })).rejects.toThrow(/has no commit yet/);
  git("commit", "--allow-empty", "-m", "Begin");
  file(".git/info/exclude", "workloads.js");
  commit(1, "Solve <fast>");
  commit(2, "Solve slowly");
  expect(await run({ against: "HEAD" })).toEqual([0, expect.stringMatching(/rod .* the same\nPassed/)]);
  expect(await run({ against: "HEAD~1" })).toEqual([1, expect.stringMatching(/rod +0.5 .* slower\nNot passed/)]);
  await expect(run({ against: "HEAD~2" })).rejects.toThrow(/does not hold this project/);
  await expect(run({}, "rood")).rejects.toThrow(/Did you mean "rod"/);
  expect((await run({ calibrate: 4, idle: true }))[1]).toMatch(/idle +rod +4 +0 +0 +4 +4/);

  await run({ record: true });
  await run({ range: "HEAD~2..HEAD" });
  const records = readFileSync(file("heat/benchmarks/history.jsonl"), "utf8").trim().split("\n");
  expect(records.map((line) => JSON.parse(line))).toMatchObject([
    { commit: git("rev-parse", "HEAD"), dirty: false, samples: [2, 2], unit: "s" },
    { commit: git("rev-parse", "HEAD~1"), samples: [1, 1] },
  ]);
  const page = readFileSync(file("heat/reports/out/index.html"), "utf8");
  for (const text of ["heat benchmarks", "Solve &", `steps at ${git("rev-parse", "--short=7", "HEAD")}`])
    expect(page).toContain(text);
  expect(git("worktree", "list").split("\n")).toHaveLength(1);
});
