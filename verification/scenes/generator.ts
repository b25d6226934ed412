/** Draws small scenes from all that a case can say: saturated flows, drops and pools, and fronts in media. */
import { FACE_NAMES } from "../../solver/problem.js";
import type { Case, CaseFace, CasePatch } from "../../workbench/case/schema.js";
import { Dice } from "../random.js";
import { inSI, rescaled } from "./dimensions.js";
import { Parts } from "./parts.js";
import { type Scene, three } from "./scene.js";

type Opening = Exclude<CaseFace, string>;

/** What is settled first. The flow runs along `axis`, in by the face `inlet` and out by the one opposite. */
interface Plan {
  readonly dice: Dice;
  readonly parts: Parts;
  readonly axis: number;
  readonly inlet: number;
  readonly hasSolute: boolean;
  /** One in four has no solute and no hardening, and runs until it is steady or has filled, if it can. */
  readonly hasGoal: boolean;
}

const DURATION = 60;
const [SPEED, PRESSURE] = [0.01, 1e-3];

const concentrationOf = ({ dice, hasSolute }: Plan): number | undefined =>
  dice.maybe(hasSolute ? 0.7 : 0, () => dice.size(0.2, 1));

function pressureOf({ dice }: Plan): NonNullable<Opening["pressure"]> {
  const most = PRESSURE * dice.size(1, 2);
  if (dice.chance(0.75)) return most;
  return [
    [dice.between(0, 10), most / 3],
    [dice.between(20, 50), most],
  ];
}

function inflow(plan: Plan, speed: number): Opening {
  const { dice, parts, axis, inlet } = plan;
  const concentration = concentrationOf(plan);
  if (dice.chance(0.6)) return { pressure: pressureOf(plan), concentration };
  if (dice.chance(0.5)) return { flowRate: speed * dice.size(1, 3), concentration };
  const sideways = parts.vector(speed / 2);
  return { velocity: three((a) => (a === axis ? (inlet % 2 ? -speed : speed) : sideways[a])), concentration };
}

/** The faces that nothing flows through. */
function sidesOf(plan: Plan, mayMove: boolean): Record<string, CaseFace> {
  const { dice, parts, axis } = plan;
  const closed = (a: number): CaseFace => {
    const along = parts.vector(SPEED);
    if (mayMove && dice.chance(0.25))
      return { velocity: three((b) => (a === b ? 0 : along[b])), concentration: concentrationOf(plan) };
    return plan.hasSolute && dice.chance(0.15) ? { concentration: 0.6 } : dice.pick(["wall", "wall", "symmetry"]);
  };
  const sides = [0, 1, 2].flatMap((a): CaseFace[] =>
    a !== axis && dice.chance(parts.cells[a] === 1 ? 0.8 : 0.4) ? ["periodic", "periodic"] : [closed(a), closed(a)],
  );
  return Object.fromEntries(sides.map((side, k) => [FACE_NAMES[k], side]));
}

/** The inlet and the outlet, each a whole face or a patch in a wall. */
function ends(plan: Plan, sides: Record<string, CaseFace>, both: [Opening, Opening]): Partial<Case> {
  const { dice, parts, axis, inlet } = plan;
  const [boundaries, patches] = [{ ...sides }, [] as CasePatch[]];
  for (const [k, side] of [inlet, inlet ^ 1].entries()) {
    const isPatch = dice.chance(0.35) && !plan.hasGoal;
    boundaries[FACE_NAMES[side]] = isPatch ? "wall" : both[k];
    const [middle, plane] = [parts.point(2), (side % 2) * parts.cells[axis]];
    const center = three((a) => (a === axis ? plane : middle[a]));
    const box = { min: three((a) => center[a] - 1.4), max: three((a) => center[a] + 1.3) };
    const cylinder = { from: three((a) => center[a] - Number(a === axis)), to: box.max, radius: 1.6 };
    const region = dice.pick([{ box }, { box }, { sphere: { center, radius: 1.7 } }, { cylinder }]);
    if (isPatch) patches.push({ name: ["gate", "drain"][k], face: FACE_NAMES[side], region, ...both[k] });
  }
  return { boundaries, patches: patches.length > 0 ? patches : undefined };
}

function saturated(plan: Plan): Partial<Case> {
  const { dice, parts, axis } = plan;
  const sides = sidesOf(plan, true);
  const ring = { ...sides, [FACE_NAMES[2 * axis]]: "periodic", [FACE_NAMES[2 * axis + 1]]: "periodic" };
  const isOpen = dice.chance(0.65);
  const outlet = { pressure: PRESSURE * dice.between(-0.5, 0.5), concentration: concentrationOf(plan) };
  const permeability = dice.size(0.01, 3);
  return {
    ...(isOpen ? ends(plan, sides, [inflow(plan, SPEED / 3), outlet]) : { boundaries: ring }),
    acceleration: dice.maybe(isOpen ? 0.3 : 1, () => parts.vector(5e-5)),
    media: dice.some(Number(plan.hasGoal), 2, (k) =>
      parts.medium(permeability, k === 0 && dice.chance(0.5) ? undefined : 0.7),
    ),
    solids: dice.maybe(0.5, () => dice.some(1, 2, () => parts.solid())),
    initial: dice.maybe(0.2, () => ({ velocity: parts.vector(SPEED) })),
  };
}

/** Its weight is along the axis above all, so that a depth in the bed has one meaning. */
function drop(plan: Plan): Partial<Case> {
  const { dice, parts, axis, inlet } = plan;
  const [sides, tilt] = [sidesOf(plan, dice.chance(0.3)), parts.vector(5e-5)];
  const vent = { vent: dice.pick([0, PRESSURE / 4]) };
  return {
    ...(dice.chance(0.3) ? ends(plan, sides, [inflow(plan, SPEED), vent]) : { boundaries: sides }),
    acceleration: three((a) => (a === axis ? (inlet % 2 ? -2e-4 : 2e-4) : tilt[a])),
    liquid: dice.some(1, 2, (k) => (k === 0 && dice.chance(0.7) ? parts.corner() : parts.region(0.8))),
    media: dice.maybe(0.25, () => [{ ...parts.medium(dice.size(0.05, 3), 0.6), suction: PRESSURE / 2 }]),
    solids: dice.maybe(0.4, () => [parts.solid()]),
    initial: dice.maybe(0.5, () => ({ velocity: parts.vector(3 * SPEED) })),
  };
}

function front(plan: Plan): Partial<Case> {
  const { dice, parts, axis } = plan;
  const [sides, permeability] = [sidesOf(plan, false), dice.size(0.2, 1)];
  const suction = (): number | undefined => dice.maybe(0.3, () => PRESSURE * dice.size(0.2, 1));
  const feed = inflow(plan, SPEED);
  const glueLine = {
    axis: (["x", "y", "z"] as const)[axis],
    at: dice.whole(2, parts.cells[axis] - 2),
    pressure: pressureOf(plan),
    spread: dice.maybe(0.7, () => dice.size(0.3, 2)),
    concentration: concentrationOf(plan),
  };
  const layer = dice.maybe(feed.pressure ? 0.4 : 0, () => dice.size(0.2, 1));
  const outlet = { vent: dice.pick([0, 0, -PRESSURE / 4]) };
  return {
    ...(dice.chance(0.25) ? { boundaries: sides, glueLine } : ends(plan, sides, [{ ...feed, layer }, outlet])),
    acceleration: dice.maybe(0.3, () => parts.vector(3e-5)),
    media: dice.some(1, 3, (k) => ({
      ...parts.medium(permeability / dice.size(1, k ? 100 : 1), k === 0 && dice.chance(0.8) ? undefined : 0.8),
      suction: suction(),
    })),
    solids: dice.maybe(0.3, () => [parts.solid()]),
    liquid: dice.some(0, dice.chance(0.25) ? 1 : 0, () => parts.region(0.5)),
  };
}

function fluidOf({ dice, hasSolute, hasGoal }: Plan, body: Partial<Case>, hasTension: boolean): Case["fluid"] {
  const kinematicViscosity = dice.size(0.04, 0.16);
  return {
    kinematicViscosity,
    effectiveViscosity: dice.maybe(body.media?.length ? 0.25 : 0, () => kinematicViscosity * dice.size(0.5, 2)),
    surfaceTension: hasTension ? dice.size(1e-3, 8e-3) : undefined,
    contactAngle: dice.maybe(hasTension ? 0.9 : 0, () => dice.whole(50, 140)),
    hardening: dice.maybe(hasGoal ? 0 : 0.3, () => ({
      a: dice.size(0.01, 0.5),
      alpha: dice.size(0.005, 0.03),
      beta: dice.maybe(hasSolute ? 0.7 : 0, () => dice.size(0.2, 1)),
    })),
  };
}

function stopOf({ dice, hasGoal }: Plan, { liquid }: Partial<Case>): Case["stop"] {
  if (hasGoal && !liquid) return { steady: 0.01, steps: 6000 };
  if (hasGoal && liquid?.length === 0) return { time: DURATION, steps: 300, filled: dice.size(0.01, 0.04) };
  return dice.chance(0.3)
    ? { steps: dice.whole(20, DURATION) }
    : { time: dice.whole(DURATION / 2, DURATION), steps: 300 };
}

/** In SI the fluid may be far more viscous, and driven that much harder: it creeps, and gets one of the long clocks. */
function withUnits(scene: Scene, dice: Dice): Scene {
  if (dice.chance(0.35)) {
    const { source } = scene;
    const weighed = { ...scene, source: { ...source, fluid: { ...source.fluid, density: 1 } } };
    return dice.chance(0.5) ? scene : rescaled(weighed, [1, 1, dice.size(0.3, 3)]);
  }
  const [length, time, density] = [dice.size(4e-4, 6e-4), dice.size(1e-3, 1), dice.size(700, 1400)];
  const thicker = dice.chance(0.6) ? dice.size(1e2, 1e5) : 1;
  // A step that is pinned must suit the fluid: only a medium that lies everywhere can have the long clock at any step.
  const {
    media: [first] = [],
    fluid: { surfaceTension },
  } = scene.source;
  const mayPin = thicker === 1 || (first !== undefined && !first.region && !first.label && !surfaceTension);
  const { source, ...rest } = inSI(scene, [length, time, thicker * density * length ** 3], dice.chance(0.2) && mayPin);
  const { fluid, acceleration } = source;
  const thickened = (value: number | string): number => Number(value) * thicker;
  return {
    ...rest,
    source: {
      ...source,
      acceleration: acceleration && three((a) => thickened(acceleration[a])),
      fluid: {
        ...fluid,
        density,
        kinematicViscosity: thickened(fluid.kinematicViscosity ?? 0),
        effectiveViscosity: fluid.effectiveViscosity && thickened(fluid.effectiveViscosity),
      },
    },
  };
}

/** The three kinds take turns. A scene may be one that the reader refuses, as when a probe falls in a solid. */
export function drawScene(seed: number, attempt = 0): Scene {
  const dice = new Dice(seed + attempt * 1_000_003);
  const [axis, thin] = [dice.whole(0, 2), dice.pick([0, 0, 1, 2])];
  const cells = three((a) => (thin > 0 && a === (axis + thin) % 3 ? 1 : dice.whole(5, thin > 0 ? 12 : 8)));
  const parts = new Parts(dice, cells);
  const [inlet, hasGoal] = [2 * axis + dice.whole(0, 1), seed % 4 === 0];
  const plan = { dice, parts, axis, inlet, hasSolute: dice.chance(0.5) && !hasGoal, hasGoal };
  const kind = [saturated, drop, front][seed % 3];
  const body = kind(plan);
  const initial = dice.some(0, 2, (k) => ({
    region: dice.maybe(k === 0 ? 0.5 : 1, () => parts.region(0.7)),
    concentration: dice.size(0.1, 1),
  }));
  const source: Case = {
    version: 1,
    units: "lattice",
    model: dice.pick([undefined, undefined, undefined, "physical", "paper"]),
    grid: { cells },
    fluid: fluidOf(plan, body, dice.chance(kind === drop ? 0.9 : kind === front ? 0.1 : 0)),
    ...body,
    solute: plan.hasSolute ? { diffusivity: dice.size(0.005, 0.05), initial } : undefined,
    probes: dice.maybe(0.4, () => dice.some(1, 2, (k) => ({ name: `probe${k}`, at: parts.point() }))),
    stop: stopOf(plan, body),
    output: {
      formats: dice.pick([["vti", "csv"], ["vti", "csv"], ["csv"], undefined])?.slice(),
      every: dice.maybe(0.15, () => dice.whole(25, 200)),
      interval: dice.maybe(0.15, () => dice.whole(15, 25)),
      checkpointEvery: dice.maybe(0.1, () => dice.whole(25, 200)),
    },
  };
  return withUnits({ source, images: parts.images, files: parts.files }, dice);
}
