/**
 * The wet part of a front cell, of depth d, as a block of Darcy flow between its wet links and the gas:
 *
 *     (dσ + Σ 6wᵢzᵢ eᵢeᵢᵀ) V = Σ 6wᵢ eᵢAᵢ + d g
 *
 * Aᵢ is the pressure that link i brings above that of the gas, eᵢ its direction, and zᵢ = 1 if it comes from liquid, which
 * gives way as it is drawn on, or 0 from a reservoir. There the flux at d = 0 has no bound, so d is taken half-way through
 * the step, by the square-root law: d ← ½[d + √(d² + 2A m·σ⁻¹m/ε)], with m = Σ 6wᵢeᵢ over the reservoir's links.
 */

import { type Expr, greatest, overLinks, Symmetric, Vector } from "../../kernel/index.js";
import type { Coefficients } from "../../model.js";

const SHALLOWEST = 1e-3;

/** For each link: 6w, or 0 if it is dry; A; z; and e. */
export type WetLink = Record<"share" | "brings" | "yields", Expr> & { readonly direction: Vector };
/** `slope` is d(σV − g)/2, half of the fall of the pressure over the wet part; `ease` is the diagonal of σ⁻¹/d. */
type HalfCell = Record<"velocity" | "slope" | "ease", Vector>;

export function halfCell(colour: Expr, { share, brings, yields, direction }: WetLink, local: Coefficients): HalfCell {
  const [{ drag, acceleration, porosity }, weighted] = [local, direction.times(share)];
  const [inlet, push] = [direction.map((e) => overLinks(yields.choose(0, e))), greatest(yields.choose(0, brings))];
  const advance = inlet.dot(drag.solve(inlet)).times(push.atLeast(0).times(2).over(porosity));
  const depth = colour.plus(colour.times(colour).plus(advance).sqrt()).over(2).atLeast(SHALLOWEST);
  const stiffness = new Symmetric((a, b) => overLinks(yields.choose(weighted.at(a).times(direction.at(b)))));
  const driving = weighted.times(brings).map(overLinks).plus(acceleration.times(depth));
  const velocity = drag.times(depth).plus(stiffness).solve(driving);
  const ease = Vector.of((a) => drag.solve(Vector.of((b) => Number(a === b))).at(a)).over(depth);
  return { velocity, slope: drag.on(velocity).minus(acceleration).times(depth.over(2)), ease };
}
