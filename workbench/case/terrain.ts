/** One look at every cell of a problem: what its media span, and how each plane across each axis lets a flow through. */

import { AXES, type Axis, type Triple, triple } from "../../solver/lattice.js";
import { asTensor, principalAxes, remembering, tensor } from "../../solver/medium.js";
import { FACE_NAMES, facesOf, isWallAt, mediumAt, type Problem } from "../../solver/problem.js";
import { openingsOf } from "../../solver/state/openings.js";
import { cellsOn } from "./openings.js";

/** From least to greatest. */
export type Span = readonly [number, number];

/** Sums over the cells of a plane. A side of an open cell is a wall if a solid, a medium or a closed face lies there. */
interface Plane {
  pores: number;
  dryPores: number;
  /** Σ K and Σ K² across the plane. */
  seepage: number;
  seepageSquared: number;
  mediumCells: number;
  openCells: number;
  /** Along each axis. */
  walls: [number, number, number];
}

export interface Terrain {
  readonly porosity: Span;
  /** The principal values of K over the directions that the grid resolves; 0 without a medium. */
  readonly permeability: Span;
  /** In the problem's units of pressure. */
  readonly suction: Span;
  /** The greatest ratio of those within one medium. */
  readonly anisotropy: number;
  readonly hasOpenFluid: boolean;
  /** Whether some of that starts wet, under a free surface. */
  readonly hasPool: boolean;
  readonly planes: readonly (readonly Readonly<Plane>[])[];
  /** Of the pairs of medium cells side by side, the share whose K differ more than tenfold. */
  readonly roughness: number;
  /** The places where two cells touch only at an edge, between two that are far tighter. */
  readonly pinches: number;
}

/** A grid beyond what one process can hold is not walked by each rank: it gets an even spread of its cells. */
const MOST_CELLS = 2 ** 27;
const [JUMP, PINCH, PINCH_AT_SOLID] = [10, 30, 3];
/** What a cell conducts where it is no medium. */
const [SOLID, OPEN_FLUID] = [0, Number.POSITIVE_INFINITY];

const widen = (span: number[], value: number): void => {
  span[0] = Math.min(span[0], value);
  span[1] = Math.max(span[1], value);
};
const closed = (span: number[], otherwise: number): Span =>
  span[0] <= span[1] ? [span[0], span[1]] : [otherwise, otherwise];

function resolvedAxes(problem: Problem): Axis[] {
  const gravity = typeof problem.acceleration === "object" ? problem.acceleration : [0, 0, 0];
  const openings = openingsOf(problem);
  return AXES.filter(
    (axis) => problem.cells[axis] > 1 || gravity[axis] !== 0 || openings.some(({ side }) => side >> 1 === axis),
  );
}

function isPinch(a: number, b: number, c: number, d: number): boolean {
  const ratio = Math.min(a, b, c, d) === SOLID ? PINCH_AT_SOLID : PINCH;
  const between = (low: number, high: number): boolean => low > SOLID && high > ratio * low;
  return between(Math.max(b, c), Math.min(a, d)) || between(Math.max(a, d), Math.min(b, c));
}

/** A patch over a tight cell also feeds a far looser one that only touches its rim. */
function pinchesAtPatches({ patches = [], cells, solid }: Problem, easeAt: (centre: Triple) => number): number {
  return patches.flatMap(({ face, covers }) => {
    const side = FACE_NAMES.indexOf(face);
    const along = AXES.filter((axis) => axis !== side >> 1);
    const beside = (centre: Triple): Triple[] =>
      along
        .flatMap((axis) => [-1, 1].map((step) => triple((a) => centre[a] + (a === axis ? step : 0))))
        .filter((other) => other.every((x, a) => x > 0 && x < cells[a]) && !covers(other) && !solid?.(other));
    const own = [...cellsOn(side, cells)].filter((centre) => covers(centre) && !solid?.(centre));
    const loosest = own.reduce((most, centre) => Math.max(most, easeAt(centre)), 0);
    return own.flatMap(beside).filter((other) => easeAt(other) > JUMP * loosest);
  }).length;
}

export function terrainOf(problem: Problem): Terrain {
  const { cells, solid, liquid } = problem;
  const [faces, resolved] = [facesOf(problem), resolvedAxes(problem)];
  const [porosity, permeability, suction] = [0, 1, 2].map(() => [OPEN_FLUID, -OPEN_FLUID]);
  let [anisotropy, hasPool] = [1, false];
  const describe = remembering((medium) => {
    widen(porosity, medium?.porosity ?? 1);
    if (!medium) return undefined;
    const k = asTensor(medium.permeability);
    const { values } = principalAxes(
      tensor((i, j) => (resolved.includes(i as Axis) && resolved.includes(j as Axis) ? k[i][j] : 0)),
    );
    for (const value of resolved.length > 0 ? values : [k[0][0]]) if (value > 0) widen(permeability, value);
    anisotropy = Math.max(anisotropy, Math.max(...values) / Math.min(...values.filter((value) => value > 0)));
    widen(suction, medium.suction ?? 0);
    return { porosity: medium.porosity, across: triple((a) => k[a][a]), ease: Math.max(...values) || k[0][0] };
  });

  // A uniform problem has the same in every cell, so a few of them, each standing for many, tell all.
  const isUniform = !solid && !liquid && typeof problem.medium !== "function";
  const crowding = (cells[0] * cells[1] * cells[2]) / (isUniform ? 1 : MOST_CELLS);
  const counts = triple((a) => (crowding <= 1 ? cells[a] : Math.min(cells[a], isUniform ? 2 : 128)));
  const sizes = triple((a) => cells[a] / counts[a]);
  const volume = sizes[0] * sizes[1] * sizes[2];
  const planes = AXES.map((a) =>
    Array.from(
      { length: counts[a] },
      (): Plane => ({
        pores: 0,
        dryPores: 0,
        seepage: 0,
        seepageSquared: 0,
        mediumCells: 0,
        openCells: 0,
        walls: [0, 0, 0],
      }),
    ),
  );
  const isWall = faces.map(isWallAt);
  const [nx, area] = [counts[0], counts[0] * counts[1]];
  const centres = AXES.map((a) => Float64Array.from({ length: counts[a] }, (_, k) => Math.floor(k * sizes[a]) + 0.5));
  const at = [0, 0, 0];
  /** What the cells conduct: of the first z plane, of the one before this, and of this one. */
  let [first, earlier, eases] = [0, 1, 2].map(() => new Float64Array(area));
  let [pairs, jumps, pinches] = [0, 0, 0];

  function addWall(normal: number): void {
    for (let a = 0; a < 3; a++) if (a !== normal) planes[a][at[a]].walls[normal] += volume / (sizes[a] * sizes[normal]);
  }

  /** The index before each, along each axis. Round a periodic one that is the last, and otherwise the first has none. */
  const back = AXES.map((a) =>
    Int32Array.from({ length: counts[a] }, (_, k) =>
      k > 0 ? k - 1 : faces[2 * a] === "periodic" && counts[a] > 1 ? counts[a] - 1 : -1,
    ),
  );

  /** Compares the cell `at` with those before it. */
  function compareCell(plane: Float64Array, below: Float64Array): void {
    const ease = plane[at[0] + nx * at[1]];
    for (let a = 0; a < 3; a++) {
      if (ease === OPEN_FLUID && at[a] === 0 && isWall[2 * a]) addWall(a);
      if (ease === OPEN_FLUID && at[a] === counts[a] - 1 && isWall[2 * a + 1]) addWall(a);
      if (back[a][at[a]] < 0) continue;
      const before = easeBefore(plane, below, a, a);
      if ((ease === OPEN_FLUID) !== (before === OPEN_FLUID)) addWall(a);
      if (ease * before > 0 && ease * before < OPEN_FLUID) {
        pairs++;
        if (ease > JUMP * before || before > JUMP * ease) jumps++;
      }
      for (let b = 0; b < a && ease !== before; b++)
        if (
          back[b][at[b]] >= 0 &&
          isPinch(ease, before, easeBefore(plane, below, b, b), easeBefore(plane, below, a, b))
        )
          pinches++;
    }
  }

  /** One cell back along both axes, of which `b` is not the later. */
  function easeBefore(plane: Float64Array, below: Float64Array, a: number, b: number): number {
    const x = b === 0 ? back[0][at[0]] : at[0];
    const y = a === 1 || b === 1 ? back[1][at[1]] : at[1];
    return (a === 2 ? below : plane)[x + nx * y];
  }

  function compare(plane: Float64Array, below: Float64Array): void {
    for (at[1] = 0; at[1] < counts[1]; at[1]++) for (at[0] = 0; at[0] < nx; at[0]++) compareCell(plane, below);
  }

  /** Adds the cell `at` to its three planes, and returns what it conducts. */
  function addCell(): number {
    const centre: Triple = [centres[0][at[0]], centres[1][at[1]], centres[2][at[2]]];
    if (solid?.(centre)) return SOLID;
    const medium = describe(mediumAt(problem, centre));
    const pores = medium?.porosity ?? 1;
    const dry = liquid ? 1 - liquid(centre) : 0;
    hasPool ||= liquid !== undefined && !medium && dry < 1;
    for (let a = 0; a < 3; a++) {
      const plane = planes[a][at[a]];
      const share = volume / sizes[a];
      plane.pores += share * pores;
      plane.dryPores += share * pores * dry;
      if (medium) {
        plane.mediumCells += share;
        plane.seepage += share * medium.across[a];
        plane.seepageSquared += share * medium.across[a] ** 2;
      } else plane.openCells += share;
    }
    return medium?.ease ?? OPEN_FLUID;
  }

  for (at[2] = 0; at[2] < counts[2]; at[2]++) {
    [earlier, eases] = [eases, earlier];
    for (at[1] = 0; at[1] < counts[1]; at[1]++)
      for (at[0] = 0; at[0] < nx; at[0]++) eases[at[0] + nx * at[1]] = addCell();
    if (at[2] === 0) first = eases.slice();
    else compare(eases, earlier);
  }
  at[2] = 0;
  compare(first, eases);
  return {
    porosity: closed(porosity, 1),
    permeability: closed(permeability, 0),
    suction: closed(suction, 0),
    anisotropy,
    hasPool,
    hasOpenFluid: planes[0].some(({ openCells }) => openCells > 0),
    planes: AXES.map((a) => Array.from({ length: cells[a] }, (_, k) => planes[a][Math.floor(k / sizes[a])])),
    roughness: jumps / (pairs || 1),
    pinches: pinches + pinchesAtPatches(problem, (centre) => describe(mediumAt(problem, centre))?.ease ?? OPEN_FLUID),
  };
}

/** What a plane passes for a unit of pressure gradient over viscosity. */
export interface Passability {
  readonly conductance: number;
  /** The greatest speed, for a unit of flow; and the area over which the flow is in effect spread. */
  readonly peak: number;
  readonly area: number;
  /** The width of its open gaps, and their share of the flow. */
  readonly gap: number;
  readonly openShare: number;
}

/** Open fluid counts as ducts of its hydraulic radius, between a slit and a square. `longest` bounds one without walls. */
export function passability(
  { seepage, seepageSquared, mediumCells, openCells, walls }: Readonly<Plane>,
  longest: number,
): Passability {
  const perimeter = walls[0] + walls[1] + walls[2];
  const squareness =
    perimeter > 0 ? (4 * (walls[0] * walls[1] + walls[0] * walls[2] + walls[1] * walls[2])) / perimeter ** 2 : 0;
  const radius = Math.min(longest, openCells / (perimeter || 1e-9));
  const open = (openCells * radius * radius) / (3 - 1.22 * squareness);
  const conductance = seepage + open;
  const squares = seepageSquared + (open * open) / (openCells || 1);
  const fastest = Math.max(
    ((1.5 + 0.6 * squareness) * open) / (openCells || 1),
    mediumCells > 0 ? seepageSquared / seepage : 0,
  );
  return {
    conductance,
    peak: fastest / conductance,
    area: conductance ** 2 / squares,
    gap: 2 * radius * (1 + squareness),
    openShare: open / conductance,
  };
}
