import { expect, test } from "vitest";
import { scanned } from "../verification/rocks.js";
import { measurePermeability } from "../workbench/permeability/measure.js";
import { precisionFor, withinMemory } from "../workbench/permeability/memory.js";
import { sampleOf } from "../workbench/permeability/specimen.js";
import { scratch } from "../workbench/testing.fixture.js";
import { specimenFrom } from "./permeability-flags.js";

const fromFlags = (values, flags) =>
  specimenFrom(scratch()("a.raw", Uint8Array.from(values)), { shape: [values.length, 1, 1], ...flags }, 1);

test("media need their label in the image, and no solid", async () => {
  expect(() => fromFlags([0, 1], { solid: 1, medium: ["2:0.2:0.1"] })).toThrow(
    "no voxel has the value 2 that --medium gives",
  );
  expect(() => fromFlags([0, 1, 2], { medium: ["2:0.2:0.1"] })).toThrow("which voxels are solid is not given");
  const { specimen, solid } = fromFlags([0, 0, 2, 2, 2, 2, 0, 0], { medium: ["2:0.2:0.001"] });
  const { axes } = await measurePermeability(specimen);
  expect([solid, axes[0].column[0]]).toEqual(["none; those of 2 are media", expect.closeTo(0.002, 5)]);
});

test.each([
  ["5 um", [5e-6, 5e-6, 5e-6]],
  ["5,4,20 um", [5e-6, 4e-6, 2e-5]],
  ["5um x 4 um x 0.02 mm", [5e-6, 4e-6, 2e-5]],
])("--voxel %s gives three sides", (voxel, sides) => {
  expect(fromFlags([0, 1], { solid: 1, voxel }).specimen.volume.spacing).toEqual(
    sides.map((side) => expect.closeTo(side, 12)),
  );
});

test("a core is found in air and in a holder, and a pipe, a rod or a grain is none", () => {
  const isRock = ([x, y, z]) => Math.sin(x) + Math.sin(1.3 * y) + Math.sin(0.9 * z) > -0.5;
  const isIn = ([, y, z]) => Math.hypot(y - 15, z - 17) < 13;
  const sample = (shape, mask) => sampleOf({ ...scanned(shape, [20, 32, 32]), mask }, 1);
  const near = (value) => expect.closeTo(value, 0);
  expect(sample((at) => isIn(at) && isRock(at)).warnings).toEqual([
    expect.stringMatching(/along x.*too high.*--mask core/),
  ]);
  expect(sample((at) => !isIn(at) || isRock(at), "core").core).toMatchObject({
    axis: 0,
    centre: [near(15), near(17)],
    radius: near(12.5),
  });
  for (const shape of [isRock, isIn, (at) => !isIn(at), ([x, y, z]) => Math.hypot(x - 10, y - 16, z - 16) < 9.5])
    expect(sample(shape).warnings).toEqual([]);
  expect(() => sample(isRock, "core")).toThrow("No cylindrical core");
});

test("a mask image makes the rest no part of the sample, and narrow throats are warned of", async () => {
  const slits = scanned(([, y]) => y % 3 < 1 && y < 4, [4, 12, 1]);
  const mask = scanned(([, y]) => y < 6, [4, 12, 1]).volume;
  const { porosity, axes, warnings } = await measurePermeability({ ...slits, mask }, { axes: [0], cubes: true });
  expect([porosity, axes[0].column[0]]).toEqual([expect.closeTo(2 / 3), expect.closeTo((2 / 3) * (4 / 12), 1)]);
  expect(warnings).toEqual([expect.stringMatching(/too narrow to trust along x: they act as slits 2.\d voxels/)]);
  await expect(measurePermeability(slits, { axes: [2] })).rejects.toThrow("one plane along z");
});

test("an image past the limits is refused before it is read, and a lack of memory is no internal error", async () => {
  const huge = (shape, plane) => measurePermeability({ volume: { shape, plane }, isSolid: Boolean });
  await expect(huge([8192, 8192, 48])).rejects.toThrow("at most 1024³");
  await expect(huge([100, 100, 20000], () => new Uint8Array(1e4))).rejects.toThrow("200 million voxels of pore");
  await expect(withinMemory(2e6, async () => new ArrayBuffer(2 ** 50))).rejects.toThrow("not enough memory");
  expect(
    [{}, { precision: "f64" }, { tolerance: 1e-6 }].map((options) => precisionFor(1e7, options).precision),
  ).toEqual(["f32", "f64", undefined]);
});
