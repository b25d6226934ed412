/**
 * A front in a tight medium. Drag fixes only the mean flux of two opposite links, so the rules of mass.ts would let a cell
 * fill at V ≈ 0 whatever its K, and would put the gas half a cell ahead. A front cell is instead a Darcy half-cell
 * (half-cell.ts), which draws on its wet links (draw.ts), and then gets the populations of that state.
 */

import { Vector } from "../../kernel/algebra.js";
import { type Expr, sum } from "../../kernel/expression.js";
import type { Store } from "../../kernel/program.js";
import { eachLayer, type Stage } from "../../kernel/slabs.js";
import { AXES, VELOCITIES } from "../../lattice.js";
import { coefficients } from "../../model.js";
import { CORE, type Domain } from "../../state/domain.js";
import { SURFACE, type Surface } from "../../state/surface.js";
import { equilibriumPopulations, weight } from "../collide/equilibrium.js";
import { total } from "../collide/moments.js";
import type { Formulas } from "../formulas.js";
import { isFrontAt, isLiquidAt, linkWeight } from "../mass.js";
import { SOLUTE_SURFACE, type SoluteSurface } from "../solute/surface.js";
import { fieldAt, flowAt, incoming, isLinked, overList, signAcross, vectorOf } from "../stream/gather.js";
import { createDrawing } from "./draw.js";
import { FRONT } from "./half-cell.js";

/** Between two front cells: the smaller of their velocities along the link, if they agree, through its wet share. */
function slide(i: number, velocity: Vector): Expr {
  const own = velocity.dot(Vector.from(VELOCITIES[i]));
  const other = vectorOf(flowAt(SURFACE.surfaceFlow, [i]).velocity);
  // Across a mirror the other cell sends along another direction, which the link's code tells.
  const theirs = sum(
    AXES.filter((axis) => VELOCITIES[i][axis] !== 0).map((axis) => other.at(axis).times(signAcross(i, axis))),
  );
  const least = own.atMost(theirs).atLeast(0).plus(own.atLeast(theirs).atMost(0));
  return isLinked(i)
    .choose(isFrontAt(i), 0)
    .choose(linkWeight(i).times(least).times(weight(i).times(6)), 0);
}

function completion({ physics }: Domain): Store[] {
  const [flow, mass, held] = [flowAt(SURFACE.surfaceFlow), fieldAt(SURFACE.mass), fieldAt(SOLUTE_SURFACE.solute)];
  const [velocity, slope] = [
    vectorOf(flow.velocity),
    vectorOf(AXES.map((axis) => fieldAt(FRONT.frontSlope, [], axis))),
  ];
  const feq = equilibriumPopulations({ excessDensity: flow.density.value, velocity }, coefficients(physics));
  const f = VELOCITIES.map((c, i) => {
    const own = feq[i].plus(slope.dot(Vector.from(c)).times(weight(i).times(3)));
    return i === 0 ? own : isLiquidAt(i).choose(incoming(CORE.f, i).value, own);
  });
  const gains = VELOCITIES.slice(1).map((_, k) => slide(k + 1, velocity));
  const upwind = (gained: Expr, k: number): Expr =>
    gained.times(
      gained
        .below(0)
        .choose(
          fieldAt(SOLUTE_SURFACE.nextConcentration).value,
          fieldAt(SOLUTE_SURFACE.nextConcentration, [k + 1]).value,
        ),
    );
  return [
    ...f.map((population, i) => incoming(CORE.f, i).store(population)),
    flow.density.store(total(f)),
    mass.store(mass.value.plus(sum(gains))),
    ...(physics.solute ? [held.store(held.value.plus(sum(gains.map(upwind))))] : []),
  ];
}

/** A seam must lie between the two. Both work on the populations of the next step. */
export function createFront(
  surface: Surface,
  formulas: Formulas,
  solute?: SoluteSurface,
): Partial<Record<"draw" | "complete", Stage["run"]>> | undefined {
  const { domain } = surface;
  return (
    formulas.halfCell && {
      draw: eachLayer(createDrawing(surface, formulas, formulas.halfCell, solute), 1),
      complete: overList(domain, SURFACE.boundary, completion(domain), { ahead: 1, fronts: true }),
    }
  );
}
