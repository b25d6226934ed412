import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../workbench/testing.fixture.js";

const DROP = {
  version: 1,
  units: "lattice",
  grid: { cells: [12, 12, 1] },
  fluid: { kinematicViscosity: 0.1, surfaceTension: 0.001 },
  liquid: [{ box: { min: [3, 3, 0], max: [9, 8, 1] } }],
  stop: { steps: 20 },
  output: { formats: ["csv"] },
};

/** A package that holds only these folders of the build. */
function packageWith(...folders) {
  const file = scratch();
  for (const name of ["package.json", "cli/bin.js", ...folders]) cpSync(name, file(name), { recursive: true });
  symlinkSync(resolve("node_modules"), file("node_modules"), "junction");
  const start = (args, env = {}) =>
    spawnSync(process.execPath, [file("cli/bin.js"), ...args], { encoding: "utf8", env: { ...process.env, ...env } });
  return { file, start };
}

test("a bundle needs no module, and gives the fields that the modules give", () => {
  const [bundled, loose] = ["bundles", "dist"].map((folder) => {
    const { file, start } = packageWith(folder);
    const { status } = start(["run", file("c.json", DROP), "--out", file("out"), "--backend", "wasm"]);
    return [status, readFileSync(file("out/fields.csv"), "utf8")];
  });
  expect(bundled).toEqual([0, loose[1]]);
});

test("threads start from their own bundle", () => {
  const { file, start } = packageWith("bundles");
  const block = {
    ...DROP,
    grid: { cells: [80, 80, 64] },
    liquid: undefined,
    stop: { steps: 2 },
    output: { formats: [] },
  };
  const args = ["run", file("c.json", { ...block, fluid: { kinematicViscosity: 0.1 } }), "--out", file("out")];
  expect(JSON.parse(start([...args, "--threads", "2", "--json"]).stdout).threads).toBe(2);
});

test("bytecode is used only for its own script, and coverage sees the modules", () => {
  const { file, start } = packageWith("bundles", "dist");
  const script = readFileSync(file("bundles/check.js"), "utf8");
  file("bundles/check.js", script.replace(" is valid.", " is VALID."));
  const args = ["check", file("c.json", DROP)];
  expect(start(args).stdout).toContain("is VALID.");
  expect(start(args, { NODE_V8_COVERAGE: file("coverage") }).stdout).toContain("is valid.");
});
