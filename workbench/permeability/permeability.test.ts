import { expect, test } from "vitest";
import { ALONE } from "../../solver/kernel/ranks.js";
import { planOf } from "../case/plan.js";
import { measurePermeability } from "./measure.js";
import { PoreNetwork } from "./network.js";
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

test("a network that conducts far less than the rock still settles its pressure", () => {
  const boundaries = {
    xMin: { pressure: 0 },
    xMax: { pressure: 0 },
    yMin: "wall",
    yMax: "wall",
    zMin: "wall",
    zMax: "wall",
  };
  const { grid } = planOf({ cells: [48, 4, 4], viscosity: 0.1, boundaries }, { threads: 1 });
  const network = new PoreNetwork(grid, 0.1, 2);
  // Its 12 nodes lie in a row, joined by ducts of conductance 40. The rock's are ten times that.
  let pressures = Array.from({ length: 12 }, (_, node) => Math.sin(node * node));
  for (let map = 0; map < 100; map++) {
    const gains = pressures.map((p, node) => 400 * ((pressures[node - 1] ?? 0) - 2 * p + (pressures[node + 1] ?? 0)));
    const change = network.pressuresFor(Float64Array.from([...gains, 0]));
    pressures = pressures.map((p, node) => p + change[node]);
  }
  expect(Math.max(...pressures.map(Math.abs))).toBeLessThan(1e-3);
});
