import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { sweepPage, sweepWarnings } from "../reports/sweep-page.js";
import { shownResults } from "../reports/sweep-results.js";
import { parseVariation, planSweep } from "../workbench/run/sweep/plan.js";
import { CHANNEL, scratch } from "../workbench/testing.fixture.js";
import { darcylab } from "./command.fixture.js";

/** Each side is wet to √(2KΔp t/(εμ)), and takes ε of that. */
const BOARDS = {
  version: 1,
  title: "<b>Boards",
  units: "SI",
  grid: { cells: [1, 40, 1], spacing: "0.05 mm" },
  fluid: { dynamicViscosity: "10 Pa*s", density: 1000 },
  boundaries: { yMin: "vent", yMax: "vent" },
  glueLine: { axis: "y", at: "1 mm", pressure: "0.8 MPa", spread: "200 g/m^2" },
  media: [{ porosity: 0.5, permeability: "1e-15 m^2" }],
  liquid: [],
  stop: { time: "10 min" },
};

test("a sweep finds where the joint starves, survives a bad value, and does no run twice", async () => {
  const file = scratch();
  const sweep = (spreads, ...flags) =>
    darcylab(
      "sweep",
      file("c.json", BOARDS),
      "--vary",
      "glueLine.pressure=0.2 MPa,800 kPa",
      "--vary",
      `glueLine.spread=${spreads}`,
      "--out",
      file("out"),
      "--jobs",
      "1",
      ...flags,
    );
  const first = await sweep("300 g/m^2,-1 mm", "--json");
  expect([first.status, first.json.runs.map(({ status }) => status)]).toEqual([
    1,
    ["done", "failed", "done", "failed"],
  ]);
  const [gentle, , hard] = first.json.runs.map(({ results }) => results);
  expect(gentle["glueLine.low.meanDepth"] / Math.sqrt((2e-15 * 2e5 * 600) / 5)).toBeCloseTo(1, 1.5);
  expect(hard["glueLine.starvedAt"] / ((0.3e-3 ** 2 * 5) / (2e-15 * 8e5))).toBeCloseTo(1, 1.3);
  expect(readFileSync(file("out/index.html"), "utf8")).toMatch(
    /&#60;b&#62;Boards.*-1 mm failed.*starves in 1 of 2.*starved<small>/s,
  );
  expect(readFileSync(file("out/sweep.csv"), "utf8")).toMatch(
    /^glueLine.pressure,glueLine.spread,.*\n0.2 MPa,300 g\/m\^2,200000,0.3,done,time,.*\n0.2 MPa,-1 mm,.*,failed,/,
  );

  const second = await sweep("300 g/m^2", "--quantity", "high.uptake");
  expect([second.status, second.err, second.out]).toEqual([
    0,
    "2 of 2 runs are done already.\n",
    expect.stringContaining("glueLine.high.uptake (mm)"),
  ]);
  expect((await sweep("300 g/m^2", "--quantity", "uptake")).err).toMatch(/several such results/);
  expect(await sweep("300 g/m^2", "--precision", "f32")).toMatchObject({
    status: 2,
    err: expect.stringMatching(/another sweep.*--overwrite/),
  });
  expect((await darcylab("run", file("c.json"), "--out", file("out"), "--overwrite")).err).toContain("holds a sweep");
});

test("an interrupted sweep saves the run at hand, and goes on to the result of an unbroken one", async () => {
  const file = scratch();
  const long = { ...CHANNEL, grid: { cells: [64, 32, 1] }, stop: { steps: 20000 } };
  const args = (out) => [
    "sweep",
    file("c.json", long),
    "--vary",
    "acceleration.x=1e-6",
    "--out",
    file(out),
    "--threads",
    "1",
  ];
  const child = spawn(process.execPath, ["cli/bin.js", ...args("a")], { stdio: "ignore" });
  const runs = file("a/runs");
  while (!existsSync(runs) || !readdirSync(runs, { recursive: true }).some((name) => name.endsWith(".running")))
    await setTimeout(5);
  child.kill("SIGTERM");
  expect((await once(child, "exit"))[0]).toBe(143);
  expect(readdirSync(runs, { recursive: true }).join()).toContain("checkpoint-");
  const { json } = await darcylab(...args("a"), "--json");
  const unbroken = await darcylab("run", file("c.json"), "--out", file("b"), "--threads", "1", "--json");
  expect(json.runs[0].results["meanVelocity.x"]).toBe(unbroken.json.meanVelocity[0]);
});

test.each([
  ["glueLine.presure=1,2", /glueLine.presure is not a known key. Did you mean "pressure"/],
  ["glueLine.pressure=0.4,0.8 MPa", /0.4 has no unit/],
  ["glueLine.pressure=1 s,2 s", /no run is valid.*a pressure is needed/],
  ["glueLine.pressure=1,,2", /a value is empty/],
  ["glueLine.pressure=1,1", /given twice/],
  ["media[1].porosity=0.3", /media has 1 item/],
  ["grid.spacing.x=1", /has no keys/],
  ["__proto__.a=1", /not a key/],
  ["grid.cells=[1,2", /brackets/],
  ["porosity", /write it like/],
])("--vary %s is refused before any run", async (vary, message) => {
  const file = scratch();
  const { status, err } = await darcylab("sweep", file("c.json", BOARDS), "--vary", vary, "--out", file("out"));
  expect([status, err, existsSync(file("out"))]).toEqual([2, expect.stringMatching(message), false]);
});

test("keys reach into lists, values may be JSON, and a run is known by its files too", () => {
  const file = scratch();
  const source = {
    ...BOARDS,
    patches: [{ name: "gate", pressure: "1 bar" }],
    media: [{ porosity: { file: "p.csv" } }],
  };
  const plan = (...texts) => planSweep(source, file("c.json"), texts.map(parseVariation));
  file("p.csv", "0.5");
  const { runs, warnings, digest } = plan("patches.gate.pressure=1e5", "grid.cells=[1,2,3],[4,5,6]", "stop=null");
  expect(runs[1].source).toMatchObject({
    patches: [{ pressure: 1e5 }],
    grid: { cells: [4, 5, 6] },
    media: [{ porosity: { file: file("p.csv") } }],
  });
  expect(["stop" in runs[1].source, warnings]).toEqual([false, [expect.stringContaining("taken to be in SI")]]);
  file("p.csv", "0.6");
  expect(plan("title=a").digest).not.toBe(digest);
  expect(() => plan("grid.cells.x=1", "grid.cells=[1,2,3]")).toThrow(/sets it too/);
});

test("a page draws words along an axis, and tells a repeated warning once", async () => {
  const runs = ["physical", "paper"].map((model, k) => ({
    folder: model,
    values: [model],
    status: "done",
    stopReason: "filled",
    warnings: [`off by ${k} %`],
    results: { fillTime: 600 * (k + 1) },
  }));
  const sweep = { title: "t", units: "SI", keys: ["model"], warnings: [], runs };
  const file = scratch();
  expect(await sweepPage(sweep, shownResults(sweep), file())).toContain(
    "fill time goes from 10 min (with physical) to 20 min (with paper)",
  );
  expect(readFileSync(file("figures/fillTime.gp"), "utf8")).toContain("'paper' 1");
  expect(sweepWarnings(sweep)).toEqual(["in 2 of 2 runs, first with physical: off by 0 %"]);
});
