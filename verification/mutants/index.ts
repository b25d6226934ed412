/** Measures what the studies catch, on faults that nobody chose. */
import { join } from "node:path";
import { revision } from "../../workbench/formats/provenance.js";
import type { Entry } from "../catalogue.js";
import { withCopy } from "../faults/copy.js";
import { range } from "../numerics.js";
import { inParallel } from "../runner.js";
import { allMutants, drawMutants, type Mutant } from "./sample.js";
import { type MutantResult, type Mutation, scoreOf } from "./score.js";
import { type Control, type Rig, survey, withLandmarks } from "./survey.js";
import { openTools } from "./tools.js";
import { tryMutant } from "./trial.js";

export interface MutationOptions extends Pick<Rig, "settings" | "jobs" | "say"> {
  readonly count: number;
  readonly seed: number;
  readonly onResult: (result: MutantResult) => void;
}

export async function tryMutants(
  mutants: readonly Mutant[],
  controls: readonly Control[],
  rig: Rig,
  onResult: MutationOptions["onResult"],
): Promise<MutantResult[]> {
  const results: MutantResult[] = [];
  const waiting = mutants.entries();
  await inParallel(range(rig.jobs), rig.jobs, () =>
    withCopy(async (root) => {
      for (const [k, mutant] of waiting) {
        results[k] = await tryMutant(mutant, controls, root, rig);
        onResult(results[k]);
      }
    }),
  );
  return results;
}

export async function mutate(entries: readonly Entry[], options: MutationOptions): Promise<Mutation> {
  const { count, seed, settings, say, onResult } = options;
  const began = performance.now();
  const about = {
    version: 1,
    date: new Date().toISOString(),
    revision: revision(),
    backend: settings.backend,
    seed,
  } as const;
  const tools = await openTools();
  const all = allMutants(tools);
  return withCopy(async (root) => {
    const sample = drawMutants(all, count, seed, root, tools);
    // Faulty kernels stay out of the user's usual cache.
    const rig = { ...options, tools, cache: process.env.DARCYLAB_CACHE || join(root, "kernels") };
    say(`Drew ${sample.length} of ${all.length} mutants. First each study runs on the sound code.`);
    const controls = await survey(entries, withLandmarks(sample, all), rig);
    const mutants = await tryMutants(sample, controls, rig, onResult);
    return {
      ...about,
      population: all.length,
      seconds: (performance.now() - began) / 1000,
      studies: controls.map(({ entry, verdict, seconds }) => ({ name: entry.name, verdict, seconds })),
      score: scoreOf(mutants),
      mutants,
    };
  });
}
