/**
 * The wet part of a front cell, of depth d, as a block of Darcy flow between its wet links and the gas:
 *
 *     (dσ + Σ 6wᵢzᵢ eᵢeᵢᵀ) V = Σ 6wᵢ eᵢAᵢ + d g
 *
 * Aᵢ is the pressure that link i brings above that of the gas, eᵢ its direction, and zᵢ = 1 if it comes from liquid, which
 * gives way as it is drawn on, or 0 from a reservoir. There the flux at d = 0 has no bound, so d is taken half-way through
 * the step, by the square-root law: d ← ½[d + √(d² + 2A m·σ⁻¹m/ε)], with m = Σ 6wᵢeᵢ over the reservoir's links.
 */

import { Symmetric, Vector } from "../../kernel/algebra.js";
import { type Formula, formula } from "../../kernel/reference.js";
import { AXES } from "../../lattice.js";
import { coefficients } from "../../model.js";
import { declare, field } from "../../state/arrays.js";
import type { Domain } from "../../state/domain.js";

export const FRONT = declare({ frontSlope: field("f64", 3) });

const SHALLOWEST = 1e-3;

/**
 * In: the colour; `stiffness`, the first sum, by rows; `push`, the second; `inlet` and `inletPush`, m and A; C.
 * Out: V; `slope`, which is d(σV − g)/2, half of the fall of the pressure over the wet part; `ease`, the diagonal of σ⁻¹/d.
 */
export type HalfCell = Formula<
  "colour" | "stiffness" | "push" | "inlet" | "inletPush" | "concentration" | "velocity" | "slope" | "ease"
>;

export function createHalfCell({ arena, physics }: Domain): HalfCell {
  return formula(arena, { colour: 1, stiffness: 9, push: 3, inlet: 3, inletPush: 1, concentration: 1 }, (given) => {
    const { drag, acceleration, porosity } = coefficients(physics, given.concentration[0]);
    const [push, inlet] = [given.push, given.inlet].map((components) => Vector.of((axis) => components[axis]));
    const [colour] = given.colour;
    const advance = given.inletPush[0]
      .times(inlet.dot(drag.solve(inlet)))
      .times(2)
      .over(porosity);
    const depth = colour.plus(colour.times(colour).plus(advance).sqrt()).over(2).atLeast(SHALLOWEST);
    const matrix = new Symmetric((a, b) =>
      drag
        .at(a, b)
        .times(depth)
        .plus(given.stiffness[3 * a + b]),
    );
    const velocity = matrix.solve(push.plus(acceleration.times(depth)));
    const resisted = Vector.of((a) => velocity.dot(Vector.of((b) => drag.at(a, b))));
    return {
      velocity: velocity.components,
      slope: resisted.minus(acceleration).times(depth.over(2)).components,
      ease: AXES.map((a) =>
        drag
          .solve(Vector.of((b) => Number(a === b)))
          .at(a)
          .over(depth),
      ),
    };
  });
}
