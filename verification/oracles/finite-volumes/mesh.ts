/** The cells of a scene, split for refinement, with the faces that carry velocities and the edges that carry shear. */
import { type CreepingScene, type Matrix, SIDE_NAMES, type Side, type Vector, vector } from "./scene.js";

export interface Cell {
  readonly at: Vector;
  readonly centre: Vector;
  readonly porosity: number;
  /** In cells². Open fluid has none. */
  readonly permeability?: Matrix;
  readonly suction: number;
  /** μ_L/μ. */
  readonly viscosity: number;
  /** Low and high along x, then y, then z. */
  readonly faces: Face[];
  /** Its place in the order of elimination. */
  rank: number;
  /** A cell is full from 1 on. */
  fill: number;
  /** How far the front stands inside a cell that is not full. */
  depth: number;
  pressure: number;
  unknown: number;
}

export interface Face {
  readonly axis: number;
  /** Below and above. A solid is no cell, and neither is the outside. */
  readonly cells: [Cell | undefined, Cell | undefined];
  /** On the domain's boundary. */
  readonly side?: Side;
  velocity: number;
  /** Negative where the velocity is not solved for. */
  unknown: number;
}

/** The shear at an edge is Σ factor × velocity, and it dissipates `weight` times its square. */
interface Edge {
  readonly faces: readonly Face[];
  readonly factors: readonly number[];
  readonly weight: number;
}

export interface Mesh {
  readonly scene: CreepingScene;
  readonly counts: Vector;
  /** Into how many a cell of the scene is split, along each axis. */
  readonly splits: Vector;
  readonly spacing: number;
  readonly cells: readonly Cell[];
  readonly faces: readonly Face[];
  readonly edges: readonly Edge[];
}

const AXES = [0, 1, 2];
const moved = (at: Vector, axis: number, by: number): Vector => vector((a) => at[a] + (a === axis ? by : 0));
const fixed = (velocity: number): Face => ({ axis: 0, cells: [undefined, undefined], velocity, unknown: -1 });
const velocityOf = (side: Side | undefined, axis: number): number =>
  typeof side === "object" && "velocity" in side ? side.velocity[axis] : 0;

function cellAt(scene: CreepingScene, at: Vector, centre: Vector, spacing: number): Cell {
  const { porosity = 1, permeability: given, suction = 0 } = scene.medium?.(centre) ?? {};
  const entry = (i: number, j: number): number => {
    const row = typeof given === "object" ? given[i] : (given ?? 0);
    return (typeof row === "object" ? row[j] : row * Number(i === j)) / spacing ** 2;
  };
  const { viscosity: open = 1, effectiveViscosity = open } = scene;
  const permeability = given === undefined ? undefined : AXES.map((i) => AXES.map((j) => entry(i, j)));
  const viscosity = permeability ? effectiveViscosity / open / porosity : 1;
  const state = { rank: 0, fill: 1, depth: 1, pressure: 0, unknown: -1 };
  return { at, centre, porosity, permeability, suction, viscosity, faces: [], ...state };
}

/** Nested dissection: both halves go before the layer that parts them. A ring is first cut open. */
function dissect(cells: Cell[], rings: readonly number[], first: number): void {
  const spans = AXES.map((a) =>
    cells.reduce(([low, high], { at }) => [Math.min(low, at[a]), Math.max(high, at[a])], [Infinity, -Infinity]),
  );
  const [axis] = AXES.toSorted((a, b) => spans[b][1] - spans[b][0] - (spans[a][1] - spans[a][0]));
  const cut = rings.includes(axis) ? spans[axis][0] : (spans[axis][0] + spans[axis][1]) >> 1;
  const parts = [-1, 1, 0].map((sign) => cells.filter(({ at }) => Math.sign(at[axis] - cut) === sign));
  const left = rings.filter((a) => a !== axis);
  if (parts[0].length > 0) dissect(parts[0], left, first);
  if (parts[1].length > 0) dissect(parts[1], left, first + parts[0].length);
  for (const [k, cell] of parts[2].entries()) cell.rank = first + parts[0].length + parts[1].length + k;
}

/**
 * How easily half a cell shears. A solid does not. In a medium the shear dies within Brinkman's layer, however thin
 * that is, so a tight medium holds open fluid as a wall does.
 */
function fluidity(cell: Cell | undefined, a: number, b: number): number {
  if (!cell?.permeability) return cell ? 1 : 0;
  const layers = 0.5 / Math.sqrt(cell.viscosity * Math.max(cell.permeability[a][a], cell.permeability[b][b]));
  return Math.tanh(layers) / layers / cell.viscosity;
}

/** An axis of one cell between periodic or symmetric sides is not split. */
export function meshOf(scene: CreepingScene, split: number): Mesh {
  const sides = SIDE_NAMES.map((name) => scene.sides?.[name] ?? "periodic");
  const isFree = (axis: number): boolean =>
    sides.slice(2 * axis, 2 * axis + 2).every((side) => side === "periodic" || side === "symmetry");
  const splits = vector((axis) => (scene.cells[axis] === 1 && isFree(axis) ? 1 : split));
  const counts = vector((axis) => scene.cells[axis] * splits[axis]);
  const spacing = (scene.spacing ?? 1) / split;
  const rings = AXES.filter((axis) => sides[2 * axis] === "periodic");
  const isOutside = (at: Vector, axis: number): boolean =>
    !rings.includes(axis) && (at[axis] < 0 || at[axis] >= counts[axis]);
  const slot = (at: Vector): number =>
    AXES.reduce((k, a) => k * (counts[a] + 2) + 1 + (rings.includes(a) ? (at[a] + counts[a]) % counts[a] : at[a]), 0);
  const points = (extra: (axis: number) => number): Vector[] => {
    const [nx, ny, nz] = vector((axis) => counts[axis] + (rings.includes(axis) ? 0 : extra(axis)));
    return Array.from({ length: nx * ny * nz }, (_, k) => [k % nx, Math.floor(k / nx) % ny, Math.floor(k / nx / ny)]);
  };

  const cells = new Map<number, Cell>();
  for (const at of points(() => 0)) {
    const centre = vector((axis) => ((at[axis] + 0.5) * spacing * split) / splits[axis]);
    if (!scene.solid?.(centre)) cells.set(slot(at), cellAt(scene, at, centre, spacing));
  }
  if (cells.size > 0) dissect([...cells.values()], rings, 0);

  const faces = new Map<number, Face>();
  for (const axis of AXES) {
    for (const at of points((a) => Number(a === axis))) {
      const pair = [moved(at, axis, -1), at];
      const [low, high] = pair.map((each) => cells.get(slot(each)));
      const cell = low ?? high;
      if (!cell) continue;
      const end = pair.findIndex((each) => isOutside(each, axis));
      const given = end < 0 ? undefined : sides[2 * axis + end];
      const side = typeof given === "function" ? given(cell.centre) : given;
      const face: Face = { axis, cells: [low, high], side, velocity: velocityOf(side, axis), unknown: -1 };
      faces.set(3 * slot(at) + axis, face);
      if (low) low.faces[2 * axis + 1] = face;
      if (high) high.faces[2 * axis] = face;
    }
  }

  /** On the boundary an edge has half its volume, and the side's own velocity is half a cell away. */
  const edgeAt = (at: Vector, a: number, b: number): Edge[] => {
    const round = [at, moved(at, a, -1), moved(at, b, -1), moved(moved(at, a, -1), b, -1)];
    const inside = round.filter((each) => !isOutside(each, a) && !isOutside(each, b));
    const ease = inside.reduce((all, each) => all + fluidity(cells.get(slot(each)), a, b), 0) / inside.length;
    if (ease === 0) return [];
    const pairOf = (along: number, across: number): (Face | undefined)[] =>
      [moved(at, across, -1), at].map((each) => faces.get(3 * slot(each) + along));
    const terms = [a, b].flatMap((along) => {
      const across = a + b - along;
      const bounds = pairOf(across, along).flatMap((face) => face?.side ?? []);
      const sliding = bounds.reduce((all, side) => all + velocityOf(side, along) / bounds.length, 0);
      const outside = [moved(at, across, -1), at].map((each) => isOutside(each, across));
      const factor = bounds.includes("symmetry") ? Number.NaN : outside.includes(true) ? 2 : 1;
      return pairOf(along, across).map((face, k) => ({
        face: face ?? fixed(outside[k] ? sliding : 0),
        factor: k === 0 ? -factor : factor,
      }));
    });
    const factors = terms.map(({ factor }) => factor);
    const weight = inside.length / 4 / ease;
    return factors.includes(Number.NaN) ? [] : [{ faces: terms.map(({ face }) => face), factors, weight }];
  };
  const edges = AXES.flatMap((c) =>
    points((a) => Number(a !== c)).flatMap((at) => edgeAt(at, (c + 1) % 3, (c + 2) % 3)),
  );
  return { scene, counts, splits, spacing, cells: [...cells.values()], faces: [...faces.values()], edges };
}
