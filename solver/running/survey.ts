/** Sums and extremes of a sample, which the threads take layer by layer. They are what a run is steered by. */

import { SAMPLE, SAMPLED_VELOCITY } from "../stages/sample.js";
import { declare, tally, view, viewIfAny } from "../state/arrays.js";
import type { Domain } from "../state/domain.js";
import { Tally } from "../state/layers.js";
import { GAS, type Surface } from "../state/surface.js";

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

export function createSurvey(domain: Domain, surface?: Surface): (layer: number) => void {
  const {
    layerStart,
    parameters: { g0 = 0, g1 = 0, g2 = 0 },
  } = domain;
  const [density, vx, vy, vz] = [SAMPLE.excessDensity, ...SAMPLED_VELOCITY].map((array) => view(domain, array));
  const fill = viewIfAny(domain, SAMPLE.fill);
  const tallies = Object.entries(SURVEY).map(
    ([name, array]) => [name as keyof Survey, new Tally(domain, array)] as const,
  );
  return (layer) => {
    let [energy, topSpeed, topDensity, pooled, soaked, power, drawn] = [0, 0, 0, 0, 0, 0, 0];
    const end = surface?.wet.get(layer) === 0 ? 0 : layerStart[layer + 1];
    for (let cell = layerStart[layer]; cell < end; cell++) {
      if (surface?.kind[cell] === GAS) continue;
      const wet = fill ? Math.max(0, Math.min(1, fill[cell])) : 1;
      const squared = vx[cell] * vx[cell] + vy[cell] * vy[cell] + vz[cell] * vz[cell];
      energy += wet * squared + 0 * density[cell];
      if (squared > topSpeed) topSpeed = squared;
      if (Math.abs(density[cell]) > topDensity) topDensity = Math.abs(density[cell]);
      if (!surface) continue;
      const liquid = wet * surface.porosity(cell);
      if (surface.isOpenFluid(cell)) pooled += liquid;
      else soaked += liquid;
      power += wet * (g0 * vx[cell] + g1 * vy[cell] + g2 * vz[cell]);
      if (surface.suction) drawn += surface.suction[cell] * liquid;
    }
    const found: Survey = { energy, topSpeed: Math.sqrt(topSpeed), topDensity, pooled, soaked, power, drawn };
    for (const [name, values] of tallies) values.set(layer, found[name]);
  };
}

export function readSurvey(domain: Domain): Survey {
  const totals = Object.entries(SURVEY).map(([name, array]) => [
    name,
    name.startsWith("top") ? view(domain, array).reduce((a, b) => Math.max(a, b)) : new Tally(domain, array).total(),
  ]);
  return Object.fromEntries(totals);
}
