/** What is timed. Each workload checks its own result against a closed form, so that a fast wrong kernel fails. */

import type { Fields } from "../solver/fields.js";
import { type Triple, triple } from "../solver/lattice.js";
import { tensorWithAxes } from "../solver/medium.js";
import type { Field, Medium, Problem } from "../solver/problem.js";
import { coverage } from "../workbench/case/coverage.js";
import { radialAt, ringDensities, SPRUCE, woodMedium } from "../workbench/materials/wood.js";

interface Workload {
  readonly description: string;
  problem(size: number): Problem;
  /** Steps after which the result is checked, and timing may begin. */
  readonly checkAfter: number;
  /** The relative error of the result, which must be within `tolerance` in double precision. */
  error(before: Fields, after: Fields): number;
  readonly tolerance: number;
}

export const [VISCOSITY, FORCE] = [0.1, 1e-6];

/** From rest, uniform flow under drag σ has V = (G/σ)(1 − rⁿ/(1 + σ/2)) after n steps, with r = (2 − σ)/(2 + σ). */
export function startUp(permeability: number, step: number, viscosity = VISCOSITY): number {
  const drag = viscosity / permeability;
  const at = (n: number): number => (FORCE / drag) * (1 - ((2 - drag) / (2 + drag)) ** n / (1 + drag / 2));
  return (at(step - 1) + at(step)) / 2;
}

export const off = (computed: number, expected: number): number => Math.abs(computed / expected - 1);

/** A shear wave across the flow, so that a kernel which does not stream or relax is caught too. */
function shearWave(cells: Triple): Pick<Problem, "initial"> {
  return { initial: ([x]) => ({ velocity: [0, 1e-6 * Math.sin((2 * Math.PI * 4 * x) / cells[0]), 0] }) };
}

function uniformError(before: Fields, after: Fields): number {
  const [nx] = after.grid.cells;
  const [k, x] = [(2 * Math.PI * 4) / nx, nx >> 4];
  const [rate, viscous] = [
    Math.log(before.at(x).velocity[1] / after.at(x).velocity[1]) / (after.step - 0.5),
    (VISCOSITY / 0.3) * k * k,
  ];
  // The wave is short and young, so its viscous decay is right only to within a half.
  return off(rate - VISCOSITY / 10, viscous) < 0.5 ? off(after.meanVelocity[0], startUp(10, after.step)) : 1;
}

function uniform(cells: Triple): Problem {
  return {
    cells,
    viscosity: VISCOSITY,
    acceleration: [FORCE, 0, 0],
    medium: { porosity: 0.3, permeability: 10 },
    ...shearWave(cells),
  };
}

/** Tensors that turn about x from cell to cell, so that flow along x is still uniform. */
function turningTensor(): Field<Medium> {
  const media = Array.from({ length: 7 }, (_, k) => {
    const [c, s] = [Math.cos(k), Math.sin(k)];
    return {
      porosity: 0.3,
      permeability: tensorWithAxes(
        [10, 3, 1],
        [
          [1, 0, 0],
          [0, c, s],
          [0, -s, c],
        ],
      ),
    };
  });
  return ([, y, z]) => media[(y + z) % 7];
}

/** Overlapping grains of radius 7 at hashed places, as many as leave a fifth of the volume open. 1 is solid. */
export function rockVoxels(size: number): Uint8Array {
  const solid = new Uint8Array(size ** 3);
  const radius = 7;
  for (let state = 1, filled = 0; filled < 0.8 * solid.length; ) {
    const centre = triple(() => {
      state = (state * 48271) % 2147483647;
      return state % size;
    });
    for (let dz = -radius; dz <= radius; dz++) {
      for (let dy = -radius; dy <= radius; dy++) {
        const row = (((centre[2] + dz + size) % size) * size + ((centre[1] + dy + size) % size)) * size;
        const half = Math.floor(Math.sqrt(radius * radius - dy * dy - dz * dz));
        for (let dx = -half; dx <= half; dx++) {
          filled += 1 - solid[row + ((centre[0] + dx + size) % size)];
          solid[row + ((centre[0] + dx + size) % size)] = 1;
        }
      }
    }
  }
  return solid;
}

function rock(size: number): Field<boolean> {
  const solid = rockVoxels(size);
  return ([x, y, z]) => solid[((z - 0.5) * size + y - 0.5) * size + x - 0.5] === 1;
}

/** The middle of a wide pore has hardly felt a wall yet, and has V = Gt; the rest is braked. */
function rockError(before: Fields, after: Fields): number {
  let fastest = 0;
  for (const u of after.sample.vx) fastest = Math.max(fastest, u);
  const isBraked = after.meanVelocity[0] < 0.95 * fastest * (after.grid.cellCount / after.grid.cells[0] ** 3);
  return isBraked ? Math.max(off(fastest, FORCE * after.step), off(after.mass, before.mass)) : 1;
}

function spruce(size: number): Problem {
  const cells = [size, size, 1] as const;
  const rings = { radial: radialAt(45, [0, 0, 1]) };
  const profile = {
    densities: ringDensities(SPRUCE.ringWidth, SPRUCE.leastDensity),
    period: 30,
    offset: 0,
    wallDensity: SPRUCE.wallDensity,
  };
  return {
    cells,
    viscosity: 0.02,
    medium: woodMedium({ ...profile, permeability: [0.01, 60, 0.001], grain: [0, 0, 1], rings }),
    boundaries: { yMin: "wall", yMax: { pressure: 1e-3, concentration: 1 } },
    liquid: ([, y]) => Number(y > size / 3),
    solute: { diffusivity: 0.01, initial: () => 1 },
    hardening: { a: 1e-9, alpha: 1e-5, beta: 0.5 },
  };
}

export const WORKLOADS = {
  uniform: {
    description: "a uniform medium, periodic",
    problem: (size) => uniform([size, size, size]),
    checkAfter: 12,
    error: uniformError,
    tolerance: 1e-9,
  },
  thin: {
    description: "the same, one cell thick",
    problem: (size) => uniform([size, size, 1]),
    checkAfter: 12,
    error: uniformError,
    tolerance: 1e-9,
  },
  tensor: {
    description: "a full tensor in every cell",
    problem: (size) => ({
      cells: [size, size, size],
      viscosity: VISCOSITY,
      acceleration: [FORCE, 0, 0],
      medium: turningTensor(),
    }),
    checkAfter: 4,
    error: (_, after) => off(after.meanVelocity[0], startUp(10, after.step)),
    tolerance: 1e-6,
  },
  coupled: {
    description: "a tensor in every cell, a solute and hardening",
    problem: (size) => ({
      cells: [size, size, size],
      viscosity: VISCOSITY,
      acceleration: [FORCE, 0, 0],
      medium: turningTensor(),
      solute: { diffusivity: 0.01, initial: () => 0.5 },
      hardening: { a: 0.25, alpha: 0, beta: 1 },
    }),
    checkAfter: 4,
    error: (before, after) =>
      Math.max(
        off(after.meanVelocity[0], startUp(10, after.step, VISCOSITY * 1.25 * Math.exp(0.5))),
        off(after.soluteMass, before.soluteMass),
      ),
    tolerance: 1e-6,
  },
  rock: {
    description: "generated rock with 20 % pores",
    problem: (size) => ({
      cells: [size, size, size],
      viscosity: VISCOSITY,
      acceleration: [FORCE, 0, 0],
      solid: rock(size),
    }),
    checkAfter: 2,
    error: rockError,
    tolerance: 0.01,
  },
  dam: {
    description: "a dam break in a closed tank: a column half as long and two thirds as high as the tank",
    problem: (size) => ({
      cells: [size, size, size],
      viscosity: 0.02,
      acceleration: [0, 0, -2e-3 / size],
      boundaries: { xMin: "wall", xMax: "wall", yMin: "wall", yMax: "wall", zMin: "wall", zMax: "wall" },
      liquid: coverage([{ box: { min: [0, 0, 0], max: [size / 2, size, (2 * size) / 3] } }], [size, size, size]),
    }),
    checkAfter: 4,
    // The middle of the column has not yet heard of the floor, and falls freely.
    error(before, after) {
      const [size] = after.grid.cells;
      const falling = after.at(size >> 2, size >> 1, size >> 1).velocity[2];
      return Math.max(off(falling, (-2e-3 / size) * after.step), off(after.mass, before.mass));
    },
    tolerance: 1e-9,
  },
  wood: {
    description: "hardening glue in spruce, with a front, one cell thick",
    problem: spruce,
    checkAfter: 200,
    error: (before, after) =>
      Math.max(off(after.soluteMass, after.mass), off(after.mass - before.mass, after.flowed.in - after.flowed.out)),
    tolerance: 1e-9,
  },
} satisfies Record<string, Workload>;

export type WorkloadName = keyof typeof WORKLOADS;
