import fc from "fast-check";
import { expect, test } from "vitest";
import { tensorWithAxes } from "../../solver/medium.js";
import { Simulation } from "../run/simulation.js";
import { SEEDED } from "../testing.fixture.js";
import { mediumFault } from "./problem-checks.js";

test("a tensor is refused just if one of its principal values is not above 0, however it is turned", () => {
  const value = fc.tuple(fc.constantFrom(1, 1, 1, -1), fc.integer({ min: -9, max: 0 }));
  const angle = fc.integer({ min: 0, max: 90 }).map((degrees) => (degrees * Math.PI) / 180);
  const property = fc.property(fc.tuple(value, value, value), angle, angle, (given, a, b) => {
    const values = given.map(([sign, power]) => sign * 10 ** power);
    const [c, s, C, S] = [Math.cos(a), Math.sin(a), Math.cos(b), Math.sin(b)];
    const permeability = tensorWithAxes(values, [
      [c, s * C, s * S],
      [-s, c * C, c * S],
      [0, -S, C],
    ]);
    expect(mediumFault({ porosity: 0.5, permeability }) === undefined).toBe(values.every((each) => each > 0));
  });
  fc.assert(property, SEEDED);
});

test.each([
  [{ porosity: 0.5, permeability: -1 }, /permeability is not positive definite/],
  [{ porosity: 2, permeability: 1 }, /porosity is 2/],
  [{ porosity: 0.5, permeability: 1, sucton: 1 }, /Did you mean "suction"/],
])("the library refuses the medium %j, everywhere or in the last cell alone", async (bad, message) => {
  const field = ([x, y]) => (x > 19 && y > 19 ? bad : { porosity: 0.5, permeability: x });
  for (const medium of [bad, field])
    await expect(Simulation.create({ cells: [20, 20, 1], viscosity: 0.1, medium })).rejects.toThrow(message);
});
