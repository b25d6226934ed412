/** The fields that are reported. Stepping alone never brings their arrays into memory. */

import { any, type Expr, inTurn, load, not, parameter, type Store, sum, type Work } from "../kernel/index.js";
import { type Program, trace } from "../kernel/program.js";
import { coefficients, type Physics } from "../model.js";
import { CORE, cellAt, type Declared, declare, field, LAYER, placeIn, SURFACE, table } from "../state/index.js";
import { cellsOf, EVERY_CELL, reachedFrom, SOURCE, type Tracer, tallied } from "../state/tracer.js";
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
/** Whether a layer was dry at the last sample, and so has its zeros already. */
export const SAMPLING = declare({ isBlank: table("u8", ({ layers }) => layers) });
export const SAMPLED_VELOCITY: readonly Declared<"real">[] = [SAMPLE.vx, SAMPLE.vy, SAMPLE.vz];

export function sampledArrays({ freeSurface, solute }: Physics): Declared[] {
  const { excessDensity, fill, concentration, soluteMass } = SAMPLE;
  const optional = [...(freeSurface ? [fill] : []), ...(solute ? [concentration, soluteMass] : [])];
  return [excessDensity, ...SAMPLED_VELOCITY, ...optional];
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
  const [kept, now] = [parameter("kept"), velocity.times(parameter("velocityUnit")).components];
  const blended = ({ name }: Declared, axis: number): Expr =>
    sum([load(name).times(kept.times(parameter("slowing"))), now[axis].times(kept.negated().plus(1))]);
  return trace([
    storeIn(SAMPLE.excessDensity, excessDensity),
    ...SAMPLED_VELOCITY.map((array, axis) => storeIn(array, blended(array, axis))),
    ...(physics.solute ? [storeIn(SAMPLE.concentration, concentration), storeIn(SAMPLE.soluteMass, total(h))] : []),
  ]);
}

/** A cell that has only just left the gas has no earlier velocity to be averaged with. */
export function createRecruitSample(tracer: Tracer): Work {
  const [{ here }, velocity] = [tracer, tracer.here.flow.velocity.times(parameter("velocityUnit")).components];
  const stores = SAMPLED_VELOCITY.map((array, axis) => here.at(array).set(velocity[axis]));
  return tracer.over(...cellsOf(SURFACE.recruits), not(here.get(SAMPLE.fill)), stores);
}

/**
 * Completes a sample that the kernel has taken: the fill, and zeros for the gas, of which the kernel knows nothing.
 * A front cell that is less than empty is shown as empty, and its debt in the wet cells beside it.
 */
export function createSurfaceSample(tracer: Tracer): Work {
  const [{ here }, debtor] = [tracer, cellAt(tracer.domain, SOURCE)];
  const [{ physics, isGas, isInterface }, isWet] = [here, tallied(SURFACE.wet).value];
  const zeros = sampledArrays(physics).map((array) => here.at(array).set(0, isGas));
  const fill = here.isLiquid.choose(1, here.get(JUDGEMENT.debt).above(0).choose(0, here.fill));
  const solute = [
    here.at(SAMPLE.concentration).set(here.get(SOLUTE_SURFACE.nextConcentration), isInterface),
    here.at(SAMPLE.soluteMass).set(here.get(SOLUTE_SURFACE.solute), isInterface),
  ];
  const isBlank = placeIn(SAMPLING.isBlank, LAYER);
  const stores = [...zeros, here.at(SAMPLE.fill).set(fill, not(isGas)), ...(physics.solute ? solute : [])];
  const complete = tracer.over(any(isWet, not(isBlank.value)), [isBlank.set(not(isWet))], EVERY_CELL, stores);
  const [debt, capacity] = [debtor.get(JUDGEMENT.debt), here.capacityAt(here.get(SAMPLE.excessDensity))];
  const owed = here.at(SAMPLE.fill).add(debt.times(here.colour).dividedBy(capacity).negated());
  return inTurn(
    complete,
    physics.fronts && tracer.over(...reachedFrom(SURFACE.boundary, debt.above(0)), lends(here, debtor), [owed]),
  );
}
