import type { Fields } from "../fields.js";
import { gather } from "../kernel/ranks.js";
import { SOUND_SPEED, type Triple, triple } from "../lattice.js";

export interface Divergence {
  /** The step at which it was noticed. */
  readonly step: number;
  readonly cell: Triple;
  readonly message: string;
}

function speedOf({ sample: { vx, vy, vz } }: Fields, cell: number): number {
  return Math.sqrt(vx[cell] * vx[cell] + vy[cell] * vy[cell] + vz[cell] * vz[cell]);
}

function isSound(fields: Fields, cell: number): boolean {
  return speedOf(fields, cell) < SOUND_SPEED && Math.abs(fields.sample.excessDensity[cell]) < 1;
}

/** Counts the cells that are past the limits of the scheme, and those that are getting near. */
export function survey(fields: Fields): { unsound: number; fast: number } {
  const { layerStart, first, last, ranks } = fields.grid;
  let [unsound, fast] = [0, 0];
  for (let cell = layerStart[first]; cell < layerStart[last]; cell++) {
    if (!isSound(fields, cell)) unsound++;
    else if (speedOf(fields, cell) > 0.2) fast++;
  }
  return gather(ranks, { unsound, fast }).reduce((a, b) => ({ unsound: a.unsound + b.unsound, fast: a.fast + b.fast }));
}

function likelyCause(viscosity: number, speed: number): string {
  const driving = "the acceleration, the pressure difference or the face velocity";
  if (viscosity < 0.01 && !(speed > 0.2)) {
    const tau = (3 * viscosity + 0.5).toPrecision(5);
    return `too little viscosity for this flow (τ = ${tau}). Raise the viscosity, refine the grid, or lower ${driving}`;
  }
  return `driving too strong for the lattice, where speeds must stay well below the sound speed of 0.577. Lower ${driving}`;
}

/** Names the worst cell. Where values are no longer numbers, that is the one of them that was fastest before. */
export function diagnose(fields: Fields, lastGood: Fields, viscosity: number): Divergence {
  let worst = { cell: 0, centre: triple(() => 0), badness: -1 };
  fields.grid.forEachCell((cell, centre) => {
    if (isSound(fields, cell)) return;
    const excess = speedOf(fields, cell) + Math.abs(fields.sample.excessDensity[cell]);
    const badness = excess < 1e30 ? excess : 1e30 * (1 + speedOf(lastGood, cell));
    if (badness > worst.badness) worst = { cell, centre, badness };
  });
  const [speed, density] = [speedOf(fields, worst.cell), 1 + fields.sample.excessDensity[worst.cell]];
  const symptom = Number.isFinite(speed + density)
    ? `lattice speed ${speed.toPrecision(3)} and density ${density.toPrecision(3)}`
    : "values that are no longer finite";
  const cell = triple((axis) => Math.floor(worst.centre[axis]));
  const cause = likelyCause(viscosity, speedOf(lastGood, worst.cell));
  const message = `The run went unstable by step ${fields.step}: cell (${cell.join(", ")}) has ${symptom}. Likely cause: ${cause}.`;
  const [{ divergence }] = gather(fields.grid.ranks, {
    badness: worst.badness,
    divergence: { step: fields.step, cell, message },
  }).sort((a, b) => b.badness - a.badness);
  return divergence;
}
