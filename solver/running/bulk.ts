/** The compiled kernels of one thread, which work on all cells that are not gas. */

import { openBackend } from "../kernel/backends.js";
import type { Kernel } from "../kernel/kernel.js";
import { type Program, trace } from "../kernel/program.js";
import type { Stage } from "../kernel/slabs.js";
import { coefficients, type Physics } from "../model.js";
import { collide, storeReversed } from "../stages/collide/index.js";
import { populations } from "../stages/collide/moments.js";
import type { Faces } from "../stages/faces/index.js";
import type { Formulas } from "../stages/formulas.js";
import { nudgeProgram } from "../stages/initialise.js";
import { createSurfaceSample, SAMPLED_VELOCITY, sampleProgram } from "../stages/sample.js";
import { collideSolute, concentrationOf, SOLUTE } from "../stages/solute/index.js";
import { createSolutePreparation, type SoluteSurface } from "../stages/solute/surface.js";
import { view } from "../state/arrays.js";
import { CORE, type Domain, KERNELS_PER_THREAD } from "../state/domain.js";
import { Gearbox } from "../state/gear.js";
import { SURFACE, type Surface } from "../state/surface.js";

/** The fused update of a bulk cell, and the reading of its fields. */
export function programsFor(physics: Physics): { update: Program; sample: Program } {
  const [f, h] = [populations(CORE.f), populations(SOLUTE.h)];
  const local = coefficients(physics, concentrationOf(physics, f, h));
  const after = collide(f, local);
  const update = storeReversed(CORE.f, after);
  if (physics.solute) update.push(...storeReversed(SOLUTE.h, collideSolute(physics, h, f, after, local)));
  return { update: trace(update), sample: sampleProgram(physics) };
}

export interface Bulk {
  /** What a cell needs before a kernel reads it. Doing it twice changes nothing. */
  readonly prepare: Stage["run"];
  readonly collide: Stage["run"];
  readonly strips: Stage["strips"];
  sample(kept: number): Stage["run"];
  /** Only for a saturated flow without a solute. */
  readonly nudge?: Stage["run"];
}

export async function createBulk(
  domain: Domain,
  thread: number,
  formulas: Formulas,
  { surface, solute, faces }: { surface?: Surface; solute?: SoluteSurface; faces?: Faces },
): Promise<Bulk> {
  const { arena, precision, physics, layerStart, strips } = domain;
  const { backend } = openBackend(domain.backend);
  const [workStart, gearbox] = [view(domain, CORE.workStart), new Gearbox(domain)];
  const stripStart = view(domain, CORE.stripStart);
  const bind = (program: Program, frame: number): Promise<Kernel> =>
    backend.bind(program, {
      arena,
      precision,
      mask: surface && SURFACE.kind.name,
      frame: thread * KERNELS_PER_THREAD + frame,
    });
  const programs = programsFor(physics);
  const [update, sample] = [await bind(programs.update, 0), await bind(programs.sample, 1)];
  const nudge = surface || physics.solute ? undefined : await bind(nudgeProgram(), 2);
  nudge?.setParameters(domain.parameters);

  function sweep(kernel: Kernel, first: number, last: number, time: number): void {
    const list = (time & 1) * (layerStart.length - 1);
    let from = first;
    let to = last;
    while (surface && from < to && surface.wet.get(from) === 0) from++;
    while (surface && from < to && surface.wet.get(to - 1) === 0) to--;
    kernel.sweep(workStart[list + from], workStart[list + to]);
  }

  const prepareSolute = solute && createSolutePreparation(domain);
  const tune = gearbox.tuner([update, ...Object.values(formulas)]);
  function prepare(first: number, last: number, time: number): void {
    tune(time);
    prepareSolute?.(first, last, time);
    for (let layer = first; faces && layer < last; layer++) faces.remember(layer, time);
  }

  const sampleSurface = surface && createSurfaceSample(surface, solute);
  const sampledVelocity = SAMPLED_VELOCITY.map((array) => view(domain, array));
  return {
    prepare,
    collide: (first, last, time) => sweep(update, first, last, time),
    strips: strips && {
      ...strips,
      run(layer, from, to, time) {
        const list = ((time & 1) * (layerStart.length - 1) + layer) * strips.count;
        prepare(layer, layer, time);
        update.sweep(stripStart[list + from], stripStart[list + to]);
      },
    },
    nudge: nudge && ((first, last, time) => sweep(nudge, first, last, time)),
    sample: (kept) => (first, last, time) => {
      if (kept === 0) for (const array of sampledVelocity) array.fill(0, layerStart[first], layerStart[last]);
      if (solute) prepare(first, last, time);
      const now = gearbox.parametersAt(time);
      sample.setParameters({ ...now, kept, slowing: kept && gearbox.tempoAt(time - 1) * now.velocityUnit });
      sweep(sample, first, last, time);
      for (let layer = first; sampleSurface && layer < last; layer++) sampleSurface(layer, kept, now.velocityUnit);
    },
  };
}
