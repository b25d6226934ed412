/** Draws creeping scenes in SI, of blocks that end on cell faces, so that a finer grid holds the very same scene. */
import { FACE_NAMES } from "../../solver/problem.js";
import type { Case, CaseFace, CaseMedium, CaseRegion } from "../../workbench/case/schema.js";
import { movingFront } from "../oracles/finite-volumes/front.js";
import { Dice } from "../random.js";
import { rescaled } from "./dimensions.js";
import { moved, turnNumber } from "./moves.js";
import { tensorOf } from "./parts.js";
import { forFiniteVolumes } from "./reference.js";
import { placesIn, type Scene, type Three, three } from "./scene.js";

/** Before it is turned, the flow runs along x, and the cell, the viscosity and the driving pressure are 1. */
interface Plan {
  readonly dice: Dice;
  readonly cells: Three;
  /** The width of the smallest block. The grid is a whole number of them. */
  readonly block: number;
  readonly permeability: number;
}

/** A run that takes this many has hung. */
const MOST_STEPS = 400_000;

function boxOf({ dice, cells, block }: Plan, most: Three, isClearOfEnds = false): CaseRegion {
  const counts = three((a) => Math.ceil(cells[a] / block));
  const margin = three((a) => Number(a === 0 && isClearOfEnds));
  const sides = three((a) => dice.whole(1, Math.max(1, Math.min(most[a], counts[a] - 2 * margin[a]))));
  const min = three((a) => block * dice.whole(margin[a], counts[a] - sides[a] - margin[a]));
  return { box: { min, max: three((a) => Math.min(cells[a], min[a] + block * sides[a])) } };
}

/** A tensor is inclined only within the plane of a flat scene, so that the scene stays flat. */
function mediumOf({ dice, cells }: Plan, largest: number): CaseMedium {
  const porosity = dice.size(0.25, 0.85);
  if (dice.chance(0.45)) return { porosity, permeability: largest };
  if (dice.chance(0.5)) return { porosity, permeability: three(() => largest / dice.size(1, 10)) };
  const tensor = tensorOf(dice, largest, 10);
  const row = (i: number): Three => three((j) => (cells[2] === 1 && (i === 2) !== (j === 2) ? 0 : tensor[i][j]));
  return { porosity, permeability: [row(0), row(1), row(2)] };
}

function blocksOf(plan: Plan, least: number): CaseMedium[] {
  const { dice, permeability } = plan;
  return dice.some(least, 3, () => ({
    region: boxOf(plan, [3, 2, 2]),
    ...mediumOf(plan, permeability / dice.size(1, dice.pick([10, 1e4]))),
  }));
}

function sidesOf({ dice, cells }: Plan): Record<string, CaseFace> {
  const pair = (): CaseFace[] =>
    dice.chance(0.3) ? ["periodic", "periodic"] : dice.some(2, 2, () => dice.pick(["wall", "wall", "symmetry"]));
  const sides = [...pair(), ...(cells[2] === 1 ? (["periodic", "periodic"] as const) : pair())];
  return Object.fromEntries(sides.map((side, k) => [FACE_NAMES[2 + k], side]));
}

/** The whole face, or a gate in a wall. */
function inletOf(plan: Plan, given: Exclude<CaseFace, string>, others: Record<string, CaseFace>): Partial<Case> {
  const { dice, cells, block } = plan;
  if (dice.chance(0.8)) return { boundaries: { ...others, xMin: given } };
  const from = block * dice.whole(0, cells[1] / block - 1);
  const region: CaseRegion = { box: { min: [0, from, 0], max: [1, from + block, cells[2]] } };
  return { boundaries: { ...others, xMin: "wall" }, patches: [{ name: "gate", face: "xMin", region, ...given }] };
}

function saturated(plan: Plan): Partial<Case> {
  const { dice, cells, permeability } = plan;
  const [sides, base] = [sidesOf(plan), dice.maybe(0.45, () => mediumOf(plan, permeability))];
  const solids = dice.maybe(0.4, () => [{ region: boxOf(plan, [2, 1, 1], true) }]);
  const outlet = dice.pick([0, 0, 5]);
  const speed = (base ? permeability : 1) / cells[0];
  const inlet = dice.pick([
    { pressure: outlet + 1 },
    { pressure: outlet + 1 },
    { velocity: [speed, 0, 0] as Three },
    { flowRate: speed * cells[1] },
  ]);
  const force = three((a) => (a === 0 ? 1 : cells[a] > 1 ? dice.between(-1, 1) : 0) / cells[0]);
  return {
    ...(dice.chance(0.25)
      ? { boundaries: sides, acceleration: force }
      : inletOf(plan, inlet, { ...sides, xMax: { pressure: outlet } })),
    media: [...(base ? [base] : []), ...blocksOf(plan, solids ? 0 : 1)],
    solids,
    stop: { steady: 1e-4, steps: MOST_STEPS },
  };
}

/** How long a coarse run of the finite volumes needs to take that volume up. */
function timeToTake(source: Case, volume: number): number {
  const { scene, wet } = forFiniteVolumes(source);
  const atStart = placesIn(source.grid.cells).filter((place) => wet(three((a) => place[a] + 0.5))).length;
  return Number(movingFront(scene, { time: 1e12, wet, volume: atStart + volume }).time.toPrecision(3));
}

/**
 * Open fluid comes as a layer before the medium, or as a channel beside it. The finite volumes know only a plug of liquid
 * that is longer than it is wide, so a channel lies along a wall, and is mostly filled.
 */
function front(plan: Plan, basics: Case): Partial<Case> {
  const { dice, cells, block, permeability } = plan;
  const kind = dice.pick(["closed", "closed", "closed", "layer", cells[2] === 1 ? "channel" : "closed"]);
  const min: Three = [kind === "layer" ? block : 0, 0, 0];
  const max: Three = [cells[0], cells[1] - (kind === "channel" ? block : 0), cells[2]];
  const suction = dice.maybe(kind === "closed" ? 0.3 : 0, () => dice.size(0.3, 3));
  const base = { ...mediumOf(plan, permeability), region: kind === "closed" ? undefined : { box: { min, max } } };
  const inlet = dice.chance(0.85) ? { pressure: 1 } : { flowRate: (permeability * cells[1]) / cells[0] };
  const body: Partial<Case> = {
    ...inletOf(plan, inlet, {
      ...sidesOf(plan),
      ...(kind === "channel" && { yMin: "wall", yMax: "wall" }),
      xMax: "vent",
    }),
    acceleration: dice.maybe(kind === "closed" ? 0.2 : 0, () => [dice.between(-0.5, 1) / cells[0], 0, 0]),
    media: [base, ...blocksOf(plan, 0)].map((medium) => ({ ...medium, suction })),
    solids: dice.maybe(0.25, () => [{ region: boxOf(plan, [2, 1, 1], true) }]),
    liquid: kind === "layer" ? [{ box: { min: [0, 0, 0], max: [block, cells[1], cells[2]] } }] : [],
  };
  const room =
    (kind === "channel" ? block * dice.between(0.7, 0.9) : cells[1] * dice.between(0.09, 0.24)) *
    (cells[0] - min[0]) *
    cells[2];
  return {
    ...body,
    stop: { time: timeToTake({ ...basics, ...body }, room), steps: MOST_STEPS },
  };
}

/** Odd seeds have a front. The cell's Reynolds number is below 0.001 even where the flow is open. */
export function creepingScene(seed: number): Scene {
  const dice = new Dice(seed + 2 ** 29);
  const isFlat = dice.chance(0.9);
  const block = isFlat ? dice.pick([3, 4, 4]) : 3;
  const cells = three((a) => (isFlat ? [block * dice.whole(3, 4), block * dice.whole(2, 3), 1][a] : [6, 6, 3][a]));
  const plan = { dice, cells, block, permeability: dice.size(1e-5, seed % 2 ? 0.03 : 1) };
  const fluid = { kinematicViscosity: 1, density: 1, effectiveViscosity: dice.maybe(0.1, () => dice.size(0.5, 2)) };
  const basics: Case = { version: 1, units: "SI", grid: { cells, spacing: 1 }, fluid };
  const body = { ...basics, ...(seed % 2 ? front(plan, basics) : saturated(plan)) };

  // Creeping flow does not feel the density, so it is lowered, with the dynamic viscosity and the weight kept.
  const lightness = dice.size(1e-6, 1e-3);
  const source: Case = {
    ...body,
    fluid: {
      dynamicViscosity: 1,
      density: lightness,
      effectiveViscosity: fluid.effectiveViscosity && fluid.effectiveViscosity / lightness,
    },
    acceleration: body.acceleration && three((a) => Number(body.acceleration?.[a]) / lightness),
  };
  const [length, density, viscosity] = [dice.size(2e-5, 3e-4), dice.size(800, 1400), dice.size(0.5, 20)];
  const mass = (density / lightness) * length ** 3;
  const scene = rescaled({ source, images: {}, files: {} }, [length, mass / length / viscosity, mass]);
  return moved(scene, turnNumber(dice.whole(0, 47)));
}
