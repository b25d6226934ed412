/** Sums and extremes of a sample, which the threads take layer by layer. They are what a run is steered by. */

import { Vector } from "../kernel/algebra.js";
import { type Expr, lift, parameter } from "../kernel/expression.js";
import type { Work } from "../kernel/slabs.js";
import { SAMPLE, SAMPLED_VELOCITY } from "../stages/sample.js";
import { declare, tally, views } from "../state/arrays.js";
import type { Domain } from "../state/domain.js";
import { GAS } from "../state/surface.js";
import { type Tracer, tallied, wetLayers } from "../state/tracer.js";

export const SURVEY = declare({
  /** Σ fill V², and the greatest V² and |ρ − 1|. What is not a number shows in the first. */
  energy: tally,
  topSpeed: tally,
  topDensity: tally,
  /** The liquid in open fluid and in media, as volumes. */
  pooled: tally,
  soaked: tally,
  /** The power of a uniform acceleration, and the work that suction has done to fill the cells. */
  power: tally,
  drawn: tally,
});

/** Velocities are in the problem's units. */
export type Survey = Record<keyof typeof SURVEY, number>;

export function createSurvey(tracer: Tracer): Work {
  const { here, domain } = tracer;
  const [density, velocity] = [here.get(SAMPLE.excessDensity), Vector.of((axis) => here.get(SAMPLED_VELOCITY[axis]))];
  const hasSurface = lift(Number(domain.physics.freeSurface));
  const wet = hasSurface.choose(here.get(SAMPLE.fill).atMost(1).atLeast(0), 1);
  const [liquid, squared] = [wet.times(here.porosity), velocity.dot(velocity)];
  const greatest = (top: typeof SURVEY.topSpeed, value: Expr) =>
    tallied(top).set(value, value.above(tallied(top).value));
  const cleared = { stores: Object.values(SURVEY).map((total) => tallied(total).set(0)) };
  return tracer.over(
    [cleared, ...wetLayers(domain), { only: here.is(GAS).not() }],
    [
      tallied(SURVEY.energy).add(wet.times(squared).plus(density.minus(density))),
      greatest(SURVEY.topSpeed, squared),
      greatest(SURVEY.topDensity, density.atLeast(density.negated())),
      tallied(SURVEY.pooled).add(liquid, hasSurface.and(here.isOpenFluid)),
      tallied(SURVEY.soaked).add(liquid, hasSurface.and(here.isOpenFluid.not())),
      tallied(SURVEY.power).add(wet.times(velocity.dot(Vector.of((axis) => parameter(`g${axis}`)))), hasSurface),
      tallied(SURVEY.drawn).add(here.suction.times(liquid), hasSurface),
    ],
  );
}

export function readSurvey(domain: Domain): Survey {
  const totals = Object.entries(views(domain, SURVEY)).map(([name, values]) => [
    name,
    values.reduce((a, b) => (name.startsWith("top") ? Math.max(a, b) : a + b)),
  ]);
  const survey: Survey = Object.fromEntries(totals);
  return { ...survey, topSpeed: Math.sqrt(survey.topSpeed) };
}
