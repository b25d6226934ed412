/** The vector kernels of one thread, which work on all cells that are not gas. */

import { openBackend } from "../kernel/backends.js";
import type { Kernel } from "../kernel/kernel.js";
import { type Program, trace } from "../kernel/program.js";
import type { Stage, Work } from "../kernel/slabs.js";
import { coefficients, type Physics } from "../model.js";
import { collide, storeReversed } from "../stages/collide/index.js";
import { populations } from "../stages/collide/moments.js";
import { nudgeProgram } from "../stages/initialise.js";
import { SAMPLED_VELOCITY, sampleProgram } from "../stages/sample.js";
import { collideSolute, concentrationOf, SOLUTE } from "../stages/solute/index.js";
import { CORE, KERNELS_PER_THREAD, SURFACE, type Tracer, view, workIndex } from "../state/index.js";

/** The fused update of a bulk cell, and the reading of its fields. */
export function programsFor(physics: Physics): { update: Program; sample: Program } {
  const [f, h] = [populations(CORE.f), populations(SOLUTE.h)];
  const local = coefficients(physics, concentrationOf(physics, f, h));
  const after = collide(f, local);
  const update = storeReversed(CORE.f, after);
  if (physics.solute) update.push(...storeReversed(SOLUTE.h, collideSolute(physics, h, f, after, local)));
  return { update: trace(update), sample: sampleProgram(physics) };
}

/** `nudge` is only for a saturated flow without a solute. */
type Bulk = Pick<Stage, "strips"> & Readonly<{ collide: Work; sample(kept: number): Work; nudge?: Work }>;

export async function createBulk(tracer: Tracer, thread: number): Promise<Bulk> {
  const { domain, gearbox } = tracer;
  const { arena, precision, physics, layerStart, layerOffset, strips } = domain;
  const [{ backend }, workStart] = [openBackend(domain.backend), view(domain, CORE.workStart)];
  const [mask, wet] = physics.freeSurface ? [SURFACE.kind.name, view(domain, SURFACE.wet)] : [];
  const bind = (program: Program, frame: number): Promise<Kernel> =>
    backend.bind(program, { arena, precision, mask, frame: thread * KERNELS_PER_THREAD + frame });
  const programs = programsFor(physics);
  const [update, sample] = [tracer.keep(await bind(programs.update, 0)), await bind(programs.sample, 1)];
  const nudge = mask || physics.solute ? undefined : tracer.keep(await bind(nudgeProgram(), 2));

  function sweep(kernel: Kernel, first: number, last: number, time: number): void {
    let [from, to] = [first, last];
    while (wet && from < to && wet[from + layerOffset] === 0) from++;
    while (wet && from < to && wet[to - 1 + layerOffset] === 0) to--;
    tracer.tune(time);
    kernel.sweep(workStart[workIndex(domain, from, time)], workStart[workIndex(domain, to, time)]);
  }

  function sweepStrips(layer: number, from: number, to: number, time: number): void {
    const list = workIndex(domain, layer, time);
    tracer.tune(time);
    update.sweep(workStart[list + from], workStart[list + to]);
  }

  const sampledVelocity = SAMPLED_VELOCITY.map((array) => view(domain, array));
  return {
    collide: (first, last, time) => sweep(update, first, last, time),
    strips: strips && { ...strips, run: sweepStrips },
    nudge: nudge && ((first, last, time) => sweep(nudge, first, last, time)),
    sample: (kept) => (first, last, time) => {
      for (let layer = first; kept === 0 && layer < last; layer++)
        if (wet?.[layer + layerOffset] !== 0)
          for (const array of sampledVelocity) array.fill(0, layerStart[layer], layerStart[layer + 1]);
      const now = gearbox.parametersAt(time);
      sample.setParameters({ ...now, kept, slowing: kept && gearbox.tempoAt(time - 1) * now.velocityUnit });
      sweep(sample, first, last, time);
    },
  };
}
