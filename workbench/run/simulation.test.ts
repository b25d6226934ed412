import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { principalAxes, tensorWithAxes } from "../../solver/medium.js";
import { remainingChange } from "../../solver/running/steadiness.js";
import { Grid } from "../../solver/state/grid.js";
import { assess } from "../case/assessment.js";
import { coverage } from "../case/coverage.js";
import { CHANNEL, caseOf, GLUE, SEEDED } from "../testing.fixture.js";
import { run } from "./drive.js";
import { Simulation } from "./simulation.js";

async function finish(source, options = {}, runOptions = {}) {
  const { problem, stop } = caseOf(source);
  const simulation = await Simulation.create(problem, options);
  const outcome = await run(simulation, stop, runOptions);
  await simulation.close();
  return outcome;
}

test.each(["reference", "wasm", "auto"])("Poiseuille's parabola is exact on %s", async (backend) => {
  const { fields, reason } = await finish(CHANNEL, { backend });
  expect(reason).toBe("steady");
  expect(fields.at(1, 2).velocity[0] / ((1e-6 * 2.5 * 5.5) / 0.2)).toBeCloseTo(1, 8);
  expect(() => fields.at(2, 0)).toThrow(RangeError);
});

test.each(["physical", "paper"])(
  "with all of the %s physics, threads give the same bits and the ledgers close",
  async (model) => {
    const [one, three] = [
      await finish({ ...GLUE, model }, { threads: 1 }),
      await finish({ ...GLUE, model }, { threads: 3, alwaysShare: true, backend: "wasm" }),
    ];
    expect(three.fields.sample).toEqual(one.fields.sample);
    const start = (await finish({ ...GLUE, model, stop: { steps: 0 } })).fields;
    const { mass, soluteMass, flowed } = one.fields;
    expect(flowed.in).toBeGreaterThan(10);
    expect(mass - start.mass).toBeCloseTo(flowed.in - flowed.out, 11);
    expect(soluteMass - start.soluteMass).toBeCloseTo(flowed.solute, 11);
  },
);

test("a box that fills up, and a film too thin to have liquid cells, both keep their mass", async () => {
  const box = (top) => [{ box: { min: [0, 0, 0], max: [2, top, 1] } }];
  const film = await finish({ ...CHANNEL, liquid: box(0.4), stop: { steps: 50 } });
  expect(film.fields.mass).toBeCloseTo(0.8, 13);
  const full = await finish({ ...CHANNEL, liquid: box(7.9), stop: { steps: 50 } });
  expect([full.fields.mass, full.fields.at(0, 7).fill]).toEqual([expect.closeTo(15.8, 13), 1]);
});

test("a pressure too low to enter a hydrophobic gap leaves it dry, and draws nothing out of it", async () => {
  const boundaries = { xMin: { pressure: 2e-4 }, xMax: "wall", yMin: "wall", yMax: "wall" };
  const fluid = { kinematicViscosity: 0.1, surfaceTension: 0.02, contactAngle: 150 };
  const { fields } = await finish({
    ...CHANNEL,
    grid: { cells: [12, 8, 1] },
    acceleration: undefined,
    boundaries,
    fluid,
    liquid: [],
    stop: { steps: 4000 },
  });
  expect(Math.min(...fields.sample.fill)).toBeGreaterThan(-0.2);
  expect(Math.abs(fields.mass)).toBeLessThan(1);
});

test("two ranks that hold the same half of a repeated problem give the bits of one", async () => {
  const twin = {
    rank: 0,
    size: 2,
    allGather: (data) => [data.slice(), data.slice()],
    shift: (send, _to, receive) => receive.set(send),
  };
  const drop = coverage(
    [0, 16, 32].map((y) => ({ sphere: { center: [9.25, y + 1.5, 0], radius: 5 } })),
    [33, 32, 1],
  );
  const problem = {
    cells: [33, 32, 1],
    viscosity: 0.05,
    surfaceTension: 0.004,
    liquid: ([x, y, z]) => drop([x, y % 16, z]),
    solid: ([x, y]) => x > 14 && x < 17 && y % 16 < 3,
    solute: { diffusivity: 0.02, initial: ([x]) => x / 33 },
    initial: () => ({ velocity: [0.01, -0.05, 0] }),
  };
  const [whole, half] = [
    await Simulation.create(problem),
    await Simulation.create(problem, { ranks: twin, threads: 2 }),
  ];
  const [a, b] = [whole, half].map((simulation) =>
    simulation.advance(120).collect(33 * 16, (k) => [k % 33, Math.floor(k / 33), 0]),
  );
  for (let k = 0; k < 33 * 16; k++) expect(b(k)).toEqual(a(k));
  await Promise.all([whole.close(), half.close()]);
  expect(() => new Grid({ cells: [40, 2, 1] }, twin)).toThrow(/too few for 2 ranks/);
});

describe("steadiness", () => {
  const readings = (rate) =>
    Array.from({ length: 200 }, (_, k) => ({ step: 100 * (k + 1), rate: rate(100 * (k + 1)) }));

  test("is never less than what an exponential has left", () => {
    const property = fc.property(fc.double({ min: 1e-7, max: 1e-3, noNaN: true }), (decay) => {
      return remainingChange(readings((t) => decay * Math.exp(-decay * t))) >= 0.99 * Math.exp(-decay * 20000);
    });
    fc.assert(property, SEEDED);
  });

  test("is not fooled by a slow transient under a fast one", async () => {
    expect(remainingChange(readings((t) => 1e-3 * Math.exp(-t / 500) + 1e-9))).toBeGreaterThan(1e-3);
    const slow = {
      ...CHANNEL,
      boundaries: {},
      acceleration: [2e-9, 0, 0],
      media: [{ porosity: 1, permeability: 1e6 }],
      initial: { velocity: [0.01, 0, 0] },
    };
    expect((await finish({ ...slow, stop: { steady: 1e-4, steps: 20000 } })).reason).toBe("steps");
  });

  test("is reached at rest, and single precision owns up to its limit", async () => {
    expect((await finish({ ...CHANNEL, acceleration: [0, 1e-5, 0] })).reason).toBe("steady");
    expect((await finish(CHANNEL, { precision: "f32" })).reason).toBe("round-off");
  });
});

test("an unstable run names the step, the cell and the cause, and keeps sound fields", async () => {
  const { reason, divergence, fields } = await finish({ ...CHANNEL, acceleration: [0.02, 0, 0] });
  expect([reason, divergence.message]).toEqual([
    "diverged",
    expect.stringMatching(/step \d+: cell \(\d, [34], 0\).*Likely cause: driving/),
  ]);
  expect(divergence.step - fields.step).toBeLessThanOrEqual(10);
  expect(fields.meanVelocity[0]).toBeLessThan(0.6);
});

test("a run can be aborted, and ends when its supply is used up", async () => {
  expect((await finish(CHANNEL, {}, { signal: AbortSignal.abort() })).reason).toBe("aborted");
  const { reason, fields } = await finish({
    ...GLUE,
    boundaries: { ...GLUE.boundaries, yMax: { pressure: 0.004, layer: 1 } },
  });
  expect([reason, (fields.flowed.in - fields.flowed.out) / 14]).toEqual(["used up", expect.closeTo(1.05, 0.9)]);
});

test("regions cover their true volume, also where they overlap", () => {
  const volume = (regions, cells) => {
    let total = 0;
    new Grid({ cells }).forEachCell((_, centre) => {
      total += coverage(regions, cells)(centre);
    });
    return total;
  };
  const ball = { sphere: { center: [4.3, 4.1, 4.2], radius: 3 } };
  expect(volume([ball], [9, 9, 1]) / (9 * Math.PI)).toBeCloseTo(1, 4);
  expect(volume([ball, ball], [9, 9, 9]) / (36 * Math.PI)).toBeCloseTo(1, 3);
  expect(
    volume(
      [0.3, 1.1].map((x) => ({ box: { min: [x, 0.25, 0], max: [x + 2, 2, 1] } })),
      [5, 3, 1],
    ),
  ).toBeCloseTo(2.8 * 1.75, 12);
});

test("principal axes rebuild any symmetric tensor", () => {
  const property = fc.property(
    fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 6, maxLength: 6 }),
    ([a, b, c, d, e, f]) => {
      const tensor = [
        [a, d, e],
        [d, b, f],
        [e, f, c],
      ];
      const { values, axes } = principalAxes(tensor);
      return tensorWithAxes(values, axes)
        .flat()
        .every((value, k) => Math.abs(value - tensor.flat()[k]) < 1e-12);
    },
  );
  fc.assert(property, SEEDED);
});

test("an assessment warns outside the verified range, and refuses what cannot run", () => {
  const warnings = (changes) => assess(caseOf({ ...CHANNEL, ...changes })).warnings.join();
  expect(warnings({})).toBe("");
  expect(warnings({ fluid: { kinematicViscosity: 1e-4 } })).toMatch(/near ½/);
  expect(warnings({ boundaries: { xMin: { pressure: 0.1 }, xMax: { pressure: 0 } } })).toMatch(/density varies by 0.3/);
  const assessed = (changes) => assess(caseOf({ ...CHANNEL, stop: { steps: 5 }, ...changes }));
  expect(assessed({})).toMatchObject({
    fluidCells: 16,
    lattice: { tau: [0.8, 0.8] },
    expectedSteps: { steps: 5, exact: true },
  });
  expect(() => assessed({ liquid: [], fluid: { kinematicViscosity: 0.01, surfaceTension: 0.03 } })).toThrow(
    /surfaceTension.*limit is 0.02/,
  );
  expect(() => assessed({ grid: { cells: [2000, 2000, 2000] } })).toThrow(/grid.cells.*at most/);
  expect(() => assessed({ solids: [{ region: { box: { min: [0, 0, 0], max: [9, 9, 9] } } }] })).toThrow(
    /every cell is solid/,
  );
});
