/** Cases in three dimensions that use every stage and key at once, for the studies that compare bits. */

import type { Case } from "../workbench/case/schema.js";
import { gridOf, slab, WALLS_IN_Y, WATER } from "./si-cases.js";

const MM = 1e-3;

export const BOND: Case = {
  version: 1,
  units: "SI",
  grid: gridOf(7, 6, 12, MM / 4),
  fluid: { dynamicViscosity: 2, density: 1300, hardening: { gelTime: "20 min", beta: 0.5 } },
  boundaries: { xMin: "wall", xMax: "symmetry", zMin: "vent", zMax: "wall" },
  glueLine: {
    axis: "z",
    at: 1.25 * MM,
    pressure: [
      [0, 0.3e6],
      [20, 0.8e6],
    ],
    concentration: 0.9,
  },
  patches: [
    {
      name: "gate",
      face: "zMax",
      region: { box: { min: [0, 0, 0], max: [0.5 * MM, 0.75 * MM, 1] } },
      flowRate: 2e-12,
      concentration: 0.4,
    },
  ],
  media: [
    { wood: { ringWidth: 2 * MM, ringAngle: 30, grain: [0, 1, 0.01] }, suction: 2e4 },
    { porosity: 0.6, permeability: [2e-14, 1e-14, 3e-14], region: slab(2, 0, 1.25 * MM) },
  ],
  solids: [{ region: { cylinder: { from: [MM, 0, 0.8 * MM], to: [MM, 1, 0.8 * MM], radius: 0.3 * MM } } }],
  solute: { diffusivity: 1e-10 },
  probes: [{ name: "seam", at: [0.6 * MM, 0.6 * MM, 1.5 * MM] }],
  stop: { time: 600 },
};

export const PLUG: Case = {
  version: 1,
  units: "SI",
  grid: gridOf(9, 5, 7, MM),
  fluid: WATER,
  boundaries: { xMin: { pressure: 20 }, xMax: { pressure: 0 }, ...WALLS_IN_Y },
  media: [{ porosity: 0.4, permeability: 1e-9, region: slab(0, 3 * MM, 5 * MM) }],
  solids: [{ region: { sphere: { center: [7 * MM, MM, 3.5 * MM], radius: 1.6 * MM } } }],
  stop: { steady: 1e-4 },
};
