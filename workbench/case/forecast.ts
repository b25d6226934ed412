/** How far a front will get, and how many steps a run will take, from the planes of its terrain. Good to a factor of about 3. */

import type { Problem } from "../../solver/problem.js";
import type { Stop } from "../../solver/running/watch.js";
import { exposure } from "../../solver/stages/harden.js";
import { feeds, openingsOf } from "../../solver/state/openings.js";
import { directionOfPenetration } from "./direction.js";
import { gravityOf, type LatticeNumbers, latticeNumbers, pressureSpan, routesOf } from "./lattice-numbers.js";
import type { Clock, SettlingClock } from "./settling-clock.js";
import { type Passability, passability, type Terrain } from "./terrain.js";

const NEVER = Number.POSITIVE_INFINITY;

/** The filling of one plane. */
interface Advance {
  readonly volume: number;
  readonly time: number;
  readonly plane: Passability;
  /** What drives it there. */
  readonly pressure: number;
}

/** The liquid's way in, plane by plane, on each side that it enters by. */
function advances(problem: Problem, terrain: Terrain): { atInlet: number; steps: Advance[] } {
  const { glueLine, viscosity, cells } = problem;
  const { axis, reversed } = directionOfPenetration(problem);
  const route = routesOf(problem, terrain).find((each) => each.axis === axis);
  const [lowest, highest] = pressureSpan(problem, terrain);
  const pressure = route?.pressure || highest - lowest;
  const all = terrain.planes[axis];
  const sides = glueLine
    ? [all.slice(0, glueLine.at).toReversed(), all.slice(glueLine.at)]
    : [reversed ? all.toReversed() : all];
  const inSeries = (planes: readonly Passability[]): number =>
    planes.reduce((sum, { conductance }) => sum + 1 / conductance, 0);
  const atInlet = route ? Math.max(0, route.resistance - inSeries(route.planes)) : 0;
  const isFed = openingsOf(problem).some((opening) =>
    feeds(opening, opening.pressure + terrain.suction[1], gravityOf(problem)),
  );
  const isDriven = pressure > 0 && (isFed || terrain.suction[1] > 0 || openingsOf(problem).length === 0);
  const steps = (isDriven ? sides : []).flatMap((side) => {
    let [resistance, time] = [atInlet, 0];
    return side.flatMap((given) => {
      const plane = passability(given, Math.max(...cells));
      if (!(plane.conductance > 0)) return [];
      const own = 1 / plane.conductance;
      time += given.dryPores / (route?.setFlow || pressure / (viscosity * (resistance + own / 2)));
      resistance += own;
      return given.dryPores > 0
        ? [
            {
              volume: given.dryPores,
              time,
              plane,
              pressure: viscosity * resistance * (route?.setFlow ?? 0) || pressure,
            },
          ]
        : [];
    });
  });
  return { atInlet, steps: steps.sort((a, b) => a.time - b.time) };
}

/** The planes that are reached by a time or a volume, the last of them in part. */
function reached(steps: readonly Advance[], time: number, volume: number): Advance[] {
  const found: Advance[] = [];
  let [before, taken] = [0, 0];
  for (const step of steps) {
    const byTime = found.length === 0 ? Math.sqrt(time / step.time) : (time - before) / (step.time - before);
    const share = Math.min(1, byTime, (volume - taken) / step.volume);
    if (!(share > 0)) break;
    found.push({
      ...step,
      volume: share * step.volume,
      time: before + (found.length === 0 ? share * share : share) * (step.time - before),
    });
    if (share < 1) break;
    [before, taken] = [step.time, taken + step.volume];
  }
  return found;
}

/** How long the liquid needs, without hardening, to take up a volume. */
export function timeToTake(problem: Problem, terrain: Terrain, volume: number): number {
  return Number.isFinite(volume)
    ? reached(advances(problem, terrain).steps, NEVER, volume).at(-1)?.time || NEVER
    : NEVER;
}

export const dryVolume = ({ planes }: Terrain): number => planes[0].reduce((all, { dryPores }) => all + dryPores, 0);

/** The volume that may come in before a rule on the supply or the filling ends the run. */
export function volumeAllowed({ supply = NEVER, filled }: Stop, terrain: Terrain): number {
  const pores = terrain.planes[0].reduce((all, plane) => all + plane.pores, 0);
  return Math.min(supply, filled === undefined ? NEVER : Math.max(0, dryVolume(terrain) - (1 - filled) * pores));
}

/** Of liquid that passes through for some time, or drains. */
function stepsOfPassing(problem: Problem, terrain: Terrain, time: number): number {
  const openings = openingsOf(problem);
  const pores = terrain.planes[0].reduce((all, plane) => all + plane.pores, 0);
  const isFed = openings.some((opening) => feeds(opening, opening.pressure, gravityOf(problem)));
  const counts = routesOf(problem, terrain).map(({ planes, flow, pressure }) => {
    const volume = Math.min(flow * time, isFed ? NEVER : pores - dryVolume(terrain));
    const narrowness = planes.reduce((all, { area }) => all + 1 / area, 0);
    const strictness = !isFed && terrain.hasOpenFluid ? 800 : 150;
    return Math.max(
      Math.sqrt((2 * strictness * narrowness * volume) / pressure),
      (volume * narrowness) / planes.length / 0.1,
    );
  });
  return time > 0 && (!isFed || openings.length > 1) ? Math.max(0, ...counts.filter(Number.isFinite)) : 0;
}

/** The dry pores that will be filled, and the steps of an adaptive clock, which keeps S·E/W at 1. */
export function forecastFront(
  problem: Problem,
  terrain: Terrain,
  stop: Stop,
): { volume: number; time: number; adaptiveSteps: number } {
  const { atInlet, steps } = advances(problem, terrain);
  const end = stop.time ?? stop.steps;
  const planes = reached(
    steps,
    end === undefined ? NEVER : exposure(problem.hardening, 0, end),
    volumeAllowed(stop, terrain),
  );
  const volume = planes.reduce((all, plane) => all + plane.volume, 0);
  const nearGate = atInlet * Math.sqrt(terrain.permeability[0] * terrain.permeability[1]);
  const narrowness = planes.reduce((all, { plane }) => all + 1 / plane.area, nearGate) / (problem.glueLine ? 4 : 1);
  const strictness = planes.some(({ plane }) => plane.openShare > 0)
    ? 140
    : gravityOf(problem).some(Boolean)
      ? 150
      : 25;
  const time = planes.at(-1)?.time ?? 0;
  const invading =
    Math.sqrt((strictness * narrowness) / volume) *
      planes.reduce((all, plane) => all + plane.volume / Math.sqrt(plane.pressure), 0) || 0;
  const left =
    Number.isFinite(volumeAllowed(stop, terrain)) || end === undefined ? 0 : exposure(problem.hardening, 0, end) - time;
  // The steps grow with the root of the volume that has come in, so those of the two phases add as squares.
  return { volume, time, adaptiveSteps: Math.hypot(invading, stepsOfPassing(problem, terrain, left)) };
}

/** The slowest relaxation: of momentum against friction, of pressure, which diffuses where friction is high, or of the solute. */
function stepsToSteadiness(problem: Problem, terrain: Terrain, numbers: LatticeNumbers, tolerance: number): number {
  const { viscosity, drag, channelWidth, isMediumInControl } = numbers;
  const viscous = viscosity * (Math.PI / channelWidth) ** 2;
  const squared = (Math.max(...problem.cells) / Math.PI) ** 2;
  const hasPressureField =
    problem.solid || typeof problem.medium === "function" || openingsOf(problem).some(({ kind }) => kind !== "sliding");
  const friction = Math.max(0, ...routesOf(problem, terrain).map(({ permeability }) => viscosity / permeability));
  // A set inflow washes the start out of the grid.
  const washing = openingsOf(problem).some(({ kind }) => kind === "inflow")
    ? numbers.speed / Math.max(...problem.cells) / 2
    : 0;
  const momentum = 1 / (viscous + (isMediumInControl ? drag[0] : 0) + washing);
  const capillary =
    problem.liquid && problem.surfaceTension ? (viscosity * Math.max(...problem.cells)) / problem.surfaceTension : 0;
  const diffusion = problem.solute ? squared / (problem.solute.diffusivity || 1) : 0;
  return (
    500 +
    Math.log(1 / tolerance) * Math.max(momentum, hasPressureField ? 3 * friction * squared : 0, capillary, diffusion)
  );
}

function stepsToSettle(
  { rungs, stepsOnRung, lightness, width }: SettlingClock,
  { speed, viscosity }: LatticeNumbers,
  tolerance: number,
): number {
  const cellReynolds = (lightness * speed) / viscosity;
  const withInertia =
    cellReynolds * width > 0.2
      ? (Math.log(1 / tolerance) * (width / Math.PI) ** 2) / Math.min(1 / 6, 0.05 / cellReynolds)
      : 0;
  return (rungs[1] - rungs[0] + 1) * stepsOnRung * (1 + Math.log10(1 / tolerance)) + withInertia;
}

export function expectedSteps(problem: Problem, terrain: Terrain, stop: Stop, clock?: Clock): number {
  const numbers = latticeNumbers(problem, terrain);
  const { steps = NEVER, time = NEVER, steady } = stop;
  if (clock?.kind === "settling") return Math.ceil(Math.min(steps, stepsToSettle(clock, numbers, steady ?? 1)));
  const front = problem.liquid && forecastFront(problem, terrain, stop);
  const byVolume = front && Number.isFinite(volumeAllowed(stop, terrain)) ? front.time : NEVER;
  if (!clock) {
    const bySteadiness = steady
      ? stepsToSteadiness(problem, terrain, numbers, steady) + (front && problem.medium ? front.time : 0)
      : NEVER;
    return Math.ceil(Math.min(steps, time, byVolume || NEVER, bySteadiness));
  }
  const lasting = Math.min(Number.isFinite(time) ? exposure(problem.hardening, 0, time) : NEVER, byVolume);
  const [fewest, most] = [clock.least, clock.most].map((viscosity) => (lasting * viscosity) / problem.viscosity);
  const paced = (front ? front.adaptiveSteps : 0) * (Number.isFinite(lasting) ? 1 : 3) + 300;
  // Open liquid rings at the start. By the time it is calm, the clock lowers ν only by a tenth in 100 steps.
  const hasPool = front && terrain.hasPool;
  const steered = paced + (hasPool && Number.isFinite(most) ? 950 * Math.log(Math.max(1, most / paced)) : 0);
  return Math.ceil(
    Math.min(
      steps,
      Math.max(
        (Math.min(time, byVolume) / clock.longestStep) % NEVER || 0,
        fewest % NEVER || 0,
        Math.min(most, steered),
      ),
    ) - 1e-6,
  );
}
