/**
 * A sharp front on the finite volumes. Full cells carry the flow. A cell that is filling is at the pressure of the gas,
 * less its suction, and resists by the depth of liquid that it holds half-way through the step. Gas is never trapped.
 * In open fluid the front moves as a plug, so this is for media, gaps and pockets, and not for jets, drops or films.
 */
import { inwards, isFull, isVent, solveFlow } from "./equations.js";
import { cellMeans, cellVolume, type Flow, flowIn } from "./flow.js";
import { type Cell, type Face, type Mesh, meshOf } from "./mesh.js";
import type { CreepingScene, Vector } from "./scene.js";

export interface Filling {
  /** The run ends at this time, or when the liquid has reached `volume` or the share `filled` of the pores. */
  readonly time: number;
  readonly volume?: number;
  readonly filled?: number;
  /** Where there is liquid at the start; nowhere by default. */
  readonly wet?: (point: Vector) => boolean;
  readonly split?: number;
}

/** The flow is that of the last step. */
export interface Front extends Flow {
  readonly time: number;
  /** Of all the liquid. An axis of one cell is one spacing thick. */
  readonly volume: number;
  /** For each cell of the scene: the wet share of it, and the share that is liquid. */
  readonly fill: readonly number[];
  readonly liquid: readonly number[];
  /** [time, volume] at every step. */
  readonly history: readonly (readonly [number, number])[];
}

/** No cell gains more than this share in a step. */
const STRIDE = 0.5;
const [LEAST_STEPS, MOST_STEPS] = [40, 20_000];

const gainOf = (cell: Cell, crossing: (face: Face) => number): number =>
  cell.faces.reduce((all, face, k) => all + (isVent(face) ? 0 : inwards(k) * crossing(face)), 0) / cell.porosity;

function handOver(volume: number, takers: readonly { other: Cell; share: number }[]): void {
  const all = takers.reduce((sum, { share }) => sum + share, 0);
  for (const { other, share } of takers) other.fill += (volume * share) / all / other.porosity;
}

/** What a cell has lost beyond its last liquid is taken from those that it fed, and so the front recedes. */
function recede(cell: Cell): void {
  const fed = cell.faces.flatMap((face, k) => {
    const other = face.cells[k % 2];
    return other && inwards(k) * face.velocity < 0 ? [{ other, share: Math.abs(face.velocity) }] : [];
  });
  handOver(cell.fill * cell.porosity, fed);
  cell.fill = 0;
}

/** What a cell took beyond its volume moves on to those beside it that have room, unless they are far tighter. */
function overflow(cell: Cell): void {
  const ease = (each: Cell, axis: number): number => each.permeability?.[axis][axis] ?? 1;
  const own = Math.max(...cell.faces.map(({ axis, velocity }) => (velocity === 0 ? 0 : ease(cell, axis))));
  const room = cell.faces.flatMap(({ cells, axis }, k) => {
    const other = cells[k % 2];
    return other && !isFull(other) && ease(other, axis) > own / 5 ? [{ other, share: ease(other, axis) }] : [];
  });
  handOver((cell.fill - 1) * cell.porosity, room);
  if (room.length > 0) cell.fill = 1;
}

/** Open cells that fill side by side share what they gain, as the fountain behind a real front spreads it to the walls. */
function evenOut(rates: Map<Cell, number>): void {
  const left = new Set(
    [...rates.keys()].filter(({ permeability, faces }) => !permeability && faces.some((face) => face.velocity)),
  );
  for (const first of left) {
    const plug = [first];
    left.delete(first);
    for (const { faces } of plug)
      for (const other of faces.flatMap((face) => face.cells)) if (other && left.delete(other)) plug.push(other);
    const mean = plug.reduce((all, cell) => all + (rates.get(cell) ?? 0), 0) / plug.length;
    for (const cell of plug) rates.set(cell, mean);
  }
}

/** Where a vent would feed a full cell, gas enters in place of liquid. */
const ventedFrom = (cell: Cell): number =>
  cell.faces.reduce((all, face, k) => all + (isVent(face) ? Math.max(0, inwards(k) * face.velocity) : 0), 0);

/** Moves the liquid on by at most `longest`, and returns the step. `pushes` holds each front cell's rate × depth. */
function advance(
  mesh: Mesh,
  time: number,
  expected: number,
  longest: (rate: number) => number,
  pushes: Map<Cell, number>,
): number {
  const filling = mesh.cells.filter((cell) => !isFull(cell));
  for (const cell of filling) {
    const push = pushes.get(cell);
    const next = push === undefined ? cell.fill + STRIDE : Math.sqrt(cell.fill ** 2 + 2 * Math.max(0, push) * expected);
    cell.depth = Math.max(1e-6, (cell.fill + Math.min(next, cell.fill + STRIDE)) / 2);
  }
  const displace = solveFlow(mesh, time + expected / 2);
  // What could not overflow in the last step goes where the flow would have carried it.
  const shed = displace((cell) => (cell.fill - 1) * cell.porosity);
  const gains = new Map(filling.map((cell) => [cell, gainOf(cell, (face) => face.velocity / mesh.spacing)]));
  evenOut(gains);
  const rates = [...gains.values()];
  const step = rates.reduce(
    (least, rate) => Math.min(least, STRIDE / Math.abs(rate)),
    longest(rates.reduce((all, rate, k) => all + rate * filling[k].porosity, 0) * cellVolume(mesh)),
  );
  for (const cell of mesh.cells)
    if (cell.unknown >= 0) cell.fill = 1 - (ventedFrom(cell) * step) / mesh.spacing / cell.porosity;
  pushes.clear();
  for (const [k, cell] of filling.entries()) {
    if (rates[k] !== 0) pushes.set(cell, rates[k] * cell.depth);
    cell.fill += rates[k] * step + gainOf(cell, shed);
  }
  for (const cell of filling.filter(isFull)) overflow(cell);
  for (const cell of filling) if (cell.fill < 0) recede(cell);
  return step;
}

export function movingFront(scene: CreepingScene, { wet, split = 1, ...stop }: Filling): Front {
  const mesh = meshOf(scene, split);
  for (const cell of mesh.cells) cell.fill = wet?.(cell.centre) ? 1 : 0;
  const volumeOf = (fill: (cell: Cell) => number): number =>
    mesh.cells.reduce((all, cell) => all + fill(cell) * cell.porosity, 0) * cellVolume(mesh);
  const most = Math.min(stop.volume ?? Infinity, (stop.filled ?? 1) * volumeOf(() => 1));
  const pushes = new Map<Cell, number>();
  let [time, step, volume] = [0, 0, volumeOf((cell) => cell.fill)];
  const history: [number, number][] = [[time, volume]];
  // The first steps are short, since the rate starts as 1/√t.
  const allowed = (): number =>
    Math.min(stop.time - time, stop.time / LEAST_STEPS, Math.max(time / 2, stop.time / 4000));
  while (time < stop.time * (1 - 1e-12) && volume < most * (1 - 1e-6)) {
    if (history.length > MOST_STEPS) throw new Error("the front of the finite volumes does not settle");
    const longest = (rate: number): number => Math.min(allowed(), (most - volume) / Math.max(rate, 0));
    step = advance(mesh, time, Math.min(allowed(), 1.5 * step), longest, pushes);
    time += step;
    volume = volumeOf((cell) => cell.fill);
    history.push([time, volume]);
  }
  const [fill, liquid] = [cellMeans(mesh, (cell) => cell.fill), cellMeans(mesh, (cell) => cell.fill * cell.porosity)];
  return { ...flowIn(mesh), time, volume, fill, liquid, history };
}
