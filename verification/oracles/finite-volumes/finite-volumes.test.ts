import { expect, test } from "vitest";
import { brinkmanMeanVelocity, ductPermeability, rotatedTensor } from "../darcy.js";
import { limitOf, steadyFlow } from "./flow.js";
import { movingFront } from "./front.js";

const WALLS = { yMin: "wall", yMax: "wall" };
const near = (computed, expected, relative) => expect(Math.abs(computed / expected - 1)).toBeLessThan(relative);
const limit = (result, splits = [2, 3, 4]) => limitOf(splits, splits.map(result)).value;

test("a slit between pressure faces, with a sliding wall, in SI", () => {
  const sides = { xMin: { pressure: 8 }, xMax: { pressure: 5 }, yMin: "wall", yMax: { velocity: [0, 0, 0.2] } };
  const scene = { cells: [3, 4, 1], spacing: 1e-3, viscosity: 0.5, sides };
  const rate = (split) => steadyFlow(scene, split).flowRates[0];
  near(limit(rate), (4e-3 ** 3 * 1e-3 * 1000) / (12 * 0.5), 1e-9);
  const couette = steadyFlow({ ...scene, sides: { yMin: "wall", yMax: sides.yMax } });
  near(couette.meanVelocity[2], 0.1, 1e-12);
});

test("a quarter of a duct, factorised on the coarse grids and iterated on the fine one", () => {
  const sides = { yMin: "wall", yMax: "symmetry", zMin: "symmetry", zMax: "wall" };
  const mean = (split) => steadyFlow({ cells: [3, 3, 3], force: [1, 0, 0], sides }, split).meanVelocity[0];
  near(limit(mean), ductPermeability(6), 1e-3);
});

test.each([1, 1e-8])("Brinkman's channel at K = %f", (permeability) => {
  const medium = { porosity: 0.3, permeability };
  const scene = { cells: [1, 6, 1], force: [1, 0, 0], effectiveViscosity: 2, sides: WALLS, medium: () => medium };
  const exact = brinkmanMeanVelocity({ ...medium, width: 6, viscosity: 1, effectiveViscosity: 2, acceleration: 1 });
  const mean = (split) => steadyFlow(scene, split).meanVelocity[0];
  near(limit(mean), exact, 1e-3);
});

test("a full tensor gives V = Kf/μ", () => {
  const permeability = rotatedTensor([1, 1e-2, 1e-4], [1, 2, 3], 0.7);
  const scene = { cells: [2, 3, 1], force: [0, 1, 0], medium: () => ({ porosity: 0.5, permeability }) };
  for (const axis of [0, 1, 2]) near(steadyFlow(scene).meanVelocity[axis], permeability[axis][1], 1e-9);
});

test("an open pocket between plugs of contrast 1e12, fed at a set speed", () => {
  const medium = ([x]) => (x > 2 && x < 5 ? undefined : { porosity: 0.2, permeability: 1e-12 });
  const sides = { xMin: { velocity: [1e-12, 0, 0] }, xMax: { pressure: 0 }, ...WALLS };
  const { pressure, flowRates } = steadyFlow({ cells: [7, 3, 1], sides, medium });
  near(pressure[3], 2, 1e-4);
  near(flowRates[1], -3e-12, 1e-6);
});

test("a square array of cylinders has Sangani and Acrivos's drag", () => {
  const solid = ([x, y]) => Math.PI * ((x - 0.5) ** 2 + (y - 0.5) ** 2) < 0.2;
  near(1 / steadyFlow({ cells: [48, 48, 1], spacing: 1 / 48, force: [1, 0, 0], solid }).meanVelocity[0], 51.53, 0.03);
});

const column = (sides, more = {}) => ({
  cells: [12, 1, 1],
  sides,
  medium: () => ({ porosity: 0.4, permeability: 1e-4, suction: 0.25 }),
  ...more,
});

test.each([0.3, 2.3, 10])("a flat front at %f cells follows the square-root law", (depth) => {
  const { volume } = movingFront(column({ xMin: "wall", xMax: { pressure: 0.75 } }), {
    time: (0.4 * depth ** 2) / 2e-4,
  });
  near(volume, 0.4 * depth, 5e-3);
});

test("a ramp of pressure on a thickening liquid, until a volume has gone in", () => {
  const sides = { xMin: { pressure: (t) => 0.75 + t / 1e4 }, xMax: { vent: 0 } };
  const { time } = movingFront(column(sides, { thickening: (t) => 1 + t / 1e4 }), { time: 1e5, volume: 2, split: 2 });
  near(time, (0.4 * 25) / 2e-4, 0.01);
});

test.each([0, 9])("a wick that starts wet to %f settles at the height of its suction", (start) => {
  const scene = column({ xMin: { pressure: 0 }, xMax: { vent: 0 } }, { force: [-0.25 / 4.5, 0, 0] });
  near(movingFront(scene, { time: 3e6, wet: ([x]) => x < start }).volume, 0.4 * 4.5, 0.01);
});

test("a flat front in an inclined tensor feels K's normal entry", () => {
  const permeability = rotatedTensor([1e-4, 1e-5, 1e-5], [0, 0, 1], 0.6);
  const scene = column(
    { xMin: { pressure: 1 }, xMax: "wall" },
    { cells: [8, 2, 1], medium: () => ({ porosity: 0.5, permeability }) },
  );
  near(movingFront(scene, { time: (0.5 * 25) / (2 * permeability[0][0]) }).volume, 0.5 * 5 * 2, 0.01);
});

test("a slit with tight walls fills as Washburn says, and the walls take nearly nothing", () => {
  const medium = ([, y]) => (y < 1 ? { porosity: 0.5, permeability: 1e-12 } : undefined);
  const scene = {
    cells: [14, 2, 1],
    sides: { xMin: { pressure: 1 }, xMax: "wall", yMin: "wall", yMax: "symmetry" },
    medium,
  };
  const [coarse, { volume, fill }] = [3, 6].map((split) => movingFront(scene, { time: (12 ** 2 * 3) / 2, split }));
  near(volume, 12, 0.02);
  expect((volume - 12) / (coarse.volume - 12)).toBeLessThan(0.5);
  expect(Math.max(...fill.slice(0, 14))).toBeLessThan(1e-3);
});
