import { expect, test } from "vitest";
import { Simulation } from "../simulation.js";
import { runStages } from "./slabs.js";

test.each([16, 19, 27])("in bands over %i strips, no strip runs ahead of its neighbours", (count) => {
  const done = Array.from({ length: 9 }, () => Array(count).fill(0));
  const early = [];
  const runStrips = (layer, from, to, time) => {
    for (let strip = from; strip < to; strip++) {
      const around = [-1, 0, 1].flatMap((z) => [-1, 0, 1].map((y) => done.at((layer + z) % 9).at((strip + y) % count)));
      if (done[layer][strip]++ !== time || Math.min(...around) < time) early.push([layer, strip, time]);
    }
  };
  const run = (first, last, time) => {
    for (let layer = first; layer < last; layer++) runStrips(layer, 0, count, time);
  };
  const stage = { name: "", shares: [], stepsPerPass: 4, strips: { count, band: 8, run: runStrips }, run };
  runStages([stage], { first: 0, last: 9, thinnest: 9, seam: () => {} }, 0, 10);
  expect([early, [...new Set(done.flat())]]).toEqual([[], [10]]);
});

test("large layers are taken in bands, with the bits of plain steps", async () => {
  const problem = {
    cells: [320, 67, 32],
    viscosity: 0.1,
    acceleration: [1e-5, 0, 0],
    boundaries: { zMin: "wall", zMax: "symmetry" },
    initial: ([x, y, z]) => ({ pressure: ((x + 3 * y + 7 * z) % 5) / 5e3 }),
    hardening: { a: 0.1, alpha: 0.1, beta: 1 },
  };
  const [banded, plain] = await Promise.all(
    [{}, { stepsPerPass: 1 }].map((options) => Simulation.create(problem, { threads: 1, ...options })),
  );
  const bytesOf = (simulation) =>
    Buffer.concat(Object.values(simulation.advance(12).sample).map((values) => Buffer.from(values.slice().buffer)));
  expect([banded.layout.strips, plain.layout.strips]).toEqual([{ count: 67, band: 17 }, undefined]);
  expect(bytesOf(banded).equals(bytesOf(plain))).toBe(true);
});
