import { expect, test } from "vitest";
import { seededRandom } from "../../verification/random.js";
import { CHANNEL, caseOf, scratch } from "../testing.fixture.js";
import { regionIndex } from "./region-index.js";
import { inside } from "./regions.js";

test.each([[[20, 14, 11]], [[40, 1, 30]]])(
  "the index finds the topmost region of every cell of %j, among few",
  (cells) => {
    const random = seededRandom(1);
    const point = () => cells.map((count) => (1.2 * random() - 0.1) * count);
    const regions = Array.from({ length: 90 }, (_, k) => {
      const [at, radius] = [point(), k % 20 ? 2 * random() : 9];
      if (k % 3 === 0) return { sphere: { center: at, radius } };
      return k % 3 === 1
        ? { box: { min: at, max: at.map((x) => x + 2 * radius) } }
        : { cylinder: { from: at, to: point(), radius } };
    });
    const [near, tests] = [regionIndex(regions, cells), regions.map((region) => inside(region, cells))];
    const centres = Array.from({ length: cells[0] * cells[1] * cells[2] }, (_, k) =>
      [1, cells[0], cells[0] * cells[1]].map((stride, a) => (Math.floor(k / stride) % cells[a]) + 0.5),
    );
    expect(centres.map((at) => near(at).findLast((k) => tests[k](at)) ?? -1)).toEqual(
      centres.map((at) => tests.findLastIndex((holds) => holds(at))),
    );
    expect(centres.reduce((all, at) => all + near(at).length, 0) / centres.length).toBeLessThan(15);
  },
);

test("an image in a case takes the readers' options, is resampled to fit, and must hold its label", () => {
  const file = scratch();
  const header =
    "NDims = 3\nDimSize = 2 4 1\nElementType = MET_UCHAR\nElementSpacing = 1 2 1\nElementDataFile = LOCAL\n";
  const image = file("a.mha", Buffer.concat([Buffer.from(header), Buffer.from([0, 0, 1, 0, 0, 0, 0, 0])]));
  const { solid } = caseOf({ ...CHANNEL, solids: [{ image, value: 1 }] }).problem;
  expect([1, 2, 3, 4].map((y) => solid([0.5, y + 0.5, 0.5]))).toEqual([false, true, true, false]);
  const signed = file("a.raw", Buffer.from(Int16Array.from({ length: 17 }, (_, k) => k - 3).buffer));
  const { problem } = caseOf({ ...CHANNEL, solids: [{ image: signed, type: "int16", offset: 2, below: 0 }] });
  expect([0.5, 1.5].map((y) => problem.solid([1.5, y, 0.5]))).toEqual([true, false]);
  expect(() => caseOf({ ...CHANNEL, media: [{ label: { image, value: 3 }, porosity: 0.5, permeability: 1 }] })).toThrow(
    "no voxel has the value 3",
  );
});
