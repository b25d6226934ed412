/** How long the permeability of the Berea block takes, with and without acceleration. */
import { join } from "node:path";
import type { Options } from "../solver/state/layout.js";
import { openImage } from "../workbench/formats/images/open.js";
import { measurePermeability, type PermeabilityOptions } from "../workbench/permeability/measure.js";
import { BEREA_FILE } from "./commands.js";

export interface Answer {
  readonly method: string;
  /** From when on the value stayed within 0.1 % of the converged one, and when the method itself stopped. */
  readonly within: { readonly step: number; readonly seconds: number };
  readonly stopped: { readonly step: number; readonly seconds: number };
}

export async function timeToAnswer(data: string, options: Options): Promise<Answer[]> {
  const sample = {
    volume: openImage(join(data, BEREA_FILE), { shape: [128, 128, 128] }),
    isSolid: (voxel: number) => voxel === 1,
  };
  const solve = async (method: PermeabilityOptions) =>
    (await measurePermeability(sample, { ...options, axes: [0], ...method })).axes[0];
  const [converged] = (await solve({ tolerance: 1e-4 })).column;
  // Plain stepping gets the τ at which it is quickest, not the one that suits the acceleration.
  const methods: Record<string, PermeabilityOptions> = {
    accelerated: {},
    "plain, from rest, τ = 0.6": { plain: true, tau: 0.6 },
  };
  const answers: Answer[] = [];
  for (const [method, settings] of Object.entries(methods)) {
    const { trail = [] } = await solve(settings);
    const settled = trail.findLastIndex(({ permeability }) => Math.abs(permeability / converged - 1) > 1e-3) + 1;
    const [within, stopped] = [settled, trail.length - 1].map((k) => ({
      step: trail[k]?.step ?? Number.NaN,
      seconds: trail[k]?.seconds ?? Number.NaN,
    }));
    answers.push({ method, within, stopped });
  }
  return answers;
}
