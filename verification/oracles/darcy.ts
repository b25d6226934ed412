/** Closed forms of flow in porous media. */

export interface Channel {
  readonly width: number;
  readonly permeability: number;
  readonly porosity: number;
  readonly viscosity: number;
  readonly effectiveViscosity?: number;
  readonly acceleration: number;
}

export const darcyVelocity = (permeability: number, driving: number, viscosity: number): number =>
  (permeability * driving) / viscosity;

function wallLayerRate({ viscosity, effectiveViscosity = viscosity, porosity, permeability }: Channel): number {
  return Math.sqrt((viscosity * porosity) / (permeability * effectiveViscosity));
}

/** V(y) = (GK/ν)(1 − cosh r(y − L/2) / cosh(rL/2)), written so that it does not overflow. */
export function brinkmanVelocity(channel: Channel, y: number): number {
  const [r, { width }] = [wallLayerRate(channel), channel];
  const shape = 1 - (Math.exp(-r * y) + Math.exp(-r * (width - y))) / (1 + Math.exp(-r * width));
  return darcyVelocity(channel.permeability, channel.acceleration, channel.viscosity) * shape;
}

export function brinkmanMeanVelocity(channel: Channel): number {
  const half = (wallLayerRate(channel) * channel.width) / 2;
  return darcyVelocity(channel.permeability, channel.acceleration, channel.viscosity) * (1 - Math.tanh(half) / half);
}

/** The permeability of two layers of equal thickness, across them and along them. */
export const inSeries = (a: number, b: number): number => 2 / (1 / a + 1 / b);
export const inParallel = (a: number, b: number): number => (a + b) / 2;

type Row = [number, number, number];

/** R diag(values) Rᵀ, where R turns by `angle` about `axis` (Rodrigues' formula). */
export function rotatedTensor(values: readonly number[], axis: readonly number[], angle: number): [Row, Row, Row] {
  const n = axis.map((part) => part / Math.hypot(...axis));
  const cross = [
    [0, -n[2], n[1]],
    [n[2], 0, -n[0]],
    [-n[1], n[0], 0],
  ];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const rotation = cross.map((row, i) =>
    row.map((turn, j) => cos * Number(i === j) + sin * turn + (1 - cos) * n[i] * n[j]),
  );
  const entry = (i: number, j: number): number =>
    values.reduce((all, value, k) => all + value * (rotation[i][k] * rotation[j][k]), 0);
  const row = (i: number): Row => [entry(i, 0), entry(i, 1), entry(i, 2)];
  return [row(0), row(1), row(2)];
}

/** The mean velocity within a slit of the given width, times ν/G. */
export const slitPermeability = (width: number): number => width ** 2 / 12;

/** The same within a square duct, by Boussinesq's series. */
export function ductPermeability(width: number): number {
  let series = 0;
  for (let n = 1; n < 400; n += 2) series += Math.tanh((n * Math.PI) / 2) / n ** 5;
  return slitPermeability(width) * (1 - (192 / Math.PI ** 5) * series);
}

/** Of a flat front, when ∫ Δp/μ dt has reached `exposure`. */
export const frontDepth = (permeability: number, porosity: number, exposure: number): number =>
  Math.sqrt((2 * permeability * exposure) / porosity);
