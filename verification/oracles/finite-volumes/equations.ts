/**
 * The flow is the one that dissipates least for the work done on it, so each term is written as a product of two sums
 * of face velocities, and the system is symmetric. Inside, the cell's width and the viscosity are 1.
 */
import { inverse } from "ml-matrix";
import type { Cell, Face, Mesh } from "./mesh.js";
import { iterated } from "./minres.js";
import type { Matrix } from "./scene.js";
import { factorised, Symmetric } from "./sparse.js";

const AXES = [0, 1, 2];
/** Keeps the speed finite where open liquid touches nothing. */
const LEAST_DRAG = 1e-4;
const MOST_TO_FACTORISE = 4000;

interface Sum {
  readonly faces: readonly Face[];
  readonly factors: readonly number[];
}

export const isFull = (cell: Cell | undefined): boolean => cell !== undefined && cell.fill >= 1;
/** The sign of a velocity that enters a cell by its face number k. */
export const inwards = (k: number): number => (k % 2 === 0 ? 1 : -1);
export const isVent = ({ side }: Face): boolean => typeof side === "object" && "vent" in side;
const isSet = ({ side }: Face): boolean => typeof side === "object" && "velocity" in side;

function gasPressure({ faces }: Mesh): number {
  const side = faces.find(isVent)?.side;
  return typeof side === "object" && "vent" in side ? side.vent : 0;
}

function pressureOn({ side }: Face, time: number): number | undefined {
  if (typeof side !== "object" || "velocity" in side) return undefined;
  if ("vent" in side) return side.vent;
  return typeof side.pressure === "number" ? side.pressure : side.pressure(time);
}

/** Liquid crosses a face from a full cell, or from a reservoir that can push it in. */
function isWet(face: Face, { scene, spacing }: Mesh, gas: number, time: number): boolean {
  const [low, high] = face.cells;
  const [cell, pressure] = [low ?? high, pressureOn(face, time)];
  if (!cell || pressure === undefined) return Boolean(low && high) && (isFull(low) || isFull(high));
  const weight = (high ? 1 : -1) * (scene.force?.[face.axis] ?? 0) * spacing * cell.depth;
  return isFull(cell) || (!isVent(face) && pressure + weight + cell.suction > gas);
}

/** Nothing flows along an axis of one cell unless something drives it. */
function isIdle({ counts, scene, cells, faces }: Mesh, axis: number): boolean {
  return (
    counts[axis] === 1 &&
    !scene.force?.[axis] &&
    cells.every(({ permeability }) => AXES.every((other) => other === axis || !permeability?.[axis][other])) &&
    faces.every(({ side, axis: normal }) =>
      typeof side === "object" ? normal !== axis && !("velocity" in side && side.velocity[axis]) : true,
    )
  );
}

/** The pools that no pressure reaches from outside. In each, the first cell's pressure is 0. */
function closedPools(full: readonly Cell[]): Cell[][] {
  const seen = new Set<Cell>();
  return full.flatMap((first) => {
    if (seen.has(first)) return [];
    const pool = [first];
    seen.add(first);
    let isOpen = false;
    for (const { faces } of pool) {
      for (const { unknown, cells } of faces) {
        if (unknown < 0) continue;
        for (const other of cells) {
          if (!other || !isFull(other)) isOpen = true;
          else if (!seen.has(other)) pool.push(other) && seen.add(other);
        }
      }
    }
    return isOpen ? [] : [pool];
  });
}

/** Numbers the unknowns by the cells' ranks, each pressure after its last velocity, and returns their count. */
function numberUnknowns(mesh: Mesh, gas: number, time: number): number {
  const idle = AXES.map((axis) => isIdle(mesh, axis));
  const order: [number, Face | Cell][] = [];
  for (const face of mesh.faces) {
    face.unknown =
      !idle[face.axis] && isWet(face, mesh, gas, time) ? ((face.cells[1] ?? face.cells[0])?.rank ?? 0) : -1;
    if (face.unknown >= 0) order.push([face.unknown, face]);
    if (!isSet(face)) face.velocity = 0;
  }
  const pinned = new Set(closedPools(mesh.cells.filter(isFull)).map(([first]) => first));
  for (const cell of mesh.cells) {
    cell.unknown = -1;
    cell.pressure = isFull(cell) ? 0 : gas - cell.suction;
    if (isFull(cell) && !pinned.has(cell))
      order.push([Math.max(...cell.faces.map((face) => face.unknown)) + 0.5, cell]);
  }
  for (const [k, [, each]] of order.sort((a, b) => a[0] - b[0]).entries()) each.unknown = k;
  return order.length;
}

const inverses = new WeakMap<Matrix, Map<string, Matrix>>();

/** The inverse of K's block on some axes: the resistance along them when the pressure is level along the others. */
function resistance(permeability: Matrix, axes: readonly number[]): Matrix {
  if (!(permeability[0][1] || permeability[0][2] || permeability[1][2]))
    return axes.map((a) => axes.map((b) => (a === b ? 1 / permeability[a][a] : 0)));
  const known = inverses.get(permeability) ?? new Map<string, Matrix>();
  const block = known.get(`${axes}`) ?? inverse(axes.map((a) => axes.map((b) => permeability[a][b]))).to2DArray();
  inverses.set(permeability, known.set(`${axes}`, block));
  return block;
}

class Equations {
  readonly matrix: Symmetric;
  readonly right: Float64Array;

  constructor(size: number) {
    this.matrix = new Symmetric(size);
    this.right = new Float64Array(size);
  }

  dissipate(weight: number, one: Sum, other: Sum = one): void {
    for (let m = 0; weight !== 0 && m < one.faces.length; m++) {
      const row = one.faces[m].unknown;
      for (let n = 0; row >= 0 && n < other.faces.length; n++) {
        const { unknown, velocity } = other.faces[n];
        const entry = weight * one.factors[m] * other.factors[n];
        if (unknown >= 0) this.matrix.add(row, unknown, entry);
        else this.right[row] -= entry * velocity;
      }
    }
  }

  push(force: number, { faces, factors }: Sum): void {
    for (const [k, { unknown }] of faces.entries()) if (unknown >= 0) this.right[unknown] += force * factors[k];
  }

  /** Drag and weight of the liquid in a cell. That of a front lies in a layer on the faces that feed it. */
  addLiquid(cell: Cell, force: readonly number[]): void {
    const { permeability: K } = cell;
    const depth = isFull(cell) ? 1 : cell.depth;
    const wetFaces = AXES.map((axis) => {
      const pair = cell.faces.slice(2 * axis, 2 * axis + 2);
      const isShut = pair.every((face) => face.side === "symmetry" || face.side === "wall");
      return isFull(cell) || isShut ? pair : pair.filter((face) => face.unknown >= 0 || face.velocity !== 0);
    });
    const axes = AXES.filter((axis) => wetFaces[axis].length > 0);
    if (axes.length === 0) return;
    const means = axes.map((a) => ({ faces: wetFaces[a], factors: wetFaces[a].map(() => 1 / wetFaces[a].length) }));
    const drag = K
      ? resistance(K, axes)
      : axes.map((a) => axes.map((b) => (a === b && !isFull(cell) ? LEAST_DRAG : 0)));
    const sideways = axes.map((a) =>
      AXES.reduce((all, b) => all + (K && !axes.includes(b) ? K[a][b] * force[b] : 0), 0),
    );
    for (const [m, axis] of axes.entries()) {
      for (const n of axes.keys()) this.dissipate(depth * drag[m][n], means[m], means[n]);
      this.push(depth * sideways.reduce((all, v, n) => all + drag[m][n] * v, force[axis]), means[m]);
      // With a diagonal K, the second term makes the drag that of two half cells, each at its own face's velocity.
      const stretching = (isFull(cell) ? 2 * cell.viscosity : 0) + (depth * (K ? 1 / K[axis][axis] : drag[m][m])) / 4;
      if (wetFaces[axis].length === 2) this.dissipate(stretching, { faces: wetFaces[axis], factors: [-1, 1] });
    }
  }

  addPressure(cell: Cell, known: number): void {
    for (const [k, { unknown, velocity }] of cell.faces.entries()) {
      if (cell.unknown < 0) {
        if (unknown >= 0) this.right[unknown] -= inwards(k) * known;
      } else if (unknown >= 0) this.matrix.add(cell.unknown, unknown, inwards(k));
      else this.right[cell.unknown] -= inwards(k) * velocity;
    }
  }
}

/**
 * Sets the velocity of each face and the pressure of each cell. Returns a function that gives, for the volumes that
 * some full cells shed, the volume that then crosses each face.
 */
export function solveFlow(mesh: Mesh, time = 0): (shed: (cell: Cell) => number) => (face: Face) => number {
  const { scene, spacing, cells, faces, edges, counts } = mesh;
  const stress = ((scene.viscosity ?? 1) * (scene.thickening?.(time) ?? 1)) / spacing;
  const force = AXES.map((axis) => ((scene.force?.[axis] ?? 0) * spacing) / stress);
  const size = numberUnknowns(mesh, gasPressure(mesh), time);
  const equations = new Equations(size);
  for (const cell of cells) {
    if (cell.faces.every((face) => face.unknown < 0)) continue;
    equations.addLiquid(cell, force);
    equations.addPressure(cell, cell.pressure / stress);
  }
  for (const edge of edges) equations.dissipate(edge.weight, edge);
  for (const face of faces) {
    if (face.side && face.unknown >= 0)
      equations.right[face.unknown] += ((face.cells[1] ? 1 : -1) * (pressureOn(face, time) ?? 0)) / stress;
  }

  const { matrix, right } = equations;
  const isLargeRock = size > MOST_TO_FACTORISE && !counts.includes(1) && cells.every((cell) => !cell.permeability);
  const solve = isLargeRock
    ? iterated(
        matrix,
        Float64Array.from(matrix.values, ([pivot]) => pivot || 1),
      )
    : factorised(matrix);
  const solution = solve(right);
  if (!solution.every(Number.isFinite)) throw new Error("nothing holds the flow of the finite volumes back");
  for (const face of faces) if (face.unknown >= 0) face.velocity = solution[face.unknown];
  for (const cell of cells) if (cell.unknown >= 0) cell.pressure = solution[cell.unknown] * stress;
  return (shed) => {
    const sources = new Float64Array(size);
    for (const cell of cells) if (cell.unknown >= 0) sources[cell.unknown] = -shed(cell);
    const moved = solve(sources);
    return (face) => (face.unknown < 0 ? 0 : moved[face.unknown]);
  };
}
