/** The dimension of each key of a case, written apart from the reader's, and a scene in other scales. */
import { isEntries, type Json, rewritten, type Scene } from "./scene.js";

/** Powers of length, time and mass. */
const POWERS = {
  one: [0, 0, 0],
  length: [1, 0, 0],
  area: [2, 0, 0],
  volume: [3, 0, 0],
  time: [0, 1, 0],
  rate: [0, -1, 0],
  mass: [0, 0, 1],
  density: [-3, 0, 1],
  velocity: [1, -1, 0],
  acceleration: [1, -2, 0],
  flowRate: [3, -1, 0],
  diffusivity: [2, -1, 0],
  viscosity: [-1, -1, 1],
  pressure: [-1, -2, 1],
  tension: [0, -2, 1],
} as const;
export type Dimension = keyof typeof POWERS;

/** The factors by which every length, time and mass grows. */
export type Scaling = readonly [number, number, number];

export const factorOf = (dimension: Dimension, scaling: Scaling): number =>
  scaling.reduce((all, factor, k) => all * factor ** POWERS[dimension][k], 1);

const KEYS: readonly (readonly [RegExp, Dimension])[] = [
  [/(box\.(min|max)|\.(spacing|center|radius|from|to|at|layer|spread|ringWidth|wood\.offset|pith|origin))$/, "length"],
  [/\.permeability$/, "area"],
  [/\.(timeStep|time|gelTime|interval)$/, "time"],
  [/\.alpha$/, "rate"],
  [/^fluid\.density$/, "density"],
  [/\.velocity$/, "velocity"],
  [/^acceleration$/, "acceleration"],
  [/\.flowRate$/, "flowRate"],
  [/\.(kinematicViscosity|effectiveViscosity|diffusivity)$/, "diffusivity"],
  [/\.dynamicViscosity$/, "viscosity"],
  [/\.(pressure|vent|suction)$/, "pressure"],
  [/\.surfaceTension$/, "tension"],
];

/** Changes each number that has a dimension, and each file that holds such numbers. */
export function withQuantities(scene: Scene, change: (value: Json, dimension: Dimension) => Json): Scene {
  const each = (value: Json, dimension: Dimension): Json =>
    Array.isArray(value) ? value.map((item) => each(item, dimension)) : change(value, dimension);
  const source = rewritten(scene.source, (value, path) => {
    const dimension = KEYS.find(([pattern]) => pattern.test(path))?.[1];
    if (dimension !== "pressure" || !Array.isArray(value)) return dimension ? each(value, dimension) : value;
    return (value as Json[][]).map(([time, pressure]) => [change(time, "time"), change(pressure, "pressure")]);
  });
  return { ...scene, source };
}

export function rescaled(scene: Scene, scaling: Scaling): Scene {
  return withQuantities(scene, (value, dimension) => {
    const factor = factorOf(dimension, scaling);
    if (isEntries(value)) return { ...value, scale: Number(value.scale) * factor };
    return typeof value === "number" ? value * factor : value;
  });
}

/** A scene in lattice units as one in SI. With `pinned` it keeps its step. */
export function inSI(scene: Scene, scaling: Scaling, pinned: boolean): Scene {
  const { grid, fluid } = scene.source;
  const source = {
    ...scene.source,
    units: "SI" as const,
    grid: { ...grid, spacing: 1, timeStep: pinned ? 1 : undefined },
    fluid: { density: 1, ...fluid },
  };
  return rescaled({ ...scene, source }, scaling);
}
