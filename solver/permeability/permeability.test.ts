import { expect, test } from "vitest";
import { ALONE } from "../kernel/ranks.js";
import { measurePermeability } from "./measure.js";
import { findPores } from "./pores.js";

const isSolid = (voxel) => voxel === 35;
const drawn = (...planes) => ({
  shape: [planes[0][0].length, planes[0].length, planes.length],
  plane: (z) => Buffer.from(planes[z].join("")),
});
const connected = (volume, periodic) => {
  const pores = findPores(volume, isSolid, () => 1, periodic, ALONE);
  return [0, 1, 2].map((axis) => Math.round(pores.along(axis).porosity * volume.shape.reduce((a, b) => a * b)));
};

test("closed pores, and those that touch only at an edge, carry no flow", () => {
  expect(connected(drawn(["....", "####", "#.##", "####"]), false).slice(0, 2)).toEqual([4, 0]);
  expect(connected(drawn(["..##", "##.."]), false).slice(0, 2)).toEqual([0, 0]);
});

test("a path may leave a plane and come back", () => {
  expect(connected(drawn([".#.", "###"], ["...", "###"], ["###", "###"]), false)).toEqual([5, 0, 0]);
});

test("in a periodic sample a pore must wind round, which touching both faces does not ensure", () => {
  const step = drawn(["..##", "#...", "####"], ["####", "####", "####"]);
  expect([connected(step, false), connected(step, true)]).toEqual([
    [5, 0, 0],
    [0, 0, 0],
  ]);
  expect(connected(drawn(["..#", "#..", ".#."], ["###", "###", "###"]), true)).toEqual([6, 6, 0]);
});

test("a slit has its exact discrete permeability, accelerated or not", async () => {
  const volume = drawn(["###", ...Array(6).fill("...")]);
  for (const plain of [false, true]) {
    const { porosity, axes } = await measurePermeability(
      { volume, isSolid },
      { periodic: true, tolerance: 1e-6, plain },
    );
    const exact = ((36 + 0.5) / 12) * (6 / 7);
    expect([porosity, ...axes.map(({ axis, column }) => column[axis])]).toEqual([
      6 / 7,
      expect.closeTo(exact, 4),
      0,
      expect.closeTo(exact, 4),
    ]);
  }
});
