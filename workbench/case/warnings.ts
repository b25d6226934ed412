/** Where a problem leaves the verified range, as far as that shows before it runs. Each says how far, and what to do. */

import { cosDegrees } from "../../solver/kernel/portable.js";
import { AXES, AXIS_NAMES } from "../../solver/lattice.js";
import { TIGHT } from "../../solver/medium.js";
import { facesOf, pressureAt } from "../../solver/problem.js";
import { feeds, inwardSign, type Opening, openingsOf } from "../../solver/state/openings.js";
import { dryVolume, forecastFront } from "./forecast.js";
import { gravityOf } from "./lattice-numbers.js";
import { passageWarnings } from "./passage-warnings.js";
import { percent, rounded, type Subject, type Warnings } from "./subject.js";

const SHORTER_STEP = "Lower the driving, or in SI give a shorter grid.timeStep";

export function compressionWarning(densityDifference: number, { problem, numbers }: Subject): string | false {
  if (densityDifference > 0.05)
    return `the density varies by ${rounded(densityDifference)}, and errors are of that size. ${SHORTER_STEP}.`;
  const share = densityDifference / numbers.porosity[0];
  return (
    Boolean(problem.medium && problem.liquid) &&
    share > 0.06 &&
    `compression slows the front by about ${percent(share / 6)}. ${SHORTER_STEP}.`
  );
}

export function speedWarning(speed: number): string | false {
  return (
    speed > 0.15 &&
    `the lattice speed may reach ${rounded(speed)}; errors grow with its square, to about ${percent(speed * speed)}. ${SHORTER_STEP}.`
  );
}

function flowWarnings(subject: Subject): Warnings {
  const { problem, terrain, numbers, stop, timing } = subject;
  const { tau, densityDifference, speed, drag, viscosity, porosity } = numbers;
  const { medium, solid, liquid, model } = problem;
  const isUnbounded = facesOf(problem).every((face) => face === "periodic") && !medium && !solid;
  const falling = AXES.find((axis) => gravityOf(problem)[axis] !== 0);
  const heaviness = timing?.heaviness ?? 1;
  const cellReynolds = terrain.hasOpenFluid ? speed / (viscosity * heaviness) : 0;
  const startUp = (1 - porosity[0]) / (drag[0] * (stop.steps ?? Number.POSITIVE_INFINITY));
  return {
    reynolds:
      cellReynolds > (solid && openingsOf(problem).length > 0 ? 15 : 40) &&
      !isUnbounded &&
      `the Reynolds number of a cell may reach ${rounded(cellReynolds)}: τ = ${(timing?.clock ? 0.5 : tau[0]).toPrecision(5)} is too near ½ for that speed, and the run may go unstable. Refine the grid or raise the viscosity.`,
    speed: !liquid && heaviness === 1 && speedWarning(speed),
    compression: compressionWarning(densityDifference, subject),
    unbounded:
      isUnbounded &&
      falling !== undefined &&
      `nothing holds back the acceleration along ${AXIS_NAMES[falling]}, so the speed grows without end. Add a wall or a medium, or stop early.`,
    ...passageWarnings(subject),
    startUp:
      model !== "paper" &&
      !liquid &&
      heaviness === 1 &&
      stop.steady === undefined &&
      drag[0] > 0 &&
      startUp > 0.02 &&
      startUp < Number.POSITIVE_INFINITY &&
      `flow in a medium starts up to ${rounded(1 / porosity[0])} times too fast, which shows in a run this short: what has flowed may be ${percent(Math.min(startUp, 1 / porosity[0] - 1))} too much. Run for longer than ${Math.ceil(50 / drag[0])} steps.`,
    rough:
      (terrain.roughness > 0.25 || terrain.pinches > 0) &&
      `K jumps from cell to cell, or loose cells touch each other or a patch only at an edge (in ${terrain.pinches} places). Such a medium may pass 60 % too much, and many times too much where an edge is the only way through. Give each of its blocks at least 4 cells, and check with darcylab converge.`,
  };
}

function frontWarnings({ problem, terrain, numbers, timing }: Subject): Warnings {
  const { drag, porosity } = numbers;
  const { model, medium, liquid, solute, viscosity, surfaceTension = 0, contactAngle = 90 } = problem;
  const hasTension = liquid !== undefined && surfaceTension > 0;
  const trueDrag = drag[0] * Math.sqrt(timing?.heaviness ?? 1);
  return {
    paper:
      model === "paper" &&
      porosity[0] < 1 &&
      Boolean(liquid || solute || typeof medium === "function") &&
      'the paper model is wrong by factors of ε for fronts, tracers and varying porosity. For real media use "model": "physical".',
    looseFront:
      Boolean(medium && liquid) &&
      (trueDrag < 0.03 || terrain.permeability[1] > TIGHT) &&
      `part of the medium is so loose (σ = ${rounded(trueDrag)} a step, K = ${rounded(terrain.permeability[1])} cells²) that a front in it is up to half a cell short, and its inertia ${rounded(1 / porosity[0])} times too weak. For creeping flow raise σ to 0.1 or more, with K below a cell².`,
    idleTension: !liquid && surfaceTension > 0 && 'surface tension has no effect without a free surface. Add "liquid".',
    ripples:
      hasTension &&
      surfaceTension > 0.75 * viscosity &&
      problem.cells.every((count) => count > 1) &&
      `γ/ν = ${rounded(surfaceTension / viscosity)}; above 0.75, small drops in 3D ripple. Raise the viscosity or lower the tension.`,
    angle:
      hasTension &&
      (model === "paper"
        ? contactAngle !== 90 &&
          'the paper model gives only the trend of a contact angle. Use "model": "physical" for its value.'
        : (contactAngle < 45 || contactAngle > 150) &&
          "contact angles below 45° and above 150° come out more than 5° too near 90°. Refine the grid."),
  };
}

/** The openings that send liquid into dry cells. */
export function feedersOf({ problem, terrain }: Pick<Subject, "problem" | "terrain">): Opening[] {
  const draw = Math.max(
    terrain.suction[1],
    terrain.hasOpenFluid ? (problem.surfaceTension ?? 0) * cosDegrees(problem.contactAngle ?? 90) : 0,
  );
  return problem.liquid
    ? openingsOf(problem).filter((opening) => feeds(opening, opening.pressure + draw, gravityOf(problem)))
    : [];
}

/** A pressure face is a reservoir of liquid. On a dry side that is seldom what is meant. */
function ventWarnings(subject: Subject): Warnings {
  const { problem, terrain } = subject;
  const [openings, feeders, gravity] = [openingsOf(problem), feedersOf(subject), gravityOf(problem)];
  const hasLiquid = terrain.planes[0].some(({ pores, dryPores }) => dryPores < pores);
  const doubts = openings.map((opening) => {
    const { name, kind, side, pressure } = opening;
    const plane = terrain.planes[side >> 1].at(-(side & 1));
    if (
      !problem.liquid ||
      kind !== "reservoir" ||
      !(plane && plane.dryPores > 0.5 * plane.pores) ||
      name.startsWith("glueLine")
    )
      return [name, false];
    const rivals = feeders.filter((other) => other.name !== name);
    const isOutdone = rivals.some((other) => other.kind === "inflow" || other.pressure > pressure);
    const isBelow = inwardSign(side) * gravity[side >> 1] < 0;
    const floods =
      feeders.some((other) => other.name === name) &&
      (isOutdone || (pressure === 0 && !isBelow && (rivals.length > 0 || hasLiquid)));
    const effect = floods
      ? "so liquid flows in there too"
      : "and the gas stays at its own pressure, so nothing is drawn towards it";
    return [
      `vent ${name}`,
      (floods || pressure < 0) &&
        `${name} is a reservoir of liquid, as every pressure face is, ${effect}. If it is open to the gas, make it "vent", or { "vent": p }.`,
    ];
  });
  return Object.fromEntries(doubts);
}

/** `before` and `after` are the volumes of gas that has no way out. */
export function trappedGasWarning(before: number, after: number, subject: Subject): string | false {
  const { atmosphere, numbers } = subject;
  const lost = 1 - after / before;
  const resistance = atmosphere ? (atmosphere * lost) / (1 - lost) / pressureAt(numbers.densityDifference) : lost / 5;
  const size =
    resistance > 1
      ? "would stop the liquid short of this"
      : `would take about ${percent(resistance)} off the driving pressure`;
  return (
    resistance > 0.1 &&
    `gas with no way out is not modelled: ${percent(lost)} of it simply vanishes${atmosphere ? `. Real gas ${size}` : ""}. Give it a "vent" where the liquid arrives last.`
  );
}

/** The openings that gas can leave by. */
export function exitsOf(subject: Subject): Opening[] {
  const feeding = feedersOf(subject).map(({ name }) => name);
  return openingsOf(subject.problem).filter(({ name, kind }) => kind !== "sliding" && !feeding.includes(name));
}

export function foreseen(subject: Subject): Warnings {
  const { problem, terrain, stop } = subject;
  const isSealed = feedersOf(subject).length > 0 && exitsOf(subject).length === 0;
  const gas = dryVolume(terrain);
  return {
    ...ventWarnings(subject),
    gas:
      isSealed &&
      gas > 0 &&
      trappedGasWarning(gas, Math.max(0, gas - forecastFront(problem, terrain, stop).volume), subject),
    ...flowWarnings(subject),
    ...frontWarnings(subject),
  };
}

export const textsOf = (warnings: Warnings): string[] =>
  Object.values(warnings).filter((text) => typeof text === "string");
