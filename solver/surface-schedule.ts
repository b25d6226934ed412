/** The stages of a free surface, in order, and what a sample shows of it. */

import { reals } from "./kernel/arena.js";
import { byLayer, type Stage } from "./kernel/slabs.js";
import { densityAt } from "./problem.js";
import type { Formulas } from "./stages/collide/formulas.js";
import { SAMPLED_VELOCITY } from "./stages/collide/moments.js";
import type { Faces } from "./stages/faces.js";
import { createMassExchange } from "./stages/mass.js";
import { createRecruiting, resolveConflicts } from "./stages/reclassify/convert.js";
import { createRedistribution, liquidStock } from "./stages/reclassify/redistribute.js";
import type { SoluteSurface } from "./stages/solute/surface.js";
import { createCurvature } from "./stages/tension/curvature.js";
import { createTensionStress } from "./stages/tension/stress.js";
import { GAS, LIQUID, type Surface } from "./state/surface.js";

/** One whole step, round the stage that collides the cells. */
export function surfaceStep(
  surface: Surface,
  formulas: Formulas,
  collide: Stage,
  faces?: Faces,
  solute?: SoluteSurface,
): Stage[] {
  const { tension } = surface.domain.physics;
  const stress = tension === "stress" ? createTensionStress(surface) : undefined;
  const curvature = tension === "curvature" ? createCurvature(surface) : undefined;
  const recruit = createRecruiting(surface, formulas);
  const { apportion, settle } = createRedistribution(surface, [liquidStock(surface), ...(solute ? [solute] : [])]);
  const exchangeMass = createMassExchange(
    surface,
    formulas,
    curvature ? (cell) => densityAt(curvature.pressure(cell)) : () => 0,
  );

  return [
    {
      name: "collide",
      shares: [...collide.shares, "fate", "converting", "convertingEnd", "surfaceConcentration"],
      run(first, last, time) {
        collide.run(first, last, time);
        for (let layer = first; stress && layer < last; layer++) stress(layer, time);
        resolveConflicts(surface, first, last);
      },
    },
    byLayer("reclassify", ["f", "fate", "surfaceConcentration"], (layer, time) => {
      recruit(layer, time + 1);
      solute?.recruit(layer, time + 1);
    }),
    byLayer(
      "reclassify",
      ["kind", "share", "boundary", "boundaryEnd", "strayMass", "receivers", "wet", "soluteShare", "straySolute"],
      apportion,
    ),
    { name: "reclassify", shares: ["colour"], run: settle },
    ...(curvature?.stages ?? []),
    byLayer("mass", ["fate", "surfaceFlow", "anchored", "h"], (layer, time) => {
      faces?.apply(layer);
      exchangeMass(layer, time + 1);
      solute?.exchange(layer, time + 1);
    }),
  ];
}

/** Completes a sample that the kernel has taken: the fill, and zeros for the gas, of which the kernel knows nothing. */
export function createSurfaceSample(
  surface: Surface,
  solute?: SoluteSurface,
): (first: number, last: number, kept: number) => void {
  const { arena, layerStart } = surface.domain;
  const [fill, excessDensity] = ["fill", "excessDensity"].map((name) => reals(arena, name));
  const velocity = SAMPLED_VELOCITY.map((name) => reals(arena, name));
  const [concentration, soluteMass] = solute ? ["concentration", "soluteMass"].map((name) => reals(arena, name)) : [];
  const { kind, recruits, flow } = surface;
  return (first, last, kept) => {
    // A cell that has only just left the gas has no earlier velocity to be averaged with.
    for (let layer = first; kept > 0 && layer < last; layer++) {
      for (let k = recruits.start[layer]; k < recruits.end[layer]; k++) {
        const cell = recruits.cells[k];
        if (fill[cell] === 0) for (let a = 0; a < 3; a++) velocity[a][cell] = flow[4 * cell + 1 + a];
      }
    }
    for (let cell = layerStart[first]; cell < layerStart[last]; cell++) {
      fill[cell] = surface.fill(cell);
      if (kind[cell] === GAS) excessDensity[cell] = velocity[0][cell] = velocity[1][cell] = velocity[2][cell] = 0;
      if (!solute || kind[cell] === LIQUID) continue;
      concentration[cell] = kind[cell] === GAS ? 0 : solute.next[cell];
      soluteMass[cell] = kind[cell] === GAS ? 0 : solute.held[cell];
    }
  };
}
