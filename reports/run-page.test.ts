import { readFileSync } from "node:fs";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { inCaseTime } from "../cli/progress.js";
import { runCase } from "../workbench/run/run-case.js";
import { CHANNEL, caseOf, GLUE, scratch } from "../workbench/testing.fixture.js";
import { formatMeasure, ticksBetween } from "./measures.js";
import { imageOf } from "./raster.js";
import { answerOf, factsOf } from "./run-answer.js";
import { writeRunPage } from "./run-page.js";
import { plotsOfRun } from "./run-plots.js";

const SI = { version: 1, units: "SI", fluid: { dynamicViscosity: 0.1, density: 1000 } };
const MOULD = {
  ...SI,
  grid: { cells: [12, 4, 4], spacing: "5 mm" },
  boundaries: { xMin: "wall", xMax: "vent" },
  patches: [
    {
      name: "</script>",
      face: "xMin",
      region: { box: { min: [0, 0, 0], max: [0.005, 0.02, 0.02] } },
      pressure: "1 bar",
    },
  ],
  media: [{ porosity: 0.5, permeability: 1e-10 }],
  liquid: [],
  probes: [{ name: "p", at: [0.02, 0.0125, 0.0125] }],
  stop: { filled: 0.5 },
};

async function pageOf(source, options = {}) {
  const out = options.out ?? scratch()("out");
  const result = await runCase(caseOf(source), { out, ...options });
  const html = readFileSync(await writeRunPage(result, out), "utf8");
  const planes = JSON.parse(/id="frames">(.*?)<\/script>/.exec(html)[1]);
  return { result, html, planes, out, plots: plotsOfRun(result).map(({ name }) => name) };
}

test("a mould's page has its fill time and three planes, and nothing about glue", async () => {
  const { result, html, planes, plots } = await pageOf(MOULD);
  // εμx²/(2KΔp) is 2.25 s.
  expect(answerOf(result)).toMatch(/^The pores are 50 % full after 2\.[23]\d? s\.$/);
  expect(planes.map((fields) => fields[0].name)).toEqual(["fill time", "fill time", "liquid"]);
  expect(plots).toEqual(["filling", "probes-pressure", "probes-speed", "probes-fill", "faces-flow rate"]);
  expect([html.match(/<\/script>/g).length, /Depth|outwards/.test(html), html.includes("x (mm)")]).toEqual([
    2,
    false,
    true,
  ]);
  expect(factsOf(result)).toContainEqual(["Clock", expect.stringMatching(/^adaptive/)]);
});

test("a glue line's warnings come before its answer, and a constant solute has no frames", async () => {
  const { result, html, planes, out } = await pageOf({
    ...SI,
    grid: { cells: [20, 1, 1], spacing: "0.1 mm" },
    boundaries: { xMin: "wall", xMax: "wall" },
    glueLine: { axis: "x", at: "1 mm", pressure: "1 MPa", spread: "1 mm", concentration: 1 },
    media: [{ porosity: 0.5, permeability: 1e-16 }],
    solute: { diffusivity: 1e-12 },
    liquid: [],
    stop: { time: 62.5 },
  });
  expect(html).toMatch(/Warning: .*The joint has not starved so far: 0\.(5|49|50)\d? mm of glue/s);
  expect(planes[0].map(({ name }) => name)).toEqual(["liquid", "fill time", "speed", "gauge pressure"]);
  const [headings, ...rows] = readFileSync(`${out}/penetration.csv`, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const last = Object.fromEntries(headings.map((name, k) => [name, Number(rows.at(-1)[k])]));
  const { high, remaining } = result.summary.glueLine;
  expect([last["high.uptake"], last.remaining]).toEqual([high.uptake, expect.closeTo(remaining, 12)]);
});

test("a saturated flow is answered by its flow rate, or else by its velocity", async () => {
  const { result, planes } = await pageOf(CHANNEL);
  expect([answerOf(result), planes[0][0].frames.length]).toEqual([
    expect.stringMatching(/^In the steady state the mean velocity is \(5\.3\d*e-5, 0, 0\)\.$/),
    1,
  ]);
  const { liquid: _, patches: __, ...column } = MOULD;
  const boundaries = { xMin: { flowRate: "6 ml/min" }, xMax: { pressure: 0 } };
  // μQL/(KA) is 15 kPa.
  expect(answerOf(await runCase(caseOf({ ...column, boundaries, stop: { steady: 1e-6 } })))).toContain(
    "through xMin is 6 mL/min, at a pressure drop of 15 kPa to xMax",
  );
});

test("a resumed run has every frame of an unbroken one", async () => {
  const until = (steps) => ({
    ...GLUE,
    grid: { cells: [14, 12, 1] },
    stop: { steps },
    output: { checkpointEvery: 1000 },
  });
  const { out } = await pageOf(until(133));
  const [resumed, unbroken] = [await pageOf(until(300), { out, resume: true }), await pageOf(until(300))];
  expect(resumed.planes).toEqual(unbroken.planes);
  expect(unbroken.planes[0].find(({ name }) => name === "concentration").frames).toHaveLength(16);
});

test("an image has its first row at the bottom, and the ends of the scale at the ends of its range", () => {
  const [values, porosity, fill] = [
    [0, 4, 9, 9],
    [1, 1, 0, 1],
    [1, 1, 0, 0],
  ].map((list) => Float32Array.from(list));
  const { data } = PNG.sync.read(
    Buffer.from(imageOf({ width: 2, height: 2, values, porosity, fill }, [0, 4]).split(",")[1], "base64"),
  );
  expect([0, 1, 2, 3].map((k) => [...data.subarray(4 * k, 4 * k + 3)].join())).toEqual([
    "150,150,150",
    "255,255,255",
    "68,1,84",
    "253,231,37",
  ]);
});

test("quantities get the units and digits that a person would give them", () => {
  const said = [
    [2.17033e-4, "length"],
    [840, "time"],
    [8e5, "pressure"],
    [1e-6, "flowRate"],
    [0, "length"],
  ];
  expect(said.map(([value, kind]) => formatMeasure(value, kind, "SI"))).toEqual([
    "0.217 mm",
    "14 min",
    "0.8 MPa",
    "60 mL/min",
    "0 m",
  ]);
  expect(ticksBetween(-0.1, 0.6, 4)).toEqual([0, 0.2, 0.4, 0.6]);
});

test("progress is told in the case's own time", () => {
  const loaded = caseOf({ ...MOULD, stop: { time: "10 min", filled: 0.9 } });
  const told = [];
  inCaseTime(loaded, ({ simulated }) => told.push(simulated))({ step: 5, time: 2 / loaded.scales.time });
  expect(told).toEqual(["2 s of at most 10 min simulated"]);
});
