import { expect, test } from "vitest";
import { NetworkSolver } from "./network-solve.js";

test("a chain of ducts to the outside, whose factors are exact, is solved at once, and again for other gains", () => {
  const solver = new NetworkSolver(Int32Array.of(0, 1, 1, 2), Float64Array.of(2, 4), Float64Array.of(2, 6, 4));
  const near = (values) => values.map((value) => expect.closeTo(value, 12));
  expect([...solver.solve(Float64Array.of(1, 0, 7))]).toEqual(near([0.75, 0.25, 0]));
  expect([...solver.solve(Float64Array.of(0, 2, 0))]).toEqual(near([0.5, 0.5, 0]));
});
