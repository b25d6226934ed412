import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { main } from "../cli/main.js";
import { CHANNEL, caseOf, SEEDED, scratch } from "../workbench/testing.fixture.js";
import { gridConvergence } from "./gci.js";
import { refine } from "./refinement.js";

const halving = (values) => values.map((value, k) => ({ h: 2 ** k, value }));
const ofOrder = (order, count) => halving(Array.from({ length: count }, (_, k) => 5 + 2 ** (k * order)));

describe("the analysis", () => {
  test("recovers any order and limit, from unequal ratios in any order, and its bar holds", () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const property = fc.property(between(0.5, 4), between(1.3, 3), between(1.3, 3), (order, r1, r2) => {
      const found = gridConvergence([r1, 1, 4 * r1 * r2, r1 * r2].map((h) => ({ h, value: 5 + h ** order })));
      expect([found.order, found.extrapolated, found.triplets.length]).toEqual([
        expect.closeTo(order, 6),
        expect.closeTo(5, 6),
        2,
      ]);
      expect(found.errorBar).toBeGreaterThan(1);
    });
    fc.assert(property, SEEDED);
  });

  test.each([
    ["oscillating", [1, 1.1, 0.7]],
    ["oscillating", [1, 2, 1.9]],
    ["diverging", [4, 2, 1]],
    ["diverging", [3, 2, 1]],
    ["identical", [1, 1, 1]],
    ["too few", [1, 2]],
  ])("gives %s values no error bar: %j", (status, values) =>
    expect(gridConvergence(halving(values))).toMatchObject({ status, errorBar: null, reliable: false }),
  );

  test.each([
    [2, 3, {}, true, 3],
    [1, 3, {}, true, 3],
    [2, 4, {}, true, 1.5],
    [1.3, 3, {}, false, 3],
    [1.3, 4, {}, true, 1.5],
    [4, 3, {}, false, 15],
    [4, 4, {}, true, 7.5],
    [4, 3, { formalOrder: 4 }, true, 3],
    [2, 3, { noise: 0.75 }, true, 3.75],
    [2, 3, { noise: 4 }, true, 22],
    [2, 4, { doubts: ["A doubt."] }, false, 3],
  ])("at order %d on %d grids with %j: reliable %s, a bar of %d errors", (order, count, given, reliable, bar) =>
    expect(gridConvergence(ofOrder(order, count), given)).toMatchObject({ reliable, errorBar: expect.closeTo(bar, 6) }),
  );
});

describe("a user's case", () => {
  const refined = (changes, name = "vx", ratio = 2) =>
    refine(caseOf({ ...CHANNEL, ...changes }), name, 3, ratio, { threads: 1 });
  const lid = (from) => ({ solids: [{ region: { box: { min: [0, from, 0], max: [2, 9, 1] } } }] });

  test("gives the exact mean of Poiseuille flow", async () => {
    expect(await refined({})).toMatchObject({
      quantity: "meanVelocity.x",
      order: expect.closeTo(2, 3),
      extrapolated: expect.closeTo(64e-5 / 12, 10),
      reliable: true,
    });
    await expect(refined({ stop: { steps: 1 } }, "mass.final", 1.5)).rejects.toThrow(/not whole/);
    expect((await refined({ stop: { steps: 1 } }, "mass.final")).runs.map(({ value }) => value)).toEqual(
      [16, 16, 16].map((v) => expect.closeTo(v, 10)),
    );
    await expect(refined({}, "uptake")).rejects.toThrow(/no such result/);
    await expect(refined(lid(6), "permeability.y")).rejects.toThrow(/driven along that axis/);
  });

  test("with a wall between two planes converges to the wrong limit, and is not trusted", async () => {
    expect(await refined(lid(6))).toMatchObject({ reliable: true });
    expect(await refined(lid(6.1))).toMatchObject({
      order: expect.closeTo(2, 3),
      reliable: false,
      warnings: [expect.stringContaining("solids[0]")],
    });
  });

  test("with a glue line has the error of its clock in the bar, for a depth, a time and a flow rate", async () => {
    const boards = {
      units: "SI",
      grid: { cells: [1, 1, 12], spacing: "1 mm" },
      fluid: { dynamicViscosity: 1, density: 1000 },
      acceleration: undefined,
      boundaries: { zMin: "vent", zMax: "vent" },
      media: [{ porosity: 0.5, permeability: 1e-12 }],
      glueLine: { axis: "z", at: "6 mm", pressure: 1e5 },
      stop: { time: 40 },
    };
    const gate = { ...boards, glueLine: undefined, liquid: [], boundaries: { zMin: { pressure: 1e5 }, zMax: "vent" } };
    for (const [changes, name, exact] of [
      [boards, "low.meanDepth", 4e-3],
      [{ ...boards, glueLine: { ...boards.glueLine, spread: "4.5 mm" } }, "remaining", 5e-4],
      [{ ...gate, stop: { filled: 0.5 } }, "fillTime", 90],
      [{ ...gate, stop: { time: 90 } }, "zMin.flowRate", 1e-13 / 6e-3],
    ]) {
      const { reliable, errorBar, grids } = await refined(changes, name);
      expect([reliable, Math.abs(grids[0].value - exact) < errorBar, errorBar < 0.1 * exact]).toEqual([
        true,
        true,
        true,
      ]);
    }
    await expect(refined(boards, "meanDepth")).rejects.toThrow(/glueLine.low.meanDepth, glueLine.high.meanDepth/);
  });

  test("that stops before it is steady is not trusted", async () => {
    expect((await refined({ stop: { steady: 1e-9, steps: 50 } })).warnings).toEqual([
      expect.stringContaining("stop.steps"),
    ]);
  });
});

describe("the commands", () => {
  async function printed(...words) {
    const written = vi.spyOn(process.stdout, "write").mockImplementation(() => true);
    await main(words);
    const text = written.mock.calls.join("");
    written.mockRestore();
    return text;
  }

  test("show units", async () => {
    const file = scratch();
    const water = {
      ...CHANNEL,
      units: "SI",
      grid: { cells: [1, 4, 1], spacing: "0.25 mm" },
      fluid: { dynamicViscosity: "1 mPa*s", density: 1000 },
      acceleration: [0.012, 0, 0],
    };
    expect(await printed("converge", file("c.json", water), "--quantity", "vx", "--out", file("out"))).toMatch(
      /h \(m\) +value \(m\/s\).*Result +0.001\d* ± \S+ m\/s .*: reliable/s,
    );
    expect(await printed("gci", file("t.csv", "h [mm];Value (N)\n1;6\n2;9\n4;21\n"))).toMatch(/h \(mm\).*6 ± 3 N/s);
  });

  test("name a column of cell counts", async () => {
    expect(await printed("gci", scratch()("t.csv", "h,value\n10,21\n20,9\n40,6\n"))).toContain("If h counts cells");
  });
});
