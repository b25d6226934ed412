/** The numbers that say how a problem sits on the lattice. On a large grid they come from an even spread of its cells. */
import { evaluateUniforms } from "../../solver/kernel/evaluate.js";
import { AXES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { asTensor, mediumValues, principalAxes, tensor } from "../../solver/medium.js";
import { coefficients } from "../../solver/model.js";
import { densityAt, type Face, facesOf, type Medium, type Problem } from "../../solver/problem.js";
import { mediumAt, quantitiesOf } from "../../solver/state/quantities.js";

/** From least to greatest. */
export type Span = readonly [number, number];

export interface LatticeNumbers {
  readonly viscosity: number;
  /** The relaxation time of the even part, before any hardening. */
  readonly tau: Span;
  readonly porosity: Span;
  /** The principal values of σ in the media, over the directions that the grid resolves; 0 without a medium. */
  readonly drag: Span;
  readonly densityDifference: number;
  /** A rough estimate. */
  readonly speed: number;
  /** The distance between walls, or the width of a typical pore. */
  readonly channelWidth: number;
  /** Whether all flow that is driven must pass through a medium. */
  readonly isMediumInControl: boolean;
}

const MOST_CELLS_EXAMINED = 100_000;

const span = (values: readonly number[]): Span => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

function spread(cells: Triple, visit: (centre: Triple) => void): void {
  const long = cells.filter((n) => n > 1).length || 1;
  const skip = Math.ceil(((cells[0] * cells[1] * cells[2]) / MOST_CELLS_EXAMINED) ** (1 / long));
  for (let z = 0.5; z < cells[2]; z += skip)
    for (let y = 0.5; y < cells[1]; y += skip) for (let x = 0.5; x < cells[0]; x += skip) visit([x, y, z]);
}

/** The media that occur, the mean width of the pores, and for each axis whether some plane across it has no open fluid. */
function explore(problem: Problem): { media: (Medium | undefined)[]; poreWidth: number; isBlocked: boolean[] } {
  const { cells, solid } = problem;
  const media = new Set<Medium | undefined>();
  const isOpenAt = AXES.map(() => new Map<number, boolean>());
  let [pores, walls] = [0, 0];
  spread(cells, (centre) => {
    if (solid?.(centre)) return;
    const medium = mediumAt(problem, centre);
    media.add(medium);
    pores++;
    for (const axis of AXES) {
      isOpenAt[axis].set(centre[axis], !medium || (isOpenAt[axis].get(centre[axis]) ?? false));
      if (centre[axis] > 1 && solid?.(triple((a) => centre[a] - Number(a === axis)))) walls++;
    }
  });
  if (media.size === 0) media.add(undefined);
  return {
    media: [...media],
    poreWidth: walls > 0 ? (2 * pores) / walls : Number.POSITIVE_INFINITY,
    isBlocked: isOpenAt.map((planes) => [...planes.values()].includes(false)),
  };
}

function resolvedPermeabilities({ permeability }: Medium, resolved: readonly Axis[]): number[] {
  const k = asTensor(permeability);
  const isResolved = (axis: number): boolean => resolved.includes(axis as Axis);
  return principalAxes(tensor((i, j) => (isResolved(i) && isResolved(j) ? k[i][j] : 0))).values.filter(
    (value) => value > 0,
  );
}

function inflowThrough(face: Face, index: number): number {
  return typeof face === "object" && "velocity" in face ? Math.abs(face.velocity[index >> 1]) : 0;
}

export function latticeNumbers(problem: Problem): LatticeNumbers {
  const { cells, viscosity } = problem;
  const faces = facesOf(problem);
  const gravity = typeof problem.acceleration === "object" ? problem.acceleration : [0, 0, 0];
  const isDriven = (axis: Axis): boolean =>
    gravity[axis] !== 0 || typeof faces[2 * axis] === "object" || typeof faces[2 * axis + 1] === "object";
  const isClosed = (axis: Axis): boolean =>
    [0, 1].some((side) => ["wall", "symmetry"].includes(faces[2 * axis + side] as string));
  const resolved = AXES.filter((axis) => cells[axis] > 1 || isDriven(axis));
  const { media, poreWidth, isBlocked } = explore(problem);

  const { physics, parameters } = quantitiesOf(problem);
  const local = coefficients({ ...physics, medium: "uniform", viscosityRatio: "uniform", hardening: false });
  const found = [...new Map(media.map((medium) => [medium?.porosity, medium])).values()];
  const perPorosity = new Map(
    found.map((medium) => {
      const values = {
        ...parameters,
        ...mediumValues(undefined),
        porosity: medium?.porosity ?? 1,
        viscosityRatio: medium ? parameters.viscosityRatio : 1,
        r00: 1,
      };
      return [medium?.porosity, evaluateUniforms([local.evenRate, local.drag.at(0, 0)], values)];
    }),
  );
  const drags = media.flatMap((medium) =>
    medium ? resolvedPermeabilities(medium, resolved).map((k) => (perPorosity.get(medium.porosity)?.[1] ?? 0) / k) : [],
  );
  const drag = span(drags.length > 0 ? drags : [0]);
  const isMediumInControl = drags.length > 0 && AXES.every((axis) => !isDriven(axis) || isBlocked[axis]);

  const pressures = faces.flatMap((face) => (typeof face === "object" && "pressure" in face ? [face.pressure] : []));
  const [lowest, highest] = span([
    0,
    ...pressures,
    ...(problem.liquid ? media.map((medium) => -(medium?.suction ?? 0)) : []),
  ]);
  const isHeld = (axis: Axis): boolean => isClosed(axis) || (isBlocked[axis] && typeof problem.medium === "function");
  const head = AXES.reduce<number>((all, axis) => all + (isHeld(axis) ? Math.abs(gravity[axis]) * cells[axis] : 0), 0);
  const walled = AXES.filter((axis) => faces[2 * axis] !== "periodic" && cells[axis] > 1);
  const channelWidth = Math.min(...walled.map((axis) => cells[axis]), Math.max(...cells), poreWidth);
  const friction = (isMediumInControl ? drag[0] : 0) + (8 * viscosity) / channelWidth ** 2;
  const pushed = Math.max(
    ...faces.map(
      (face, index) =>
        inflowThrough(face, index) * (friction + (isMediumInControl ? drag[1] - drag[0] : 0)) * cells[index >> 1],
    ),
  );
  const driving =
    Math.hypot(...AXES.map((axis) => (isClosed(axis) ? 0 : gravity[axis]))) + (highest - lowest) / Math.max(...cells);
  const given = [
    problem.initial?.([0.5, 0.5, 0.5]).velocity,
    ...faces.map((face) => (typeof face === "object" && "velocity" in face ? face.velocity : undefined)),
  ];
  return {
    viscosity,
    tau: span([...perPorosity.values()].map(([rate]) => 1 / rate)),
    porosity: span(found.map((medium) => medium?.porosity ?? 1)),
    drag,
    densityDifference: densityAt(highest - lowest + head + pushed),
    speed: Math.max(driving / friction, ...given.map((velocity) => Math.hypot(...(velocity ?? [])))),
    channelWidth,
    isMediumInControl,
  };
}
