/** The fields that are reported. Stepping alone never brings their arrays into memory. */

import { type Expr, load, parameter } from "../kernel/expression.js";
import { type Program, type Store, trace } from "../kernel/program.js";
import { AXES, Q } from "../lattice.js";
import { capacity, coefficients, type Physics } from "../model.js";
import { type Declared, declare, field, view } from "../state/arrays.js";
import { CORE } from "../state/domain.js";
import { GAS, LIQUID, type Surface } from "../state/surface.js";
import { moments, populations, total } from "./collide/moments.js";
import { JUDGEMENT } from "./reclassify/judge.js";
import { concentrationOf, SOLUTE } from "./solute/index.js";
import type { SoluteSurface } from "./solute/surface.js";
import { cellOf } from "./stream/index.js";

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
 * steps: stiff drag leaves a mode of period two that barely decays. `slowing` is what hardening has done since the step before.
 */
export function sampleProgram(physics: Physics): Program {
  const [f, h] = [populations(CORE.f), populations(SOLUTE.h)];
  const concentration = concentrationOf(physics, f, h);
  const { excessDensity, velocity } = moments(f, coefficients(physics, concentration));
  const kept = parameter("kept");
  const blended = (array: Declared, now: Expr): Expr =>
    load(array.name)
      .times(kept.times(parameter("slowing")))
      .plus(now.times(kept.negated().plus(1)));
  return trace([
    storeIn(SAMPLE.excessDensity, excessDensity),
    ...SAMPLED_VELOCITY.map((array, axis) =>
      storeIn(array, blended(array, velocity.components[axis].times(parameter("velocityUnit")))),
    ),
    ...(physics.solute ? [storeIn(SAMPLE.concentration, concentration), storeIn(SAMPLE.soluteMass, total(h))] : []),
  ]);
}

/**
 * Completes a layer of a sample that the kernel has taken: the fill, and zeros for the gas, of which the kernel knows
 * nothing. A front cell that is less than empty is shown as empty, and its debt in the wet cells beside it.
 */
export function createSurfaceSample(
  surface: Surface,
  solute?: SoluteSurface,
): (layer: number, kept: number, velocityUnit: number) => void {
  const { domain, links, kind, colour, boundary, recruits, flow, wet, around } = surface;
  const { layerStart } = domain;
  const [fill, excessDensity, debt] = [
    view(domain, SAMPLE.fill),
    view(domain, SAMPLE.excessDensity),
    view(domain, JUDGEMENT.debt),
  ];
  const [vx, vy, vz] = SAMPLED_VELOCITY.map((array) => view(domain, array));
  const [concentration, soluteMass] = solute
    ? [SAMPLE.concentration, SAMPLE.soluteMass].map((array) => view(domain, array))
    : [];
  const everything = sampledArrays(domain.physics).map((array) => view(domain, array));

  function showDebt(debtor: number, layer: number): void {
    for (let i = 1; i < Q; i++) {
      const cell = cellOf(links[debtor * Q + i]);
      if (cell === debtor || !boundary.holds(layer, cell) || !(colour[cell] > 0.5)) continue;
      fill[cell] -=
        (debt[debtor] * colour[cell]) / capacity(domain.physics.model, excessDensity[cell], surface.porosity(cell));
    }
  }

  return (layer, kept, velocityUnit) => {
    if (wet.get(layer) === 0) {
      for (const values of everything) values.fill(0, layerStart[layer], layerStart[layer + 1]);
      return;
    }
    // A cell that has only just left the gas has no earlier velocity to be averaged with.
    for (let k = recruits.start[layer]; kept > 0 && k < recruits.end[layer]; k++) {
      const cell = recruits.cells[k];
      if (fill[cell] === 0)
        [vx[cell], vy[cell], vz[cell]] = AXES.map((axis) => flow.velocity(cell, axis) * velocityUnit);
    }
    for (let cell = layerStart[layer]; cell < layerStart[layer + 1]; cell++) {
      if (kind[cell] === GAS) fill[cell] = excessDensity[cell] = vx[cell] = vy[cell] = vz[cell] = 0;
      else fill[cell] = kind[cell] === LIQUID ? 1 : debt[cell] > 0 ? 0 : surface.fill(cell);
      if (!solute || kind[cell] === LIQUID) continue;
      concentration[cell] = kind[cell] === GAS ? 0 : solute.next[cell];
      soluteMass[cell] = kind[cell] === GAS ? 0 : solute.held[cell];
    }
    for (const near of domain.physics.fronts ? around[layer] : [])
      for (let k = boundary.start[near]; k < boundary.end[near]; k++)
        if (debt[boundary.cells[k]] > 0) showDebt(boundary.cells[k], layer);
  };
}
