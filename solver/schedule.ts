/** The paper's flow chart: which stages a case needs, in which order. Between two stages lies a seam. */

import { integers, reals } from "./kernel/arena.js";
import { openBackend } from "./kernel/backends.js";
import type { Parameters } from "./kernel/evaluate.js";
import type { Kernel } from "./kernel/kernel.js";
import { type Program, trace } from "./kernel/program.js";
import type { Stage } from "./kernel/slabs.js";
import { coefficients, type Physics } from "./model.js";
import { createFormulas } from "./stages/collide/formulas.js";
import { collide, storeReversed } from "./stages/collide/index.js";
import { moments, populations, SAMPLED_VELOCITY, sampleFlow, total } from "./stages/collide/moments.js";
import { createFaces } from "./stages/faces.js";
import { cureAt } from "./stages/harden.js";
import { nudged } from "./stages/initialise.js";
import { SoluteFaces } from "./stages/solute/faces.js";
import { collideSolute, concentrationOf } from "./stages/solute/index.js";
import { SoluteSurface } from "./stages/solute/surface.js";
import { type Domain, KERNELS_PER_THREAD } from "./state/domain.js";
import { Surface } from "./state/surface.js";
import { createSurfaceSample, surfaceStep } from "./surface-schedule.js";

/** The lists of stages that a team of threads can be told to run. */
export const JOB = { step: 0, sample: 1, sampleMean: 2, nudge: 3 } as const;

/** The fused update of a bulk cell, and the reading of its fields. */
export function programsFor(physics: Physics): { update: Program; sample: Program } {
  const [f, h] = [populations("f"), populations("h")];
  const concentration = concentrationOf(physics, f, h);
  const local = coefficients(physics, concentration);
  const after = collide(f, local);
  const update = storeReversed("f", after);
  const sample = sampleFlow(moments(f, local));
  if (physics.solute) {
    update.push(...storeReversed("h", collideSolute(physics, h, f, after, local)));
    sample.push(
      { array: "concentration", direction: 0, value: concentration },
      { array: "soluteMass", direction: 0, value: total(h) },
    );
  }
  return { update: trace(update), sample: trace(sample) };
}

export async function createSchedule(domain: Domain, thread: number): Promise<Stage[][]> {
  const { arena, precision, physics, parameters, hardening, layerStart } = domain;
  const formulas = createFormulas(domain);
  const surface = physics.freeSurface ? new Surface(domain) : undefined;
  const solute = surface && physics.solute ? new SoluteSurface(surface) : undefined;
  const soluteFaces = physics.solute ? new SoluteFaces(domain, solute) : undefined;
  const faces = arena.arrays.faceLinks.length > 0 ? createFaces(domain, formulas, surface, soluteFaces) : undefined;

  const { backend } = openBackend(domain.backend);
  const programs = programsFor(physics);
  const binding = { arena, precision, mask: surface && "kind" };
  const update = await backend.bind(programs.update, { ...binding, frame: thread * KERNELS_PER_THREAD });
  const sample = await backend.bind(programs.sample, { ...binding, frame: thread * KERNELS_PER_THREAD + 1 });
  update.setParameters(parameters);
  const parametersAt = (time: number): Parameters =>
    hardening ? { ...parameters, cure: cureAt(hardening, time) } : parameters;

  const workStart = integers(arena, "workStart");
  function sweep(kernel: Kernel, first: number, last: number, time: number): void {
    const list = (time & 1) * (layerStart.length - 1);
    let from = first;
    let to = last;
    while (surface && from < to && surface.wet.get(from) === 0) from++;
    while (surface && from < to && surface.wet.get(to - 1) === 0) to--;
    kernel.sweep(workStart[list + from], workStart[list + to]);
  }

  /** What a cell needs before the kernel reads it. Doing it twice changes nothing. */
  function prepare(first: number, last: number, time: number): void {
    if (hardening) {
      const now = parametersAt(time);
      for (const target of [update, ...Object.values(formulas)]) target.setParameters(now);
    }
    for (let layer = first; (faces || solute) && layer < last; layer++) {
      if (formulas.soluteEquilibrium) solute?.prepare(layer, time, formulas.soluteEquilibrium);
      faces?.remember(layer, time);
    }
  }

  const collideStage: Stage = {
    name: "collide",
    shares: physics.solute ? ["f", "h"] : ["f"],
    run(first, last, time) {
      prepare(first, last, time);
      sweep(update, first, last, time);
    },
  };

  const sampleSurface = surface && createSurfaceSample(surface, solute);
  const sampledVelocity = SAMPLED_VELOCITY.map((name) => reals(arena, name));
  const sampling = (kept: number): Stage => ({
    name: "sample",
    shares: [],
    run(first, last, time) {
      if (kept === 0) for (const array of sampledVelocity) array.fill(0, layerStart[first], layerStart[last]);
      if (solute) prepare(first, last, time);
      sample.setParameters({ ...parametersAt(time), kept });
      sweep(sample, first, last, time);
      sampleSurface?.(first, last, kept);
    },
  });

  const nudge =
    surface || physics.solute
      ? undefined
      : await backend.bind(trace(nudged(populations("f"))), { ...binding, frame: thread * KERNELS_PER_THREAD + 2 });
  nudge?.setParameters(parameters);
  const nudging: Stage[] = nudge
    ? [{ name: "nudge", shares: [], run: (first, last, time) => sweep(nudge, first, last, time) }]
    : [];

  // Faces need only their own cells, so without a free surface a whole step is one stage.
  const saturated: Stage = {
    ...collideStage,
    stepsPerPass: domain.stepsPerPass,
    run(first, last, time) {
      collideStage.run(first, last, time);
      for (let layer = first; faces && layer < last; layer++) faces.apply(layer);
    },
  };
  return [
    surface ? surfaceStep(surface, formulas, collideStage, faces, solute) : [saturated],
    [sampling(0)],
    [sampling(0.5)],
    nudging,
  ];
}
