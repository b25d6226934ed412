/** The paper's flow chart: which stages a case needs, in which order. Between two stages lies a seam. */
import { type Domain, KERNELS_PER_THREAD } from "./domain.js";
import { integers, reals } from "./kernel/arena.js";
import { openBackend } from "./kernel/backends.js";
import type { Kernel } from "./kernel/kernel.js";
import { type Program, trace } from "./kernel/program.js";
import type { Stage } from "./kernel/slabs.js";
import { coefficients, type Physics } from "./model.js";
import { collide, storeReversed } from "./stages/collide.js";
import { createFaces } from "./stages/faces.js";
import { createFormulas } from "./stages/formulas.js";
import { moments, populations, SAMPLED_VELOCITY, sampleFlow } from "./stages/moments.js";

/** The lists of stages that a team of threads can be told to run. */
export const JOB = { step: 0, start: 1, sample: 2, sampleMean: 3 } as const;

/** The fused update of a bulk cell, and the reading of its fields. */
export function programsFor(physics: Physics): { update: Program; sample: Program } {
  const local = coefficients(physics);
  const f = populations("f");
  return { update: trace(storeReversed("f", collide(f, local))), sample: trace(sampleFlow(moments(f, local))) };
}

function byLayer(name: string, run: (layer: number, time: number) => void): Stage {
  return {
    name,
    run(first, last, time) {
      for (let layer = first; layer < last; layer++) run(layer, time);
    },
  };
}

export async function createSchedule(domain: Domain, thread: number): Promise<Stage[][]> {
  const { arena, precision, parameters, layerStart } = domain;
  const { backend } = openBackend(domain.backend);
  const programs = programsFor(domain.physics);
  const frame = thread * KERNELS_PER_THREAD;
  const update = await backend.bind(programs.update, { arena, precision, frame });
  const sample = await backend.bind(programs.sample, { arena, precision, frame: frame + 1 });
  update.setParameters(parameters);

  const workStart = integers(arena, "workStart");
  const sweep = (kernel: Kernel, first: number, last: number, time: number): void => {
    const list = (time & 1) * (layerStart.length - 1);
    kernel.sweep(workStart[list + first], workStart[list + last]);
  };
  const sampled = SAMPLED_VELOCITY.map((name) => reals(arena, name));
  const sampling = (kept: number): Stage => ({
    name: "sample",
    run(first, last, time) {
      if (kept === 0) for (const array of sampled) array.fill(0, layerStart[first], layerStart[last]);
      sample.setParameters({ ...parameters, kept });
      sweep(sample, first, last, time);
    },
  });

  const step: Stage[] = [{ name: "collide", run: (first, last, time) => sweep(update, first, last, time) }];
  const start: Stage[] = [];
  if (arena.arrays.faceLinks.length > 0) {
    const faces = createFaces(domain, createFormulas(domain));
    start.push(byLayer("faces", faces.remember));
    step.push(
      byLayer("faces", (layer, time) => {
        faces.apply(layer, time + 1);
        faces.remember(layer, time + 1);
      }),
    );
  }
  return [step, start, [sampling(0)], [sampling(0.5)]];
}
