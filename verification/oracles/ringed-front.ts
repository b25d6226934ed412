/**
 * Darcy's law with a sharp front, in spruce with its rings at 45°, by two-point finite volumes. In SI.
 *
 * The nodes (i, j) with i + j even form a square grid that is turned by 45°, so that its links run across and along the
 * rings, where the tensor is diagonal. Row 0 lies on the glued face. A node carries pressure once it is full; one that
 * is filling is at the pressure of the gas. This shares no code and no discretisation with the solver.
 */
import { integral } from "./quadrature.js";

const RING = 2.9e-3;
/** The width after which rings at 45° repeat. */
export const RING_PERIOD: number = RING * Math.SQRT2;

export function spruce(r: number): { porosity: number; radial: number; tangential: number } {
  const x = 1000 * (r - RING * Math.floor(r / RING));
  const density = 310 * (1 + (48 / 2.9) * x ** 0.8 * Math.exp((-9.6 / 2.9) * x));
  const porosity = 1 - density / 1500;
  const factor = (1500 / density) ** 2 * porosity ** (11 / 3) * 1e-16;
  return { porosity, radial: 8.2 * factor, tangential: 0.82 * factor };
}

interface Network {
  readonly volume: number[];
  /** For each node, [neighbour, transmissibility]. */
  readonly links: [number, number][][];
}

/** `columns` is even. Node (i, j) is at x = i h and a depth j h, and r grows with the depth and against x. */
function network(columns: number, rows: number): Network {
  const h = RING_PERIOD / columns;
  const step = Math.SQRT2 * h;
  const node = (i: number, j: number): number => j * (columns / 2) + (((i + columns) % columns) >> 1);
  const mean = (f: (r: number) => number, from: number): number => integral(f, from, from + step, 16) / step;
  const volume: number[] = [];
  const links = Array.from({ length: rows * (columns / 2) }, (): [number, number][] => []);
  for (let j = 0; j < rows; j++) {
    for (let i = j % 2; i < columns; i += 2) {
      const r = ((j - i) * h) / Math.SQRT2;
      volume[node(i, j)] = (j === 0 ? 1 : 2) * h * h * mean((at) => spruce(at).porosity, r - step / 2);
      if (j === rows - 1) continue;
      const acrossRings = 1 / mean((at) => 1 / spruce(at).radial, r);
      const alongRings = mean((at) => spruce(at).tangential, r - step / 2);
      for (const [other, transmissibility] of [
        [node(i - 1, j + 1), acrossRings],
        [node(i + 1, j + 1), alongRings],
      ]) {
        links[node(i, j)].push([other, transmissibility]);
        links[other].push([node(i, j), transmissibility]);
      }
    }
  }
  return { volume, links };
}

/** Successive over-relaxation, from the pressures of the step before. */
function solvePressure({ links }: Network, full: readonly number[], pressure: Float64Array): void {
  for (let change = 1; change > 1e-7; ) {
    change = 0;
    for (const node of full) {
      let [weighted, weights] = [0, 0];
      for (const link of links[node]) {
        weighted += link[1] * pressure[link[0]];
        weights += link[1];
      }
      const correction = weighted / weights - pressure[node];
      pressure[node] += 1.85 * correction;
      change = Math.max(change, Math.abs(correction));
    }
  }
}

/** The liquid taken up, in metres, when ∫ Δp/μ dt has reached `exposure`. */
export function ringedUptake(exposure: number, columns: number): number {
  const grid = network(columns, columns);
  const inlet = columns / 2;
  const pressure = new Float64Array(grid.volume.length).fill(1, 0, inlet);
  const held = grid.volume.map((volume, node) => (node < inlet ? volume : 0));
  const isFull = (node: number): boolean => held[node] >= grid.volume[node];
  const nodes = held.map((_, node) => node);
  for (let left = exposure; left > 0; ) {
    solvePressure(grid, nodes.slice(inlet).filter(isFull), pressure);
    const inflow = nodes.map((node) =>
      isFull(node) ? 0 : grid.links[node].reduce((all, [other, t]) => all + t * pressure[other], 0),
    );
    const step = inflow.reduce(
      (least, rate, node) => Math.min(least, (0.1 * grid.volume[node]) / Math.max(rate, 0)),
      left,
    );
    for (const node of nodes) held[node] += step * inflow[node];
    // What a node took beyond its volume within the step moves on to those beside it that still have room.
    for (const node of nodes.filter((each) => held[each] > grid.volume[each])) {
      const room = grid.links[node].filter(([other]) => !isFull(other));
      const conductance = room.reduce((all, [, t]) => all + t, 0);
      for (const [other, t] of room) held[other] += ((held[node] - grid.volume[node]) * t) / conductance;
      if (room.length > 0) held[node] = grid.volume[node];
    }
    left -= step;
  }
  return held.reduce((all, volume) => all + volume) / RING_PERIOD;
}
