/** Sums and extremes of a sample, which the threads take layer by layer. They are what a run is steered by. */

import { all, any, type Expr, lift, not, type Store, Vector, type Work } from "../kernel/index.js";
import { GRAVITY } from "../model.js";
import { SAMPLE, SAMPLED_VELOCITY } from "../stages/sample.js";
import { type Domain, declare, EVERY_CELL, SURFACE, type Tracer, tallied, tally, views } from "../state/index.js";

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
  const [{ here }, hasSurface] = [tracer, lift(tracer.here.physics.freeSurface)];
  const [density, velocity] = [here.get(SAMPLE.excessDensity), Vector.of((axis) => here.get(SAMPLED_VELOCITY[axis]))];
  const wet = hasSurface.choose(here.get(SAMPLE.fill).atMost(1).atLeast(0), 1);
  const liquid = wet.times(here.porosity);
  const raise = (top: typeof SURVEY.energy, value: Expr): Store =>
    tallied(top).set(value, value.above(tallied(top).value));
  const cleared = Object.values(SURVEY).map((total) => tallied(total).set(0));
  return tracer.over(cleared, any(not(hasSurface), tallied(SURFACE.wet).value), EVERY_CELL, not(here.isGas), [
    tallied(SURVEY.energy).add(wet.times(velocity.squared).plus(density.minus(density))),
    raise(SURVEY.topSpeed, velocity.squared),
    raise(SURVEY.topDensity, density.atLeast(density.negated())),
    tallied(SURVEY.pooled).add(liquid, all(hasSurface, here.isOpenFluid)),
    tallied(SURVEY.soaked).add(liquid, all(hasSurface, not(here.isOpenFluid))),
    tallied(SURVEY.power).add(wet.times(velocity.dot(GRAVITY)), hasSurface),
    tallied(SURVEY.drawn).add(here.suction.times(liquid), hasSurface),
  ]);
}

export function readSurvey(domain: Domain): Survey {
  const merge = (name: string) => (a: number, b: number) => (name.startsWith("top") ? Math.max(a, b) : a + b);
  const totals = Object.entries(views(domain, SURVEY)).map(([name, values]) => [name, values.reduce(merge(name))]);
  const survey: Survey = Object.fromEntries(totals);
  return { ...survey, topSpeed: Math.sqrt(survey.topSpeed) };
}
