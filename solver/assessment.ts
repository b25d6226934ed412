/** What can be said of a problem before it runs: its lattice numbers, its cost, and where it leaves the verified range. */
import type { Grid } from "./grid.js";
import { evaluateUniforms } from "./kernel/evaluate.js";
import { AXES, AXIS_NAMES, type Triple } from "./lattice.js";
import { asTensor, mediumValues, principalAxes } from "./medium.js";
import { coefficients } from "./model.js";
import { densityAt, type Medium, type Model, type Problem } from "./problem.js";
import { quantitiesOf } from "./quantities.js";
import type { Stop } from "./run.js";
import { layOut, type Options } from "./simulation.js";

type Span = readonly [number, number];

export interface LatticeNumbers {
  readonly viscosity: number;
  /** The relaxation time of the even part, the porosity and the principal drags, each from least to greatest. */
  readonly tau: Span;
  readonly porosity: Span;
  readonly drag: Span;
  readonly densityDifference: number;
  /** A rough upper estimate. */
  readonly speed: number;
}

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

const MOST_MEDIA_EXAMINED = 2000;
const span = (values: readonly number[]): Span => [Math.min(...values), Math.max(...values)];

/** The media that occur; in a field that varies from cell to cell, those of an even spread of cells. */
function mediaIn({ medium }: Problem, grid: Grid): (Medium | undefined)[] {
  if (typeof medium !== "function") return [medium];
  const found = new Set<Medium | undefined>();
  const skip = Math.ceil(grid.cellCount / MOST_MEDIA_EXAMINED) | 1;
  grid.forEachCell((cell, centre) => {
    if (found.size < MOST_MEDIA_EXAMINED / 2 || cell % skip === 0) found.add(medium(centre));
  });
  return [...found];
}

/** The distance between walls, or with solids four hydraulic radii: the width of a typical pore. */
function channelWidth(problem: Problem, grid: Grid): number {
  const walled = AXES.filter((axis) => grid.faces[2 * axis] !== "periodic" && grid.cells[axis] > 1);
  const across = Math.min(...walled.map((axis) => grid.cells[axis]), Math.max(...grid.cells));
  if (!grid.hasSolids || !problem.solid) return across;
  let wetted = 0;
  grid.forEachCell((_, centre) => {
    const [x, y, z] = centre.map(Math.floor);
    wetted +=
      Number(x > 0 && grid.cellAt(x - 1, y, z) < 0) +
      Number(y > 0 && grid.cellAt(x, y - 1, z) < 0) +
      Number(z > 0 && grid.cellAt(x, y, z - 1) < 0);
  });
  return Math.min(across, (2 * grid.cellCount) / wetted);
}

function latticeNumbers(problem: Problem, grid: Grid, width: number): LatticeNumbers {
  const { physics, parameters } = quantitiesOf(problem);
  const local = coefficients({ ...physics, medium: "uniform", viscosityRatio: "uniform" });
  const media = mediaIn(problem, grid).map((medium) => {
    const values = {
      ...parameters,
      ...mediumValues(medium),
      viscosityRatio: medium ? parameters.viscosityRatio : 1,
      r00: 1,
    };
    const [rate, dragPerResistance] = evaluateUniforms([local.evenRate, local.drag.at(0, 0)], values);
    const drags = medium ? principalAxes(asTensor(medium.permeability)).values.map((k) => dragPerResistance / k) : [0];
    return { tau: 1 / rate, porosity: values.porosity, drags };
  });
  const drag = span(media.flatMap(({ drags }) => drags));
  const faces = grid.faces.flatMap((face) => (typeof face === "object" ? [face] : []));
  const pressures = faces.flatMap((face) => ("pressure" in face ? [face.pressure] : []));
  const [lowest, highest] = span([0, ...pressures]);
  const gravity = typeof problem.acceleration === "object" ? problem.acceleration : [0, 0, 0];
  const isClosed = (axis: number): boolean =>
    [0, 1].some((side) => ["wall", "symmetry"].includes(grid.faces[2 * axis + side] as string));
  const head = AXES.reduce<number>(
    (all, axis) => all + (isClosed(axis) ? Math.abs(gravity[axis]) * grid.cells[axis] : 0),
    0,
  );
  const driving =
    Math.hypot(...AXES.map((axis) => (isClosed(axis) ? 0 : gravity[axis]))) +
    (highest - lowest) / Math.max(...grid.cells);
  const driven = driving / (drag[0] + (8 * problem.viscosity) / width ** 2);
  return {
    viscosity: problem.viscosity,
    tau: span(media.map(({ tau }) => tau)),
    porosity: span(media.map(({ porosity }) => porosity)),
    drag,
    densityDifference: densityAt(highest - lowest + head),
    speed: Math.max(driven, ...faces.map((face) => ("velocity" in face ? Math.hypot(...face.velocity) : 0))),
  };
}

function warningsAbout({ tau, densityDifference, speed }: LatticeNumbers, problem: Problem, grid: Grid): string[] {
  const rounded = (value: number): number => Number(value.toPrecision(3));
  const unbalanced = AXES.filter(
    (axis) =>
      typeof problem.acceleration === "object" &&
      problem.acceleration[axis] !== 0 &&
      grid.faces.every((face) => face === "periodic"),
  );
  return [
    tau[0] < 0.51 &&
      `τ = ${tau[0].toPrecision(5)} is near ½, where runs go unstable. Raise the viscosity or refine the grid.`,
    speed > 0.15 &&
      `the lattice speed may reach ${rounded(speed)}; errors grow with its square above 0.1. Lower the driving.`,
    densityDifference > 0.05 &&
      `the density varies by ${rounded(densityDifference)}, and errors are of that size. Lower the pressure difference or the acceleration.`,
    unbalanced.length > 0 &&
      !problem.medium &&
      !problem.solid &&
      `nothing holds back the acceleration along ${AXIS_NAMES[unbalanced[0]]}, so the flow never becomes steady.`,
  ].filter((warning) => typeof warning === "string");
}

/** The slower of two relaxations: of momentum against friction, and of pressure, which diffuses where friction is high. */
function stepsToSteadiness(
  { viscosity, drag }: LatticeNumbers,
  problem: Problem,
  width: number,
  tolerance: number,
): number {
  const viscous = viscosity * (Math.PI / width) ** 2;
  const hasPressureField =
    problem.solid ||
    typeof problem.medium === "function" ||
    Object.values(problem.boundaries ?? {}).some((face) => typeof face === "object");
  const diffusion = hasPressureField ? 3 * (drag[1] + viscous) * (Math.max(...problem.cells) / Math.PI) ** 2 : 0;
  return Math.ceil(500 + Math.log(1 / tolerance) * Math.max(1 / (drag[0] + viscous), diffusion));
}

export function assess(problem: Problem, stop: Stop, options: Options = {}): Assessment {
  const { grid, memory } = layOut(problem, options);
  const width = channelWidth(problem, grid);
  const lattice = latticeNumbers(problem, grid, width);
  const steady =
    stop.steady === undefined ? Number.POSITIVE_INFINITY : stepsToSteadiness(lattice, problem, width, stop.steady);
  const steps = Math.min(steady, stop.steps ?? steady);
  return {
    cells: problem.cells,
    fluidCells: grid.cellCount,
    model: problem.model ?? "physical",
    lattice,
    memory: { stepping: memory.stepping, total: memory.stepping + 2 * memory.sample },
    expectedSteps: { steps, exact: steps === stop.steps },
    warnings: warningsAbout(lattice, problem, grid),
  };
}
