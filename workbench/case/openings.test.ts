import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../run/drive.js";
import { runCase } from "../run/run-case.js";
import { Simulation } from "../run/simulation.js";
import { caseOf, scratch } from "../testing.fixture.js";
import { assess } from "./assessment.js";
import { loadCase } from "./case.js";
import { exampleNames, examplePath } from "./examples.js";

const MOULD = {
  version: 1,
  units: "SI",
  grid: { cells: [12, 6, 1], spacing: "1 mm" },
  fluid: { dynamicViscosity: 0.1, density: 1000 },
  boundaries: { xMin: { pressure: "1 bar" }, xMax: "vent", yMin: "wall", yMax: "wall" },
  media: [{ porosity: 0.5, permeability: 1e-12 }],
  liquid: [],
  stop: { time: 4 },
};
const box = (min, max) => ({ box: { min: min.map((x) => x / 1000), max: max.map((x) => x / 1000) } });
const gate = (more) => ({ name: "gate", face: "yMin", region: box([2, 0, 0], [5, 0, 1]), pressure: 1e5, ...more });
const line = (more) => ({ glueLine: { axis: "x", at: "6 mm", pressure: 1e5, ...more } });
const withFace = (xMin) => ({ boundaries: { ...MOULD.boundaries, xMin } });

test.each([
  [{ ...line({ pressure: 0, spread: "0.1 mm" }), ...withFace("vent"), stop: undefined }, /nothing drives the glue/],
  [{ patches: [gate({ region: box([2, 3, 0], [5, 4, 1]) })] }, /patches\[0\].region covers no open cell of yMin/],
  [
    { patches: [gate(), gate({ name: "b", region: box([4, 0, 0], [8, 1, 1]) })] },
    /patches\[1\].region overlaps.*patches\[0\]/,
  ],
  [{ patches: [gate(), gate({ face: "yMax" })] }, /patches\[1\].name/],
  [{ patches: [gate({ face: "zMin" })] }, /patches\[0\].face: zMin is periodic/],
  [{ patches: [gate({ flowRate: 1 })] }, /patches\[0\] must have exactly one/],
  [{ patches: [gate({ pressure: undefined, vent: "1 kPa" })] }, /vents xMax and gate have different pressures/],
  [{ probes: [{ name: "a", at: [0.02, 0, 0] }] }, /probes\[0\].at lies outside/],
  [
    { probes: [{ name: "a", at: [0, 0, 0] }], solids: [{ region: box([0, 0, 0], [1, 1, 1]) }] },
    /probes\[0\].at lies in a solid/,
  ],
  [line({ at: "12 mm" }), /glueLine.at is "12 mm", and the grid runs from 0 to 0.012 m/],
  [line({ spread: "2 s" }), /glueLine.spread/],
  [{ ...line({ spread: "1 mm" }), ...withFace({ pressure: 1, layer: "1 mm" }) }, /only one face may have a layer/],
  [
    withFace({
      pressure: [
        [2, 1],
        [1, 2],
      ],
    }),
    /xMin.pressure\[1\] is earlier/,
  ],
  [{ liquid: undefined, stop: { filled: 0.5 } }, /stop.filled needs a free surface/],
  [{ fluid: { ...MOULD.fluid, contactAngle: "1 m" } }, /contactAngle.*Give an angle/],
  [{ fluid: { ...MOULD.fluid, hardening: { alpha: 1 } } }, /hardening.a is missing/],
  [{ output: { interval: "2 m" } }, /output.interval/],
])("bad input names its key: %j", (changes, message) => {
  expect(() => caseOf(JSON.parse(JSON.stringify({ ...MOULD, ...changes })))).toThrow(message);
});

test.each(exampleNames().filter((name) => loadCase(examplePath(name)).problem.model === "physical"))(
  "the example %s has no warning",
  (name) => expect(assess(loadCase(examplePath(name))).warnings).toEqual([]),
);

test("a set inflow into unequal layers is doubted", () => {
  const media = [...MOULD.media, { porosity: 0.5, permeability: 1e-10, region: box([0, 0, 0], [12, 2, 1]) }];
  const warnings = (changes) => assess(caseOf({ ...MOULD, ...withFace({ flowRate: 1e-9 }), ...changes })).warnings;
  expect([warnings({}), warnings({ media })]).toEqual([[], [expect.stringMatching(/xMin forces one speed.* 3\d %/)]]);
});

describe("on a clock that adapts", () => {
  test("files and observers follow the time, and change nothing", async () => {
    const file = scratch();
    const seen = [];
    const loaded = caseOf({
      ...MOULD,
      probes: [{ name: '=a,"b"', at: [0.002, 0.003, 0] }],
      output: { interval: "1 s" },
    });
    const observers = [{ every: 100, observe: ({ step }) => seen.push(step) }];
    const { summary } = await runCase(loaded, { out: file("out"), observers });
    const times = [...readFileSync(file("out/fields.pvd"), "utf8").matchAll(/timestep="([^"]+)"/g)].map(([, t]) =>
      Number(t),
    );
    expect(times).toEqual([0, 1, 2, 3, 4].map((time) => expect.closeTo(time, 1)));
    expect(seen.slice(0, 3)).toEqual([0, 100, 200]);
    expect(readFileSync(file("out/probes.csv"), "utf8")).toMatch(/^time,"'=a,""b"".fill",/);
    expect(summary.penetration).toEqual((await runCase(caseOf(MOULD))).summary.penetration);
  });

  test("stop.steps counts steps, and grid.timeStep pins them", async () => {
    const counted = (await runCase(caseOf({ ...MOULD, stop: { time: 4, steps: 123 } }))).summary;
    expect([counted.steps, counted.stopReason, counted.clock]).toEqual([123, "steps", "adaptive"]);
    const pinned = (await runCase(caseOf({ ...MOULD, grid: { ...MOULD.grid, timeStep: "2 ms" } }))).summary;
    expect([pinned.steps, pinned.clock, pinned.penetration.meanDepth / 0.004]).toEqual([
      2000,
      "long",
      expect.closeTo(1, 1.5),
    ]);
  });

  test("the problem and the stop alone still give the answer, on steps that are all alike", async () => {
    const { problem, stop, scales } = caseOf(MOULD);
    const simulation = await Simulation.create(problem);
    const { fields, reason } = await run(simulation, stop);
    await simulation.close();
    expect([reason, fields.step * scales.time, fields.mass / (0.5 * 6 * 4)]).toEqual([
      "steps",
      expect.closeTo(4, 9),
      expect.closeTo(1, 1.5),
    ]);
  });
});

test("the library refuses a key that it does not know", async () => {
  const problem = { cells: [2, 2, 1], viscosity: 0.1 };
  const refused = (changes, options) => expect(Simulation.create({ ...problem, ...changes }, options)).rejects;
  await refused({ accelleration: [1, 0, 0] }).toThrow('Did you mean "acceleration"?');
  await refused({ boundaries: { ymin: "wall" } }).toThrow('Did you mean "yMin"?');
  await refused({ boundaries: { yMin: "wal", yMax: "wall" } }).toThrow('Did you mean "wall"?');
  await refused({ medium: () => ({ porosity: 1, permeabilty: 1 }) }).toThrow('Did you mean "permeability"?');
  await refused({}, { thread: 2 }).toThrow('Did you mean "threads"?');
  const simulation = await Simulation.create(problem, { ownKey: 1 });
  await expect(run(simulation, { step: 5 })).rejects.toThrow('Did you mean "steps"?');
  await simulation.close();
});

test("a glue line inside a cell says where it lies", () => {
  expect(caseOf({ ...MOULD, ...line({ at: "6.3 mm" }) }).slips).toEqual([expect.stringMatching(/lies at 0.006 m/)]);
});

test("a patch need only reach into an axis of one cell", () => {
  const { problem } = caseOf({ ...MOULD, patches: [gate({ region: box([2, 0, 0], [5, 0, 0.5]) })] });
  expect([1.5, 2.5, 4.5, 5.5].map((x) => problem.patches[0].covers([x, 0.5, 0.5]))).toEqual([false, true, true, false]);
});

test("liquid that runs ahead in an open slit is warned of, by about what it gains on Washburn's law", async () => {
  const fluid = { dynamicViscosity: 1, density: 1000 };
  const slit = { grid: { cells: [40, 8, 1], spacing: "1 mm" }, fluid, media: undefined, stop: { time: 0.125 } };
  const { summary, fields } = await runCase(caseOf({ ...MOULD, ...slit, ...withFace({ pressure: 300 }) }), {
    threads: 1,
  });
  const said = Number(/some ([\d.]+) % too far/.exec(summary.warnings.join())[1]) / 100;
  expect(Math.abs(Math.log2(said / (fields.mass / 8 / 20 - 1)))).toBeLessThan(1);
});
