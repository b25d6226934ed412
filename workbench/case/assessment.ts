/** What can be said of a problem before it runs: its lattice numbers, its cost, and where it leaves the verified range. */
import { AXES, AXIS_NAMES, type Triple } from "../../solver/lattice.js";
import { facesOf, type Model, type Problem } from "../../solver/problem.js";
import type { Stop } from "../../solver/running/run.js";
import { layOut, type Options } from "../../solver/state/layout.js";
import { type LatticeNumbers, latticeNumbers } from "./lattice-numbers.js";

export interface Assessment {
  readonly cells: Triple;
  readonly fluidCells: number;
  readonly model: Model;
  readonly lattice: LatticeNumbers;
  /** Bytes. The total is that of `run`, which holds two samples of the fields. */
  readonly memory: { readonly stepping: number; readonly total: number };
  readonly expectedSteps: { readonly steps: number; readonly exact: boolean };
  readonly warnings: readonly string[];
}

const rounded = (value: number): number => Number(value.toPrecision(3));

function flowWarnings(
  { tau, densityDifference, speed, drag, isMediumInControl }: LatticeNumbers,
  problem: Problem,
): (string | boolean | undefined)[] {
  const { acceleration, medium, solid, liquid } = problem;
  const isUnbounded = facesOf(problem).every((face) => face === "periodic") && !medium && !solid;
  const falling = AXES.find((axis) => typeof acceleration === "object" && acceleration[axis] !== 0);
  const remedy = "Lower the driving, or in SI shorten grid.timeStep";
  return [
    tau[0] < 0.505 &&
      !isMediumInControl &&
      `τ = ${tau[0].toPrecision(6)} is near ½, where runs go unstable. Raise the viscosity or refine the grid.`,
    speed > 0.15 &&
      !liquid &&
      `the lattice speed may reach ${rounded(speed)}; errors grow with its square above 0.1. ${remedy}.`,
    densityDifference > 0.05 &&
      `the density varies by ${rounded(densityDifference)}, and errors are of that size. ${remedy}.`,
    isUnbounded &&
      falling !== undefined &&
      `nothing holds back the acceleration along ${AXIS_NAMES[falling]}, so the speed grows without end. Add a wall or a medium, or stop early.`,
    medium &&
      liquid &&
      drag[0] < 0.03 &&
      `the least drag is σ = ${rounded(drag[0])} a step, so inertia acts on the front, and is 1/ε too weak. For creeping flow raise σ to 0.1 or more.`,
  ];
}

function frontWarnings(
  { densityDifference, porosity, drag, speed, isMediumInControl }: LatticeNumbers,
  problem: Problem,
): (string | boolean | undefined)[] {
  const { model, medium, liquid, solute, hardening, viscosity, surfaceTension = 0, contactAngle = 90 } = problem;
  const hasTension = liquid && surfaceTension > 0;
  const peclet = solute ? speed / (porosity[0] * solute.diffusivity) : 0;
  return [
    model === "paper" &&
      porosity[0] < 1 &&
      (liquid || solute || typeof medium === "function") &&
      'the paper model is wrong by factors of ε for fronts, tracers and varying porosity. For real media use "model": "physical".',
    medium &&
      liquid &&
      densityDifference > 0.03 * porosity[0] &&
      densityDifference <= 0.05 &&
      `compression slows the front by about ${rounded((100 * densityDifference) / (6 * porosity[0]))} %. Lower the pressure, or in SI shorten grid.timeStep.`,
    liquid &&
      drag[1] > 1e4 * drag[0] &&
      `the permeabilities span a factor of ${rounded(drag[1] / drag[0])}. Fronts are verified to 1e4: beyond it, a tight layer or direction takes in up to two cells too many. Check with darcylab converge.`,
    !liquid && surfaceTension > 0 && 'surface tension has no effect without a free surface. Add "liquid".',
    hasTension &&
      surfaceTension > 0.75 * viscosity &&
      `γ/ν = ${rounded(surfaceTension / viscosity)}; above 0.75, small drops in 3D ripple. Raise the viscosity or lower the tension.`,
    hasTension &&
      model === "paper" &&
      contactAngle !== 90 &&
      'the paper model gives only the trend of a contact angle. Use "model": "physical" for its value.',
    hasTension &&
      (contactAngle < 45 || contactAngle > 150) &&
      "contact angles below 45° and above 150° come out more than 5° too near 90°. Refine the grid.",
    peclet > 20 &&
      `the cell Péclet number may reach ${rounded(peclet)}, so sharp changes of concentration will ripple. Refine the grid or raise the diffusivity.`,
    hardening &&
      !isMediumInControl &&
      "the lattice viscosity of open fluid is capped at 100, so hardening past that no longer slows it. Stop the run before then.",
  ];
}

export function warningsAbout(problem: Problem, lattice: LatticeNumbers = latticeNumbers(problem)): string[] {
  return [...flowWarnings(lattice, problem), ...frontWarnings(lattice, problem)].filter(
    (warning) => typeof warning === "string",
  );
}

/** The slowest relaxation: of momentum against friction, of pressure, which diffuses where friction is high, or of the solute. */
function stepsToSteadiness(
  { viscosity, drag, channelWidth, isMediumInControl }: LatticeNumbers,
  problem: Problem,
  tolerance: number,
): number {
  const viscous = viscosity * (Math.PI / channelWidth) ** 2;
  const squared = (Math.max(...problem.cells) / Math.PI) ** 2;
  const hasPressureField =
    problem.solid || typeof problem.medium === "function" || facesOf(problem).some((face) => typeof face === "object");
  // Throats hold most of a rock's friction: about ten times that of its typical pore.
  const pressure = hasPressureField ? 3 * (drag[1] + viscous * (problem.solid ? 10 : 1)) * squared : 0;
  const momentum = 1 / (viscous + (isMediumInControl || typeof problem.medium === "object" ? drag[0] : 0));
  return (
    500 +
    Math.log(1 / tolerance) *
      Math.max(momentum, pressure, problem.solute ? squared / (problem.solute.diffusivity || 1) : 0)
  );
}

/** By the square-root law, for a typical drag. */
function stepsToUseUp(
  { drag, porosity, densityDifference }: LatticeNumbers,
  { cells }: Problem,
  supply: number,
): number {
  const area = (cells[0] * cells[1] * cells[2]) / Math.max(...cells);
  return (1.5 * Math.sqrt(drag[0] * drag[1]) * (supply / area) ** 2) / (porosity[1] * densityDifference);
}

export function assess(problem: Problem, stop: Stop, options: Options = {}): Assessment {
  const { fluidCells, memory } = layOut(problem, options);
  const lattice = latticeNumbers(problem);
  const estimates = [
    stop.steps,
    stop.steady && stepsToSteadiness(lattice, problem, stop.steady),
    stop.supply && stepsToUseUp(lattice, problem, stop.supply),
  ];
  const steps = Math.ceil(Math.min(...estimates.filter((estimate) => estimate !== undefined)));
  const isLong = steps * fluidCells > 1e13;
  return {
    cells: problem.cells,
    fluidCells,
    model: problem.model ?? "physical",
    lattice,
    memory: { stepping: memory.stepping, total: memory.stepping + 2 * memory.sample },
    expectedSteps: { steps, exact: steps === stop.steps },
    warnings: [
      ...warningsAbout(problem, lattice),
      ...(isLong ? ["this run will take days on one machine. Use a coarser grid or a thinner slice."] : []),
    ],
  };
}
