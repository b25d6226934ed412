import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { validateCase } from "../../workbench/case/case.js";
import { CaseSchema } from "../../workbench/case/schema.js";
import { Simulation } from "../../workbench/run/simulation.js";
import { SummarySchema } from "../../workbench/run/summary.js";
import { conduct } from "../conduct.js";
import { range } from "../numerics.js";
import finiteVolumes from "../studies/scenes/scene-finite-volumes.js";
import symmetry from "../studies/scenes/scene-symmetry.js";
import units from "../studies/scenes/scene-units.js";
import { creepingScene } from "./creeping.js";
import { drawScene } from "./generator.js";
import { movedVoxels, turnNumber } from "./moves.js";
import { kindOf } from "./outputs.js";
import { rewritten } from "./scene.js";
import { inScratch, tryScenes } from "./trials.js";
import { inOtherUnits } from "./twins.js";

afterEach(() => vi.restoreAllMocks());

/** The paths of all keys, or only of those that hold no others. */
function keysOf(schema, path = "", onlyLeaves = false) {
  const inner = [schema.anyOf, schema.items].flat().filter(Boolean);
  const properties = Object.entries(schema.properties ?? {});
  const below = [
    ...inner.flatMap((each) => keysOf(each, path, onlyLeaves)),
    ...properties.flatMap(([key, each]) => keysOf(each, path ? `${path}.${key}` : key, onlyLeaves)),
  ];
  return [...new Set(path && !(onlyLeaves && below.length > 0) ? [path, ...below] : below)];
}

test("the generator draws every key of the schema, and only cases that fit it", () => {
  const drawn = new Set();
  for (const seed of range(600)) {
    const scene = drawScene(seed);
    for (const { source } of [scene, inOtherUnits(scene, seed)]) {
      validateCase(rewritten(source, (value, path) => drawn.add(path) && value));
    }
  }
  // The reader refuses a unit for a porosity. The twins that are turned take each face's keys to the others.
  const alike = (path) => path.replace(/[xyz]M(in|ax)/, "FACE");
  const met = new Set([...drawn].map(alike));
  expect(keysOf(CaseSchema).filter((path) => !met.has(alike(path)))).toEqual(["media.porosity.unit"]);
});

test("every number that a summary can hold has a dimension, and an output without one is an error", () => {
  const named = {
    faces: "faces.xMin.flowRate",
    permeability: "permeability.x",
    meanVelocity: "meanVelocity.x",
    cells: "cells.x",
  };
  for (const path of keysOf(SummarySchema, "", true))
    expect(kindOf(`summary.json:${named[path] ?? path}`)).toBeTruthy();
  expect(() => kindOf("summary.json:torque")).toThrow(/is not checked/);
});

test("the 48 turns all differ", () => {
  const block = { shape: [2, 3, 4], values: range(24) };
  expect(new Set(range(48).map((number) => JSON.stringify(movedVoxels(block, turnNumber(number))))).size).toBe(48);
});

test("a seed gives one scene, and the next seed another", () => {
  for (const draw of [drawScene, creepingScene]) {
    expect(draw(7)).toEqual(draw(7));
    expect(draw(7).source.grid).not.toEqual(draw(8).source.grid);
  }
});

const settings = (seed, count = 1) => ({ level: "default", backend: "wasm", scenes: { seed, count } });

test.each([
  ["symmetry", symmetry, 16, 2],
  ["units", units, 17, 1],
  ["finite volumes", finiteVolumes, 3, 2],
])("%s: a few scenes pass", async (name, study, seed, count) => {
  const { verdict, reason, gates } = await conduct(name, study, settings(seed, count));
  expect([verdict, reason]).toEqual(["passed", undefined]);
  expect(gates.length).toBeGreaterThanOrEqual(count);
});

test("the finite volumes find a solver with a wrong K wrong, and no grid error excuses it", async () => {
  const create = Simulation.create.bind(Simulation);
  const looser = (medium) =>
    medium && { ...medium, permeability: medium.permeability.map((row) => row.map((k) => 1.2 * k)) };
  vi.spyOn(Simulation, "create").mockImplementation(({ medium, ...problem }, options) =>
    create({ ...problem, medium: typeof medium === "function" ? (at) => looser(medium(at)) : looser(medium) }, options),
  );
  const { gates } = await conduct("finite volumes", finiteVolumes, settings(3));
  expect(gates.map(({ passed }) => passed)).toEqual([false, false]);
});

test.each([
  [
    "a failure",
    async ({ source }) => ({ error: source.solute ? 1 : 0, allowed: 0.5, what: "solute", where: "is there" }),
    2,
  ],
  ["an error", async ({ source }) => (source.solute ? source.none.none : { error: 0, what: "", where: "" }), 0],
])("%s is shrunk, saved, and told with the command that repeats it", (_, trial, failedGates) =>
  inScratch(async (out) => {
    const seed = range(50).find((each) => drawScene(each).source.solute && drawScene(each).source.media?.length);
    const trials = { name: "made-up", draw: () => drawScene(seed), test: trial, twin: (scene) => scene, sumUp() {} };
    const study = { ...symmetry, run: (lab) => tryScenes(lab, trials) };
    const { verdict, reason, gates } = await conduct("made-up", study, { ...settings(40, 2), out });
    expect([verdict, gates.filter(({ passed }) => !passed).length]).toEqual(["failed", failedGates]);
    expect(reason).toContain("darcylab verify made-up --scenes 1 --seed 41");
    const saved = JSON.parse(readFileSync(join(out, "scenes", "made-up-41", "case.json"), "utf8"));
    expect([saved.solute, saved.media]).toEqual([expect.anything(), undefined]);
    expect(existsSync(join(out, "scenes", "made-up-41", "twin", "case.json"))).toBe(true);
  }),
);
