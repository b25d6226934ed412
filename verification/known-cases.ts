/** Families of small cases with one result that is known, to measure how often an error bar holds. */
import { type Triple, triple } from "../solver/lattice.js";
import type { Case, CaseRegion } from "../workbench/case/schema.js";
import { range, total } from "./numerics.js";
import { brinkmanMeanVelocity } from "./oracles/darcy.js";
import { CYLINDER_ARRAY_DRAG, SPHERE_ARRAY_DRAG, sphereArrayPermeability } from "./oracles/published.js";

interface KnownCase {
  readonly source: Case;
  readonly quantity: string;
  readonly exact: number;
}

/** A number between two bounds. */
export type Draw = (low: number, high: number) => number;

export interface Family {
  /** Whether the grid can follow the shapes, and the answer has no kink. */
  readonly smooth: boolean;
  /** The most grids that a study can afford. */
  readonly levels: number;
  draw(between: Draw): KnownCase;
}

const [VISCOSITY, FORCE] = [0.25, 1e-6];
const CREEPING = {
  version: 1,
  units: "lattice",
  fluid: { kinematicViscosity: VISCOSITY },
  acceleration: [FORCE, 0, 0],
  stop: { steady: 1e-7 },
} satisfies Partial<Case>;
const WALLS = { yMin: "wall", yMax: "wall" } as const;

const whole = (between: Draw, least: number, most: number): number => Math.floor(between(least, most + 1));
const pick = <T>(between: Draw, items: readonly T[]): T => items[whole(between, 0, items.length - 1)];
const overOdd = (term: (n: number) => number): number => total(range(500).map((k) => term(2 * k + 1)));
const slab = (from: number, to: number): CaseRegion => ({ box: { min: [-1e3, from, -1e3], max: [1e3, to, 1e3] } });
/** The share that has diffused into a slab from both faces, after a time in units of width²/D. */
const soaked = (time: number): number =>
  1 - overOdd((n) => (8 / (n * Math.PI) ** 2) * Math.exp(-((n * Math.PI) ** 2) * time));

function channel(width: number, changes: Partial<Case>, exact: number, quantity = "meanVelocity.x"): KnownCase {
  return { source: { ...CREEPING, grid: { cells: [1, width, 1] }, boundaries: WALLS, ...changes }, quantity, exact };
}

/** Half of them are centred, as a user would place them, and the rest lie anywhere in the periodic cell. */
function obstacle(between: Draw, cells: Triple, radius: number, quantity: string, exact: number): KnownCase {
  const play = between(0, 1) < 0.5 ? 0 : Math.max(0, cells[0] / 2 - radius);
  const center = triple((axis) => cells[axis] / 2 + between(-play, play));
  const solids: Case["solids"] = [{ region: { sphere: { center: [...center], radius } } }];
  return { source: { ...CREEPING, grid: { cells: [...cells] }, solids, stop: { steady: 1e-5 } }, quantity, exact };
}

function porousChannel(between: Draw): KnownCase {
  const width = whole(between, 5, 16);
  const medium = { porosity: between(0.3, 0.9), permeability: width ** 2 * 10 ** between(-3.3, -1) };
  const exact = brinkmanMeanVelocity({ width, ...medium, viscosity: VISCOSITY, acceleration: FORCE });
  return channel(width, { media: [medium] }, exact);
}

/** Boussinesq's series. */
function duct(between: Draw): KnownCase {
  const [a, b] = [whole(between, 3, 5), whole(between, 4, 8)];
  const series = overOdd((n) => Math.tanh((n * Math.PI * b) / (2 * a)) / n ** 5);
  const exact = ((FORCE * a * a) / (12 * VISCOSITY)) * (1 - (192 * a * series) / (Math.PI ** 5 * b));
  return channel(a, { grid: { cells: [1, a, b] }, boundaries: { ...WALLS, zMin: "wall", zMax: "wall" } }, exact);
}

function startingChannel(between: Draw): KnownCase {
  const width = whole(between, 6, 16);
  const steps = Math.ceil((between(0.03, 0.3) * width ** 2) / VISCOSITY);
  const rate = (VISCOSITY * Math.PI ** 2) / width ** 2;
  const missing = overOdd((n) => (96 / (n * Math.PI) ** 4) * Math.exp(-n * n * rate * steps));
  return channel(width, { stop: { steps } }, ((FORCE * width ** 2) / (12 * VISCOSITY)) * (1 - missing));
}

function startingShear(between: Draw): KnownCase {
  const [width, speed] = [whole(between, 6, 16), 0.01];
  const steps = Math.ceil((between(0.02, 0.2) * width ** 2) / VISCOSITY);
  const boundaries: Case["boundaries"] = { yMin: "wall", yMax: { velocity: [speed, 0, 0] } };
  const exact = (speed / 2) * soaked((VISCOSITY * steps) / width ** 2);
  return channel(width, { acceleration: undefined, boundaries, stop: { steps } }, exact);
}

function soakingSlab(between: Draw): KnownCase {
  const [width, diffusivity] = [whole(between, 6, 16), between(0.02, 0.1)];
  const steps = Math.ceil((between(0.01, 0.2) * width ** 2) / diffusivity);
  const boundaries = { yMin: { concentration: 1 }, yMax: { concentration: 1 } };
  const changes = { acceleration: undefined, boundaries, solute: { diffusivity }, stop: { steps } };
  return channel(width, changes, width * soaked((diffusivity * steps) / width ** 2), "solute.final");
}

/** In SI, where each grid chooses its own clock: L² = 2KΔp t/(εμ). */
function front(between: Draw): KnownCase {
  const [cells, length, permeability, pressure] = [whole(between, 8, 16), 0.01, 10 ** between(-13, -11), 1e5];
  const [porosity, depth, dynamicViscosity] = [between(0.3, 0.8), length * between(0.5, 0.85), between(0.1, 2)];
  const time = (depth ** 2 * porosity * dynamicViscosity) / (2 * permeability * pressure);
  const flowRate = ((length / cells) ** 2 * permeability * pressure) / (dynamicViscosity * depth);
  const column: Case = {
    version: 1,
    units: "SI",
    grid: { cells: [1, cells, 1], spacing: length / cells },
    fluid: { dynamicViscosity, density: 1100 },
    boundaries: { yMin: { pressure }, yMax: "vent" },
    media: [{ porosity, permeability }],
    liquid: [],
    stop: { time },
  };
  const boards: Case = {
    ...column,
    grid: { ...column.grid, cells: [1, 2 * cells, 1] },
    boundaries: { yMin: "vent", yMax: "vent" },
    glueLine: { axis: "y", at: length, pressure, spread: `${2 * porosity * depth} m` },
    stop: undefined,
  };
  return pick<KnownCase>(between, [
    { source: column, quantity: "penetration.meanDepth", exact: depth },
    { source: column, quantity: "faces.yMin.flowRate", exact: flowRate },
    { source: { ...column, stop: { filled: depth / length } }, quantity: "fillTime", exact: time },
    { source: { ...boards, stop: { time: time / 2 } }, quantity: "glueLine.low.meanDepth", exact: depth / Math.SQRT2 },
    { source: boards, quantity: "glueLine.starvedAt", exact: time },
  ]);
}

function cylinders(between: Draw): KnownCase {
  const [side, [fraction, drag]] = [whole(between, 6, 12), pick(between, CYLINDER_ARRAY_DRAG)];
  return obstacle(between, [side, side, 1], side * Math.sqrt(fraction / Math.PI), "permeability.x", side ** 2 / drag);
}

function spheres(between: Draw): KnownCase {
  const [side, [fraction, drag]] = [whole(between, 4, 6), pick(between, SPHERE_ARRAY_DRAG.slice(2, -1))];
  const radius = side * Math.cbrt((3 * fraction) / (4 * Math.PI));
  return obstacle(between, [side, side, side], radius, "permeability.x", sphereArrayPermeability(side, radius, drag));
}

function discArea(between: Draw): KnownCase {
  const side = whole(between, 6, 20);
  const radius = side * between(0.2, 0.45);
  const known = obstacle(between, [side, side, 1], radius, "porosity", 1 - (Math.PI * radius ** 2) / side ** 2);
  return { ...known, source: { ...known.source, stop: { steps: 0 } } };
}

/** The face of the solid lies between two planes of the grid. */
function slit(between: Draw): KnownCase {
  const width = whole(between, 6, 14);
  const gap = width * between(0.5, 0.9);
  return channel(width, { solids: [{ region: slab(gap, 1e3) }] }, (FORCE * gap ** 3) / (12 * VISCOSITY * width));
}

function layersInSeries(between: Draw): KnownCase {
  const [width, first, second] = [whole(between, 6, 14), between(0.05, 0.2), between(0.3, 1)];
  const share = between(0.2, 0.8);
  const media = [
    { porosity: 0.5, permeability: second },
    { porosity: 0.5, permeability: first, region: slab(0, share * width) },
  ];
  const changes: Partial<Case> = { media, boundaries: {}, acceleration: [0, FORCE, 0] };
  return channel(width, changes, 1 / (share / first + (1 - share) / second), "permeability.y");
}

/** Open fluid over a bed of porosity 1: a parabola joined to Brinkman's profile, with the same speed and stress. */
function overBed(between: Draw): KnownCase {
  const [bed, gap] = [whole(between, 3, 8), whole(between, 3, 8)];
  const depth = bed * between(0.1, 0.6);
  const [cosh, sinh] = [Math.cosh(bed / depth), Math.sinh(bed / depth)];
  // In the bed u = δ² + A cosh(y/δ) from a mirror at y = 0, in units of G/ν.
  const amplitude = (gap ** 2 / 2 - depth ** 2) / (cosh + (gap * sinh) / depth);
  const flux =
    depth ** 2 * bed + amplitude * depth * sinh + ((depth ** 2 + amplitude * cosh) * gap) / 2 + gap ** 3 / 12;
  const changes: Partial<Case> = {
    boundaries: { yMin: "symmetry", yMax: "wall" },
    media: [{ porosity: 1, permeability: depth ** 2, region: slab(0, bed) }],
  };
  return channel(bed + gap, changes, (FORCE * flux) / (VISCOSITY * (bed + gap)));
}

/** Water between plates, in SI. */
function waterChannel(between: Draw): KnownCase {
  const [cells, width, force] = [whole(between, 4, 10), between(2e-4, 2e-3), between(1e-3, 1e-2)];
  const changes: Partial<Case> = {
    units: "SI",
    grid: { cells: [1, cells, 1], spacing: width / cells },
    fluid: { dynamicViscosity: "1 mPa*s", density: 1000 },
    acceleration: [0, 0, force],
  };
  return channel(cells, changes, (force * width ** 2) / 12e-6, "meanVelocity.z");
}

export const FAMILIES: Readonly<Record<string, Family>> = {
  "porous channel": { smooth: true, levels: 4, draw: porousChannel },
  "rectangular duct": { smooth: true, levels: 4, draw: duct },
  "channel that starts from rest": { smooth: true, levels: 4, draw: startingChannel },
  "shear that starts from rest": { smooth: true, levels: 4, draw: startingShear },
  "solute that soaks into a slab": { smooth: true, levels: 4, draw: soakingSlab },
  "open fluid over a bed": { smooth: true, levels: 4, draw: overBed },
  "water between plates": { smooth: true, levels: 4, draw: waterChannel },
  "front in SI": { smooth: true, levels: 4, draw: front },
  "array of cylinders": { smooth: false, levels: 4, draw: cylinders },
  "array of spheres": { smooth: false, levels: 3, draw: spheres },
  "area of a disc": { smooth: false, levels: 4, draw: discArea },
  "slit off the grid": { smooth: false, levels: 4, draw: slit },
  "layers off the grid": { smooth: false, levels: 4, draw: layersInSeries },
};
