/** The fields that are reported. Stepping alone never brings their arrays into memory. */

import { type Expr, load, parameter, type Store } from "../kernel/expression.js";
import { type Program, trace } from "../kernel/program.js";
import { eachLayer, inTurn, type Work } from "../kernel/slabs.js";
import { coefficients, type Physics } from "../model.js";
import { type Declared, declare, field, view } from "../state/arrays.js";
import { Cell } from "../state/cell.js";
import { CORE } from "../state/domain.js";
import { Tally } from "../state/layers.js";
import { GAS, INTERFACE, LIQUID, SURFACE } from "../state/surface.js";
import { cellsOf, reachedFrom, SOURCE, type Tracer, wetLayers } from "../state/tracer.js";
import { moments, populations, total } from "./collide/moments.js";
import { JUDGEMENT, lends } from "./reclassify/judge.js";
import { concentrationOf, SOLUTE } from "./solute/index.js";
import { SOLUTE_SURFACE } from "./solute/surface.js";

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

/** A cell that has only just left the gas has no earlier velocity to be averaged with. */
export function createRecruitSample(tracer: Tracer): Work {
  const { here } = tracer;
  const velocity = here.flow.velocity.times(parameter("velocityUnit")).components;
  const cells = [...cellsOf(SURFACE.recruits), { only: here.get(SAMPLE.fill).not() }];
  return tracer.over(
    cells,
    SAMPLED_VELOCITY.map((array, axis) => here.at(array).set(velocity[axis])),
  );
}

/**
 * Completes a sample that the kernel has taken: the fill, and zeros for the gas, of which the kernel knows nothing.
 * A front cell that is less than empty is shown as empty, and its debt in the wet cells beside it.
 */
export function createSurfaceSample(tracer: Tracer): Work {
  const { here, domain } = tracer;
  const [{ layerStart, physics }, wet, debtor] = [domain, new Tally(domain, SURFACE.wet), new Cell(domain, SOURCE)];
  const arrays = sampledArrays(physics);
  const everything = arrays.map((array) => view(domain, array));
  const dry = eachLayer((layer) => {
    if (wet.get(layer) === 0) for (const values of everything) values.fill(0, layerStart[layer], layerStart[layer + 1]);
  });
  const [isGas, isInterface, debt] = [here.is(GAS), here.is(INTERFACE), debtor.get(JUDGEMENT.debt)];
  const solute = [
    [SAMPLE.concentration, SOLUTE_SURFACE.nextConcentration],
    [SAMPLE.soluteMass, SOLUTE_SURFACE.solute],
  ];
  const complete = tracer.over(wetLayers(domain), [
    ...arrays.map((array) => here.at(array).set(0, isGas)),
    here
      .at(SAMPLE.fill)
      .set(here.is(LIQUID).choose(1, here.get(JUDGEMENT.debt).above(0).choose(0, here.fill())), isGas.not()),
    ...(physics.solute ? solute : []).map(([array, source]) => here.at(array).set(here.get(source), isInterface)),
  ]);
  const owed = debt.times(here.colour).dividedBy(here.capacity(here.get(SAMPLE.excessDensity)));
  const lenders = [...reachedFrom(SURFACE.boundary, debt.above(0)), { only: lends(here, debtor) }];
  return inTurn(dry, complete, physics.fronts && tracer.over(lenders, [here.at(SAMPLE.fill).add(owed.negated())]));
}
