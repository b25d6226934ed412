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

/** A node has at most this many neighbours. */
const LINKS = 4;

/** A node's links start at LINKS × its number. Those that it lacks transmit nothing. */
interface Network {
  readonly volume: Float64Array;
  readonly neighbour: Int32Array;
  readonly transmissibility: Float64Array;
}

/** `columns` is even. Node (i, j) is at x = i h and a depth j h, and r grows with the depth and against x. */
function network(columns: number, rows: number): Network {
  const h = RING_PERIOD / columns;
  const step = Math.SQRT2 * h;
  const node = (i: number, j: number): number => j * (columns / 2) + (((i + columns) % columns) >> 1);
  const mean = (f: (r: number) => number, from: number): number => integral(f, from, from + step, 16) / step;
  const volume = new Float64Array(rows * (columns / 2));
  const [neighbour, transmissibility] = [
    new Int32Array(LINKS * volume.length),
    new Float64Array(LINKS * volume.length),
  ];
  const linked = new Int32Array(volume.length);
  const link = (from: number, to: number, value: number): void => {
    const k = LINKS * from + linked[from]++;
    [neighbour[k], transmissibility[k]] = [to, value];
  };
  for (let j = 0; j < rows; j++) {
    for (let i = j % 2; i < columns; i += 2) {
      const r = ((j - i) * h) / Math.SQRT2;
      volume[node(i, j)] = (j === 0 ? 1 : 2) * h * h * mean((at) => spruce(at).porosity, r - step / 2);
      if (j === rows - 1) continue;
      const acrossRings = 1 / mean((at) => 1 / spruce(at).radial, r);
      const alongRings = mean((at) => spruce(at).tangential, r - step / 2);
      for (const [other, value] of [
        [node(i - 1, j + 1), acrossRings],
        [node(i + 1, j + 1), alongRings],
      ]) {
        link(node(i, j), other, value);
        link(other, node(i, j), value);
      }
    }
  }
  return { volume, neighbour, transmissibility };
}

/** The sum over a node's links of the transmissibility times the neighbour's value. */
function gathered({ neighbour, transmissibility }: Network, node: number, values: Float64Array): number {
  let sum = 0;
  for (let k = LINKS * node; k < LINKS * (node + 1); k++) sum += transmissibility[k] * values[neighbour[k]];
  return sum;
}

/** Successive over-relaxation, from the pressures of the step before. `resistance` is 1 over a node's transmissibilities. */
function solvePressure(grid: Network, resistance: Float64Array, full: readonly number[], pressure: Float64Array): void {
  for (let change = 1; change > 1e-7; ) {
    change = 0;
    for (let k = 0; k < full.length; k++) {
      const node = full[k];
      const correction = gathered(grid, node, pressure) * resistance[node] - pressure[node];
      pressure[node] += 1.85 * correction;
      if (Math.abs(correction) > change) change = Math.abs(correction);
    }
  }
}

/** What a node took beyond its volume within a step moves on to those beside it that still have room. */
function overflow({ volume, neighbour, transmissibility }: Network, node: number, held: Float64Array): void {
  const room = Array.from({ length: LINKS }, (_, k) => LINKS * node + k).filter(
    (k) => transmissibility[k] > 0 && held[neighbour[k]] < volume[neighbour[k]],
  );
  const conductance = room.reduce((all, k) => all + transmissibility[k], 0);
  for (const k of room) held[neighbour[k]] += ((held[node] - volume[node]) * transmissibility[k]) / conductance;
  if (room.length > 0) held[node] = volume[node];
}

/** The liquid taken up, in metres, when ∫ Δp/μ dt has reached `exposure`. */
export function ringedUptake(exposure: number, columns: number): number {
  const grid = network(columns, columns);
  const { volume } = grid;
  const inlet = columns / 2;
  const ones = volume.map(() => 1);
  const resistance = ones.map((_, node) => 1 / gathered(grid, node, ones));
  const pressure = new Float64Array(volume.length).fill(1, 0, inlet);
  const held = volume.map((whole, node) => (node < inlet ? whole : 0));
  const inflow = new Float64Array(volume.length);
  for (let left = exposure; left > 0; ) {
    const full: number[] = [];
    for (let node = inlet; node < held.length; node++) if (held[node] >= volume[node]) full.push(node);
    solvePressure(grid, resistance, full, pressure);
    let step = left;
    for (let node = 0; node < held.length; node++) {
      inflow[node] = held[node] >= volume[node] ? 0 : gathered(grid, node, pressure);
      if (inflow[node] > 0) step = Math.min(step, (0.1 * volume[node]) / inflow[node]);
    }
    const overfull: number[] = [];
    for (let node = 0; node < held.length; node++) {
      held[node] += step * inflow[node];
      if (held[node] > volume[node]) overfull.push(node);
    }
    for (const node of overfull) overflow(grid, node, held);
    left -= step;
  }
  return held.reduce((all, each) => all + each) / RING_PERIOD;
}
