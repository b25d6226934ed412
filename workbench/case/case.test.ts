import { describe, expect, test } from "vitest";
import { timeToSet } from "../materials/adhesive.js";
import { ringDensities } from "../materials/wood.js";
import { CHANNEL, caseOf, scratch } from "../testing.fixture.js";
import { interpretCase, loadCase } from "./case.js";
import { exampleNames, examplePath } from "./examples.js";
import { latticeNumbers } from "./lattice-numbers.js";

const medium = (entry) => ({ media: [{ porosity: 0.3, permeability: 1, ...entry }] });
const wood = (entry) => ({ media: [{ wood: { ringWidth: 10, ...entry } }] });
const fluid = (entry) => ({ fluid: { kinematicViscosity: 0.1, ...entry } });
const face = (entry) => ({ boundaries: { yMin: "wall", yMax: entry } });
const SI = {
  ...CHANNEL,
  units: "SI",
  grid: { cells: [4, 2, 1], spacing: "0.1 mm" },
  fluid: { dynamicViscosity: 1, density: 1000 },
  acceleration: undefined,
};

test.each([
  [
    { fluid: { kinematicViscosty: 0.1 } },
    'fluid.kinematicViscosty is not a known key. Did you mean "kinematicViscosity"?',
  ],
  [{ grid: {} }, "grid.cells is missing"],
  [{ grid: { cells: [2, 2.5, 1] } }, "grid.cells[1] is 2.5; it must be a whole number"],
  [{ grid: { cells: [9999, 9999, 9999] } }, "grid.cells is 9999"],
  [{ version: 2 }, "Upgrade darcylab"],
  [{ stop: {} }, "stop is missing or empty"],
  [{ boundaries: { yMin: "wall" } }, "boundaries.yMax is periodic"],
  [face("wal"), 'boundaries.yMax is "wal"; it must be "periodic"'],
  [face({ presure: 1 }), "boundaries.yMax.presure is not a known key"],
  [face({ pressure: 1, velocity: [0, 0, 0] }), "exactly one of pressure, velocity, flowRate and vent"],
  [face({ pressure: 1, concentration: 1 }), "needs a solute"],
  [face({ pressure: "1 bar" }), "lattice units are plain numbers"],
  [medium({ porosity: 1.2 }), "media[0].porosity is 1.2; it must be a number above 0 and at most 1"],
  [medium({ porosity: 0 }), "media[0].porosity is 0"],
  [medium({ permeability: [1, 2] }), "media[0].permeability is [1,2]"],
  [
    medium({
      permeability: [
        [1, 2, 0],
        [2, 1, 0],
        [0, 0, 1],
      ],
    }),
    "media[0].permeability is not positive definite",
  ],
  [
    medium({
      permeability: [
        [1, 0.2, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    }),
    "media[0].permeability is not symmetric",
  ],
  [medium({ region: { box: { min: [0, 0, 0], max: [1, 1, 0] } } }), "media[0].region.box is empty along z"],
  [wood({ radial: [0, 0, 2] }), "radial lies along the grain"],
  [wood({ ringAngle: 3, pith: [0, 0, 0] }), "only one of"],
  [wood({ wallDensity: 900 }), "density reaches 1050"],
  [fluid({ dynamicViscosity: 1 }), "exactly one of"],
  [fluid({ kinematicViscosity: -1 }), "fluid.kinematicViscosity is -1"],
  [fluid({ tensionParameter: 0.001 }), "paper model"],
  [fluid({ hardening: { a: 2, gelTime: 5 } }), "between 0 and 1"],
  [{ solids: [{ image: "none.raw", value: 1 }] }, "no such file"],
  [
    { ...SI, fluid: { dynamicViscosity: "1 MPa", density: 1 } },
    "that is a pressure, and a dynamic viscosity is needed",
  ],
  [{ ...SI, fluid: { dynamicViscosity: 1 } }, "fluid.density is missing"],
])("a bad case names the file and the key: %j", (changes, message) => {
  expect(() => caseOf({ ...CHANNEL, ...changes })).toThrow(message);
  expect(() => caseOf({ ...CHANNEL, ...changes })).toThrow(/^case\.json: /);
});

test.each(exampleNames())("the example %s is valid", (name) =>
  expect(loadCase(examplePath(name)).problem.viscosity).toBeGreaterThan(0),
);

test("a case as an editor saves it is the clean one", () => {
  const text = `\uFEFF// mine\r\n${JSON.stringify({ ...CHANNEL, units: "Lattice", boundaries: { yMin: "WALL", yMax: " wall" } }).replace(/}$/, ",}")}`;
  expect(loadCase(scratch()("c.json", Buffer.from(text, "utf16le"))).source).toEqual(CHANNEL);
});

test("later media lie over earlier ones, and elsewhere is open fluid", () => {
  const upTo = (y) => ({ box: { min: [0, 0, 0], max: [2, y, 1] } });
  const { problem } = caseOf({
    ...CHANNEL,
    media: [0.3, 0.6].map((porosity, k) => ({ region: upTo(4 - 2 * k), porosity, permeability: 1 })),
  });
  expect([0.5, 2.5, 4.5].map((y) => problem.medium([0.5, y, 0.5])?.porosity)).toEqual([0.6, 0.3, undefined]);
});

test("per-cell values come from tables and images, with their units, and a bad one is placed", () => {
  const file = scratch();
  file("k.csv", "100;200\n300;400\n");
  file("pores.raw", Uint8Array.of(10, 20, 30, 40, 50, 60, 70, 0));
  const media = [
    { porosity: { file: "pores.raw", scale: 0.01 }, permeability: { file: "k.csv", unit: "um^2", topFirst: true } },
  ];
  const { problem } = caseOf(
    { ...SI, grid: { ...SI.grid, cells: [4, 2, 1] }, media, solids: [{ image: "pores.raw", value: 0 }] },
    file("case.json"),
  );
  const { porosity, permeability } = problem.medium([2.5, 0.5, 0.5]);
  expect([porosity, permeability[0][0]]).toEqual([0.3, expect.closeTo(0.04, 12)]);
  expect(() => problem.medium([3.5, 1.5, 0.5])).toThrow("media[0].porosity at cell (3, 1, 0) is 0");
});

describe("wood", () => {
  test("spruce spans 310 to 1050 kg/m³, with a mean of 501", () => {
    const densities = ringDensities(2.9e-3, 310);
    expect([
      Math.min(...densities),
      Math.max(...densities),
      densities.reduce((a, b) => a + b) / densities.length,
    ]).toEqual([expect.closeTo(315, -1), expect.closeTo(1050, -1), expect.closeTo(501, 0)]);
  });

  test("rings curve round the pith, with the radial axis ten times as open as the tangential", () => {
    const { medium: at } = caseOf({ ...CHANNEL, ...wood({ pith: [0.5, 0.5, 0], ringWidth: 1000 }) }).problem;
    const [east, north] = [at([700.5, 0.5, 0.5]), at([0.5, 700.5, 0.5])];
    expect(north.porosity).toBeCloseTo(east.porosity, 12);
    expect([
      east.permeability[0][0] / east.permeability[1][1],
      north.permeability[1][1] / north.permeability[0][0],
    ]).toEqual([expect.closeTo(10, 3), expect.closeTo(10, 3)]);
  });

  test("a measured profile is read, and one in the wrong unit is caught", () => {
    const file = scratch();
    file("x.csv", "a,b\n0.3,0.4\n0.9,0.5\n,0.6\n");
    const load = (entry) =>
      caseOf(
        {
          ...SI,
          media: [{ wood: { radial: [1, 0, 0], densityProfile: { file: "x.csv", spacing: "0.1 mm", ...entry } } }],
        },
        file("case.json"),
      );
    expect(
      [0.5, 1.5, 2.5].map((x) => load({ column: "A", unit: "g/cm^3" }).problem.medium([x, 0.5, 0.5]).porosity),
    ).toEqual([0.8, 0.4, 0.8].map((value) => expect.closeTo(value, 12)));
    expect(() => load({ column: "a" })).toThrow(/line 2.*g\/cm\^3/);
    expect(() => load({})).toThrow(/column is missing/);
  });
});

describe("the clock", () => {
  test("is long for glue in wood, with the drag and the density difference in range", () => {
    const { problem, scales, stop, ending } = loadCase(examplePath("glue-cross-section"));
    expect(scales.inertia / scales.density).toBeGreaterThan(1e6);
    expect(latticeNumbers(problem)).toMatchObject({
      drag: [expect.closeTo(0.2, 4), expect.anything()],
      densityDifference: expect.closeTo(0.003, 4),
    });
    expect([ending, stop.steps]).toEqual(["hardened", Math.ceil(timeToSet(problem.hardening))]);
  });

  test("is true for open flow, and fills the duration with whole steps", () => {
    const { scales, stop } = caseOf({
      ...SI,
      fluid: { kinematicViscosity: 1e-6, density: 1000 },
      ...face({ velocity: ["1 cm/s", 0, 0] }),
      stop: { time: "2 s" },
    });
    expect([scales.inertia, stop.steps * scales.time]).toEqual([1000, expect.closeTo(2, 12)]);
    expect((0.01 * scales.time) / scales.length).toBeLessThanOrEqual(0.05 + 1e-12);
  });
});

test("refinement keeps τ, and scales K, the force and the steps", () => {
  const { problem, stop } = interpretCase({ ...CHANNEL, ...medium({}), stop: { steps: 10 } }, "c", 2);
  expect([
    problem.cells,
    problem.viscosity,
    problem.acceleration[0],
    problem.medium.permeability[0][0],
    stop.steps,
  ]).toEqual([[4, 16, 1], 0.1, 1e-6 / 8, 4, 40]);
});
