/**
 * A free surface at rest keeps spurious currents and ripples that never die down, so its fields never stop changing. It
 * is judged by a few numbers instead: it is steady once they have kept within the tolerance for half of the run, and none
 * of them drifts on.
 */

import type { Fields } from "../fields.js";
import type { Parameters } from "../kernel/evaluate.js";
import { gather } from "../kernel/ranks.js";
import { dot } from "../lattice.js";
import type { Visit } from "../state/grid.js";
import type { Reading } from "./steadiness.js";
import type { Survey } from "./survey.js";

/** A drift that does not slow down is taken to go on for this many quarters of the run. */
const HORIZON = 100;
const LEAST_READINGS = 16;

/** The liquid's volume, the volume in media, its height, its six second moments, and the norm of its solute. */
export function shapeOf(fields: Fields, { soaked }: Survey, { g0 = 0, g1 = 0, g2 = 0 }: Parameters): number[] {
  const { grid, sample } = fields;
  const layers = Array.from({ length: grid.last - grid.first }, (_, k) => {
    const sums = new Array<number>(11).fill(0);
    const add: Visit = (cell, [x, y, z]) => {
      const [fill, concentration] = [fields.fill(cell), sample.concentration?.[cell] ?? 0];
      if (fill === 0) return;
      const terms = [1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z, concentration * concentration];
      for (let n = 0; n < terms.length; n++) sums[n] += fill * terms[n];
    };
    grid.forEachCell(add, grid.first + k, grid.first + k + 1);
    return sums;
  });
  const [volume, ...sums] = gather(grid.ranks, layers)
    .flat()
    .reduce((all, layer) => all.map((sum, n) => sum + layer[n]));
  const [x, y, z, xx, yy, zz, xy, xz, yz, solute] = sums.map((sum) => sum / (volume || 1));
  const height = dot([g0, g1, g2], [x, y, z]) / (Math.sqrt(dot([g0, g1, g2], [g0, g1, g2])) || 1);
  const spread = [xx - x * x, yy - y * y, zz - z * z, xy - x * y, xz - x * z, yz - y * z];
  return [volume, soaked, height, ...spread, Math.sqrt(solute)];
}

/** What a series may yet do, from its last half. */
function unrest(values: readonly number[]): number {
  const quarter = Math.floor(values.length / 4);
  const [last, third, second] = [1, 2, 3].map((back) =>
    values.slice(values.length - back * quarter, values.length - (back - 1) * quarter),
  );
  const mean = (some: number[]): number => some.reduce((a, b) => a + b) / quarter;
  const range = (some: number[]): number =>
    some.reduce((a, b) => Math.max(a, b)) - some.reduce((a, b) => Math.min(a, b));
  const drift = Math.abs(mean(last) - mean(third));
  const goesOn = drift > 0.5 * Math.abs(mean(third) - mean(second)) && drift > 0.5 * range(last);
  return Math.max(range([...third, ...last]), goesOn ? HORIZON * drift : 0);
}

/** The relative change that may still be to come. `capillarySpeed` is γ/ν, which spurious currents are a small part of. */
export function remainingUnrest(readings: readonly Reading[], capillarySpeed: number): number {
  const shapes = readings.flatMap(({ shape, speed }) => (shape ? [[...shape, speed]] : []));
  if (shapes.length < LEAST_READINGS) return Number.POSITIVE_INFINITY;
  const [volume, soaked, , xx, yy, zz, , , , solute] = shapes[shapes.length - 1];
  const spread = xx + yy + zz + 1 / 4;
  const speed = readings.reduce((most, reading) => Math.max(most, reading.speed), capillarySpeed * Math.sqrt(volume));
  const sizes = [volume, soaked, Math.sqrt(spread), ...new Array(6).fill(2 * spread), solute, speed];
  return Math.max(...sizes.map((size, n) => (size > 0 ? unrest(shapes.map((shape) => shape[n])) / size : 0)));
}
