/** The two promises: a program written against a release keeps working, and what it stored opens whole. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { readHistory, trends } from "../benchmarks/history.js";
import { BenchSchema } from "../benchmarks/results.js";
import { GoldenSchema } from "../verification/golden/records.js";
import { ResultsSchema } from "../verification/results.js";
import { readJson } from "../workbench/formats/json.js";
import { PermeabilitySchema } from "../workbench/permeability/summary.js";
import { runCase } from "../workbench/run/run-case.js";
import { SummarySchema } from "../workbench/run/summary.js";
import { caseOf, scratch } from "../workbench/testing.fixture.js";
import { darcylab } from "./command.fixture.js";

const released = (name) => resolve("cli/released", name);
const json = (name) => JSON.parse(readFileSync(released(name), "utf8"));

/** Every key's path with the type of its value. The entries of a list share one path. */
function shapeOf(value, path = "") {
  if (value === null) return [];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, each]) =>
    shapeOf(each, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
}

describe("programs", () => {
  test("a typed one compiles under strict TypeScript, without Node's types, and runs", () => {
    const file = scratch();
    mkdirSync(file("node_modules"));
    symlinkSync(resolve("."), file("node_modules/darcylab"), "junction");
    cpSync(released("program.fixture.ts"), file("program.ts"));
    file("package.json", { type: "module" });
    const compilerOptions = { strict: true, module: "nodenext", target: "es2023", types: [], skipLibCheck: false };
    file("tsconfig.json", { compilerOptions, files: ["program.ts"] });
    file("study.js", 'export { study as default } from "./program.js";');
    file("start.js", 'import program from "./program.js"; await program(process.argv[2], "out");');
    for (const args of [
      [resolve("node_modules/typescript/bin/tsc")],
      ["start.js", released("inputs")],
      [resolve("cli/bin.js"), "verify", "./study.js", "--backend", "wasm", "--out", "report"],
    ]) {
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: file(), encoding: "utf8" });
      expect(status, stdout + stderr).toBe(0);
    }
  });

  test.each(Object.entries(json("flags.json")))("%s keeps its flags", async (command, flags) => {
    const { out } = await darcylab(...command.split(" "), "--help");
    expect(out.match(/(?<=^ {2})--[a-z-]+/gm)).toEqual(expect.arrayContaining(flags));
  });

  /** Results that no later correction has had cause to move. */
  const KEPT = {
    gci: ({ order, extrapolated, gciFine }) => [order, extrapolated, gciFine],
    converge: ({ extrapolated }) => [extrapolated],
    "fit-viscosity": ({ curves: [{ a, alpha, gelTime }] }) => [a, alpha, gelTime],
    permeability: ({ porosity }) => [porosity],
    "permeability-periodic": ({ permeabilityVoxel2: { x, z } }) => [x, z],
  };

  test.each(Object.entries(json("commands.json")))("%s keeps its keys and files", async (name, { args, writes }) => {
    const out = scratch()("out");
    const line = args.map((word) => word.replace(/^IN/, released("inputs")).replace(/^OUT/, out));
    const { status, err, json: now } = await darcylab(...line, "--json");
    expect(status, err).toBe(0);
    const then = json(`outputs/${name}.json`);
    const keys = new Set(shapeOf(now));
    expect(shapeOf(then).filter((key) => !keys.has(key))).toEqual([]);
    expect(existsSync(out) ? readdirSync(out) : []).toEqual(expect.arrayContaining(writes));
    for (const [k, value] of (KEPT[name]?.(then) ?? []).entries()) expect(KEPT[name](now)[k] / value).toBeCloseTo(1, 2);
  });
});

describe("stored files", () => {
  const runs = readdirSync(released("runs"));

  test.each([
    ["stored/golden.json", GoldenSchema],
    ["stored/results.json", ResultsSchema],
    ["stored/bench.json", BenchSchema],
    ["outputs/permeability.json", PermeabilitySchema],
    ["outputs/permeability-periodic.json", PermeabilitySchema],
    ...runs.map((name) => [`runs/${name}/summary.json`, SummarySchema]),
  ])("%s opens whole", (name, schema) => {
    expect(readJson(schema, released(name))).toMatchObject(json(name));
  });

  test("the benchmark history opens whole", () => {
    const path = released("stored/history.jsonl");
    const lines = readFileSync(path, "utf8").trim().split("\n");
    const records = readHistory(path, (text) => expect.fail(text));
    expect(records).toMatchObject(lines.map((line) => JSON.parse(line)));
    expect(trends(records).flatMap(({ points }) => points)).toHaveLength(lines.length);
  });

  async function resume(name, changes) {
    const out = scratch()("out");
    cpSync(released(`runs/${name}`), out, { recursive: true });
    const source = json(`runs/${name}/case.json`);
    const loaded = caseOf({ ...source, ...changes?.(source), output: { formats: ["csv"] } });
    return { out, ...(await runCase(loaded, { out, resume: true, threads: 1 })) };
  }

  function columnsOf(path) {
    const [names, ...rows] = readFileSync(path, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    return Object.fromEntries(names.map((name, k) => [name, rows.map((row) => Number(row[k]))]));
  }

  test.each(runs)("the checkpoint %s opens with its fields, time and ledger", async (name) => {
    const then = json(`runs/${name}/summary.json`);
    const { out, summary } = await resume(name, ({ stop }) => ({ stop: { ...stop, steps: then.steps } }));
    const share = then.precision === "f32" ? 1e-5 : 1e-9;
    const now = columnsOf(`${out}/fields.csv`);
    for (const [column, values] of Object.entries(columnsOf(released(`runs/${name}/fields.csv`)))) {
      const gap = Math.max(...values.map((value, k) => Math.abs(now[column][k] - value)));
      expect(gap, column).toBeLessThanOrEqual(share * Math.max(...values.map(Math.abs)));
    }
    expect([summary.steps, summary.precision]).toEqual([then.steps, then.precision]);
    expect(summary.time / then.time).toBeCloseTo(1, 9);
    for (const [key, value] of Object.entries(then.mass))
      expect(Math.abs(summary.mass[key] - value), key).toBeLessThanOrEqual(share * then.mass.final);
  });

  test.each(runs)("the checkpoint %s runs on to its end", async (name) => {
    const [saved, unbroken] = ["summary", "unbroken"].map((file) => json(`runs/${name}/${file}.json`));
    const { summary, history } = await resume(name);
    const { mass, solute, permeability } = summary;
    expect([summary.stopReason, history.entries[0].step]).toEqual([unbroken.stopReason, 0]);
    expect((mass.initial + mass.inflow) / mass.final).toBeCloseTo(1, saved.precision === "f32" ? 5 : 9);
    if (solute) expect((solute.initial + solute.inflow) / solute.final).toBeCloseTo(1, 9);
    // Fronts and open faces have been corrected since, and these grids are only a few cells deep.
    if (permeability) expect(Math.abs(permeability.x / unbroken.permeability.x - 1)).toBeLessThan(0.05);
    else expect(summary.time / unbroken.time).toBeCloseTo(1, 2);
    if (!solute) return;
    const gain = (mass.final - saved.mass.final) / (unbroken.mass.final - saved.mass.final);
    expect(Math.abs(Math.log(gain))).toBeLessThan(Math.log(1.5));
  });
});
