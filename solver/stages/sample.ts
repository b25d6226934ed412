/** The fields that are reported. Stepping alone never brings their arrays into memory. */

import { type Expr, load, parameter } from "../kernel/expression.js";
import type { Program, Store } from "../kernel/program.js";
import { trace } from "../kernel/program.js";
import type { Physics } from "../model.js";
import { coefficients } from "../model.js";
import type { Declared } from "../state/arrays.js";
import { declare, field, view } from "../state/arrays.js";
import { CORE } from "../state/domain.js";
import { GAS, LIQUID, type Surface } from "../state/surface.js";
import { moments, populations, total } from "./collide/moments.js";
import { concentrationOf, SOLUTE } from "./solute/index.js";
import type { SoluteSurface } from "./solute/surface.js";

export const SAMPLE = declare({
  excessDensity: field("real"),
  vx: field("real"),
  vy: field("real"),
  vz: field("real"),
  fill: field("f64"),
  concentration: field("real"),
  soluteMass: field("real"),
});
export const SAMPLED_VELOCITY: readonly Declared<"real">[] = [SAMPLE.vx, SAMPLE.vy, SAMPLE.vz];

export function sampledArrays({ freeSurface, solute }: Physics): Declared[] {
  const { excessDensity, fill, concentration, soluteMass } = SAMPLE;
  return [
    excessDensity,
    ...SAMPLED_VELOCITY,
    ...(freeSurface ? [fill] : []),
    ...(solute ? [concentration, soluteMass] : []),
  ];
}

const storeIn = ({ name }: Declared, value: Expr): Store => ({ array: name, direction: 0, value });

/**
 * The velocity is blended with the one already there by the weight `kept`, which gives the mean of two successive
 * steps: stiff drag leaves a mode of period two that barely decays.
 */
export function sampleProgram(physics: Physics): Program {
  const [f, h] = [populations(CORE.f), populations(SOLUTE.h)];
  const concentration = concentrationOf(physics, f, h);
  const { excessDensity, velocity } = moments(f, coefficients(physics, concentration));
  const kept = parameter("kept");
  const blended = (array: Declared, now: Expr): Expr =>
    load(array.name)
      .times(kept)
      .plus(now.times(kept.negated().plus(1)));
  return trace([
    storeIn(SAMPLE.excessDensity, excessDensity),
    ...SAMPLED_VELOCITY.map((array, axis) => storeIn(array, blended(array, velocity.components[axis]))),
    ...(physics.solute ? [storeIn(SAMPLE.concentration, concentration), storeIn(SAMPLE.soluteMass, total(h))] : []),
  ]);
}

/** Completes a sample that the kernel has taken: the fill, and zeros for the gas, of which the kernel knows nothing. */
export function createSurfaceSample(
  surface: Surface,
  solute?: SoluteSurface,
): (first: number, last: number, kept: number) => void {
  const { domain, kind, recruits, flow } = surface;
  const { layerStart } = domain;
  const [fill, excessDensity] = [view(domain, SAMPLE.fill), view(domain, SAMPLE.excessDensity)];
  const velocity = SAMPLED_VELOCITY.map((array) => view(domain, array));
  const [concentration, soluteMass] = solute
    ? [SAMPLE.concentration, SAMPLE.soluteMass].map((array) => view(domain, array))
    : [];
  return (first, last, kept) => {
    // A cell that has only just left the gas has no earlier velocity to be averaged with.
    for (let layer = first; kept > 0 && layer < last; layer++) {
      for (let k = recruits.start[layer]; k < recruits.end[layer]; k++) {
        const cell = recruits.cells[k];
        if (fill[cell] === 0) for (let a = 0; a < 3; a++) velocity[a][cell] = flow.velocity(cell, a);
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
