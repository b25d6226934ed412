/** Puts scene after scene through one test. A failure is shrunk, saved, and listed with the command that repeats it. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../solver/errors.js";
import { assess } from "../../workbench/case/assessment.js";
import { loadCase } from "../../workbench/case/case.js";
import { runCase } from "../../workbench/run/run-case.js";
import type { Lab } from "../lab.js";
import { LEVELS, type Level } from "../levels.js";
import { entriesOf, type Outputs, outputsIn } from "./outputs.js";
import { type Scene, saveScene } from "./scene.js";
import { shrunk } from "./shrink.js";

export interface Finding {
  /** It passes if `error` is at most `allowed`. Without that nothing is claimed. */
  readonly error: number;
  readonly allowed?: number;
  /** What was compared, for the gate's name; and where the error is greatest. */
  readonly what: string;
  readonly where: string;
}

export interface Trials<F extends Finding> {
  /** The study's. */
  readonly name: string;
  /** The fixed set is the scenes from seed 1 up to these. */
  readonly counts: Readonly<Record<Level, number>>;
  draw(seed: number): Promise<Scene> | Scene;
  test(scene: Scene, seed: number): Promise<F>;
  /** The scene that it is compared with, which is saved beside it. */
  twin?(scene: Scene, seed: number): Scene;
  /** Gets all that has been found so far: after the scenes that were asked for, or after each level from the default on. */
  sumUp(findings: readonly F[]): void;
}

const MOST_SHRUNK = 10;
/** How many plainer scenes are tried. One without a twin is judged by refinement, which takes seconds. */
const [TRIALS_OF_TWINS, TRIALS_ALONE] = [80, 15];

export async function inScratch<T>(work: (folder: string) => Promise<T> | T): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "darcylab-scene-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Scenes are brief and each has kernels of its own, so compiling C for them would take longer than they do. */
export function solverFor(lab: Lab): Lab["solver"] {
  return { ...lab.solver, ...(lab.settings.backend === "native" && { backend: "wasm" }) };
}

/** Through the files, as `check` and `run` go. */
export function outputsOf(scene: Scene, lab: Lab): Promise<Outputs> {
  return inScratch(async (folder) => {
    const [loaded, out] = [loadCase(saveScene(scene, folder)), join(folder, "out")];
    const checked = entriesOf({ ...assess(loaded), scales: loaded.scales });
    const { summary } = await runCase(loaded, { ...solverFor(lab), out });
    if (summary.error) throw new Error(summary.error);
    return new Map([...checked.map(([name, values]) => [`check:${name}`, values] as const), ...outputsIn(out)]);
  });
}

const hasFailed = ({ error, allowed }: Finding): boolean => allowed !== undefined && !(error <= allowed);

/** Against another method, a scene that lost its driving or its end would fail for that alone. */
function isAsDriven({ source: one }: Scene, { source: other }: Scene): boolean {
  const keys = ["boundaries", "patches", "acceleration", "liquid", "stop"] as const;
  return keys.every((key) => JSON.stringify(one[key]) === JSON.stringify(other[key]));
}

/** Twins may fail in other words as they shrink. A scene alone must fail in the same, but for its numbers. */
const gistOf = ({ name, message }: Error, { twin }: Trials<Finding>): string =>
  twin ? name : message.replace(/[\d.e+-]+/g, "").slice(0, 24);

function attempt<F extends Finding>(trials: Trials<F>, scene: Scene, seed: number): Promise<F | Error> {
  return trials.test(scene, seed).catch((error) => (error instanceof Error ? error : new Error(String(error))));
}

/** The plainest scene that fails as this one did, and how it fails. */
async function plainest(
  trials: Trials<Finding>,
  scene: Scene,
  seed: number,
  first: Finding | Error,
): Promise<[Scene, Finding | Error]> {
  let last = first;
  const small = await shrunk(scene, trials.twin ? TRIALS_OF_TWINS : TRIALS_ALONE, async (candidate) => {
    if (!trials.twin && !isAsDriven(candidate, scene)) return false;
    const result = await attempt(trials, candidate, seed);
    const isAlike =
      result instanceof Error
        ? first instanceof Error && gistOf(result, trials) === gistOf(first, trials)
        : "what" in first && first.what === result.what && hasFailed(result);
    if (isAlike) last = result;
    return isAlike;
  });
  return [small, last];
}

/** A scene that throws is no failed gate: the study ends with an error, once the other scenes have had their turn. */
export async function tryScenes<F extends Finding>(lab: Lab, trials: Trials<F>): Promise<void> {
  const { scenes: asked, out } = lab.settings;
  const findings: F[] = [];
  const failures: string[][] = [];

  async function keep(given: Scene, seed: number, first: F | Error, folder: string): Promise<void> {
    const isShrunk = failures.length < MOST_SHRUNK && !(first instanceof InputError);
    const [scene, result] = isShrunk ? await plainest(trials, given, seed, first) : [given, first];
    const path = saveScene(scene, folder);
    if (trials.twin) saveScene(trials.twin(scene, seed), join(folder, "twin"));
    const told = result instanceof Error ? result.message : `${result.what}: ${result.where}`;
    failures.push([`scene ${seed}, ${told}`, path, `darcylab verify ${trials.name} --scenes 1 --seed ${seed}`]);
  }

  async function each(from: number, count: number): Promise<void> {
    for (let seed = from; seed < from + count; seed++) {
      const scene = await trials.draw(seed);
      const result = await attempt(trials, scene, seed);
      if (!(result instanceof Error)) {
        findings.push(result);
        if (result.allowed !== undefined) lab.atMost(`scene ${seed}, ${result.what}`, result.error, result.allowed);
        if (!hasFailed(result)) continue;
      }
      if (out !== undefined) await keep(scene, seed, result, join(out, "scenes", `${trials.name}-${seed}`));
      else if (result instanceof Error) throw result;
    }
  }

  if (asked) {
    await each(asked.seed, asked.count);
    trials.sumUp(findings);
  }
  for (const [k, part] of asked ? [] : LEVELS.entries()) {
    const done = k === 0 ? 0 : trials.counts[LEVELS[k - 1]];
    await lab.from(part, async () => {
      await each(done + 1, trials.counts[part] - done);
      if (part !== "quick") trials.sumUp(findings);
    });
  }
  if (failures.length === 0) return;
  lab.table("The scenes that failed, made as plain as they can be", ["what differs", "case", "to repeat it"], failures);
  const listed = failures.map(([told, path, command]) => `${told}\n  saved as ${path}\n  repeat with: ${command}`);
  throw new Error(`${failures.length} of the scenes failed.\n${listed.join("\n")}`);
}
