import type { Fields } from "../fields.js";
import { gather } from "../kernel/ranks.js";
import { SOUND_SPEED, type Triple, triple } from "../lattice.js";
import type { Simulation } from "../simulation.js";
import type { Gear } from "../state/gear.js";
import type { Survey } from "./survey.js";
import { latticeSpeed } from "./watch.js";

export interface Divergence {
  /** The step at which it was noticed. */
  readonly step: number;
  readonly cell: Triple;
  readonly message: string;
}

function speedOf({ sample: { vx, vy, vz } }: Fields, cell: number): number {
  return Math.sqrt(vx[cell] * vx[cell] + vy[cell] * vy[cell] + vz[cell] * vz[cell]);
}

/** Whether the run is within the limits of the scheme. */
export function isSound(simulation: Simulation, survey: Survey): boolean {
  return Number.isFinite(survey.energy) && latticeSpeed(simulation, survey) < SOUND_SPEED && survey.topDensity < 1;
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
export function diagnose(fields: Fields, lastGood: Fields, { viscosity, length }: Gear): Divergence {
  let worst = { cell: 0, centre: triple(() => 0), badness: -1 };
  fields.grid.forEachCell((cell, centre) => {
    const excess = length * speedOf(fields, cell) + Math.abs(fields.sample.excessDensity[cell]);
    const badness = excess < 1e30 ? excess : 1e30 * (1 + speedOf(lastGood, cell));
    if (badness > worst.badness) worst = { cell, centre, badness };
  });
  const [speed, density] = [length * speedOf(fields, worst.cell), 1 + fields.sample.excessDensity[worst.cell]];
  const symptom = Number.isFinite(speed + density)
    ? `lattice speed ${speed.toPrecision(3)} and density ${density.toPrecision(3)}`
    : "values that are no longer finite";
  const cell = triple((axis) => Math.floor(worst.centre[axis]));
  const cause = likelyCause(viscosity, length * speedOf(lastGood, worst.cell));
  const message = `The run went unstable by step ${fields.step}: cell (${cell.join(", ")}) has ${symptom}. Likely cause: ${cause}.`;
  const [{ divergence }] = gather(fields.grid.ranks, {
    badness: worst.badness,
    divergence: { step: fields.step, cell, message },
  }).sort((a, b) => b.badness - a.badness);
  return divergence;
}
