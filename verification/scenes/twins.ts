/** Each scene has two twins that must give its results: one moved, and one in other units and other words. */
import { InputError } from "../../solver/errors.js";
import { loadCase } from "../../workbench/case/case.js";
import { SummarySchema } from "../../workbench/run/summary.js";
import type { Lab } from "../lab.js";
import { Dice } from "../random.js";
import { rescaled, type Scaling } from "./dimensions.js";
import { drawScene } from "./generator.js";
import { differenceOf, movedOutputs, rescaledOutputs } from "./likeness.js";
import { describeMove, type Move, moved, shiftableAxes, turnNumber } from "./moves.js";
import type { Outputs } from "./outputs.js";
import { type Scene, saveScene, three } from "./scene.js";
import { respelled } from "./spelling.js";
import { type Finding, inScratch, outputsOf, type Trials } from "./trials.js";

interface Likeness extends Finding {
  /** The first value of each. */
  readonly outputs: Outputs;
}
type Twins = Omit<Required<Trials<Likeness>>, "name" | "counts">;

/** Round-off, as a few hundred steps and the estimate of what is left to change magnify it. */
const ALLOWED = 1e-7;
/** A smaller difference is given as this, since it varies with the maths library. */
const NOISE = 1e-9;
const MOST_ATTEMPTS = 10;

/** Draws again where chance has put a probe or a patch in a solid. */
async function soundScene(seed: number): Promise<Scene> {
  for (let attempt = 0; ; attempt++) {
    const scene = drawScene(seed, attempt);
    try {
      await inScratch((folder) => loadCase(saveScene(scene, folder)));
      return scene;
    } catch (error) {
      if (!(error instanceof InputError && /solid/.test(error.message)) || attempt === MOST_ATTEMPTS) throw error;
    }
  }
}

/** Forty-seven seeds in a row take every turn and mirror. */
function moveOf({ source }: Scene, seed: number): Move {
  const [dice, axes] = [new Dice(-seed), shiftableAxes(source)];
  const shift = three((a) => dice.whole(0, source.grid.cells[a] - 1) * Number(dice.chance(0.7) && axes.includes(a)));
  return turnNumber(1 + ((17 * seed) % 47), shift);
}

/** Lattice units have only a mass to choose. The law of the rings has the millimetre in it, so they keep their size. */
function scalingOf({ source }: Scene, seed: number): Scaling {
  const dice = new Dice(-seed);
  const [length, time, density] = [dice.size(0.02, 5), dice.size(0.01, 100), dice.size(0.1, 10)];
  if (source.units === "lattice") return [1, 1, density];
  const stretch = source.media?.some(({ wood }) => wood?.ringWidth) ? 1 : length;
  return [stretch, time, density * stretch ** 3];
}

/** Some warnings go by the size of a quantity in SI, or by a region that a shift cuts in two. */
function compared(computed: Outputs, expected: Outputs, what: string, withWarnings: boolean): Likeness {
  for (const outputs of withWarnings ? [] : [computed, expected])
    for (const file of ["check", "summary.json"]) outputs.delete(`${file}:warnings`);
  const differences = [true, false].map((ofCheck) =>
    differenceOf(computed, expected, (name) => name.startsWith("check:") === ofCheck),
  );
  const where = differences.flatMap((each) => (each.size > ALLOWED ? each.where : [])).join(", and ");
  const error = Math.max(NOISE, ...differences.map(({ size }) => size));
  return {
    error,
    allowed: ALLOWED,
    what,
    where,
    outputs: new Map([...expected].map(([name, [first]]) => [name, [first]])),
  };
}

/** The fixed set must come upon all that a summary can hold, but the error of a run that diverges. */
function tell(lab: Lab, findings: readonly Likeness[]): void {
  const count = (name: string): string => {
    const values = findings.map(({ outputs }) => outputs.get(`summary.json:${name}`)?.[0]);
    return [...new Set(values)]
      .map((value) => `${value}: ${values.filter((each) => each === value).length}`)
      .join(", ");
  };
  const met = new Set(findings.flatMap(({ outputs }) => [...outputs.keys()]));
  const files = new Set([...met].map((name) => name.split(":")[0].replace(/_\d+/, "_STEP")));
  const rows = [
    ...["units", "model", "clock", "stopReason"].map((name) => [name, count(name)]),
    ["compared", [...files].sort().join(", ")],
  ];
  lab.table(`What ${findings.length} scenes held`, ["", "scenes"], rows);
  if (lab.settings.scenes) return;
  const unmet = Object.keys(SummarySchema.properties).filter(
    (key) => key !== "error" && ![...met].some((name) => name.startsWith(`summary.json:${key}`)),
  );
  lab.regression.atMost(
    `keys of summary.json that none of ${findings.length} scenes has${unmet.map((key) => ` (${key})`).join("")}`,
    unmet.length,
    0,
  );
}

export function movedTwins(lab: Lab): Twins {
  const twin = (scene: Scene, seed: number): Scene => moved(scene, moveOf(scene, seed));
  async function test(scene: Scene, seed: number): Promise<Likeness> {
    const move = moveOf(scene, seed);
    const expected = movedOutputs(await outputsOf(scene, lab), scene.source, move);
    return compared(await outputsOf(twin(scene, seed), lab), expected, describeMove(move), !move.shift.some(Boolean));
  }
  return { draw: soundScene, test, twin, sumUp: (findings) => tell(lab, findings) };
}

export function inOtherUnits(scene: Scene, seed: number): Scene {
  const source = { ...scene.source, fluid: { ...scene.source.fluid, density: scene.source.fluid.density ?? 1 } };
  return respelled(rescaled({ ...scene, source }, scalingOf(scene, seed)), new Dice(2 ** 30 + seed));
}

export function rescaledTwins(lab: Lab): Twins {
  async function test(scene: Scene, seed: number): Promise<Likeness> {
    const scaling = scalingOf(scene, seed);
    const expected = rescaledOutputs(await outputsOf(scene, lab), scaling);
    const what = `lengths, times and masses × ${scaling.map((factor) => Number(factor.toPrecision(2))).join(", ")}`;
    return compared(await outputsOf(inOtherUnits(scene, seed), lab), expected, what, scene.source.units === "lattice");
  }
  return { draw: soundScene, test, twin: inOtherUnits, sumUp: (findings) => tell(lab, findings) };
}
