/** The compiled kernels of one thread, which work on all cells that are not gas. */

import { openBackend } from "../kernel/backends.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Program } from "../kernel/program.js";
import { trace } from "../kernel/program.js";
import type { Physics } from "../model.js";
import { coefficients } from "../model.js";
import { collide, storeReversed } from "../stages/collide/index.js";
import { populations } from "../stages/collide/moments.js";
import { nudgeProgram } from "../stages/initialise.js";
import { sampleProgram } from "../stages/sample.js";
import { collideSolute, concentrationOf, SOLUTE } from "../stages/solute/index.js";
import { view } from "../state/arrays.js";
import type { Domain } from "../state/domain.js";
import { CORE, KERNELS_PER_THREAD } from "../state/domain.js";
import { Tally } from "../state/layers.js";
import { SURFACE } from "../state/surface.js";

/** The fused update of a bulk cell, and the reading of its fields. */
export function programsFor(physics: Physics): { update: Program; sample: Program } {
  const [f, h] = [populations(CORE.f), populations(SOLUTE.h)];
  const local = coefficients(physics, concentrationOf(physics, f, h));
  const after = collide(f, local);
  const update = storeReversed(CORE.f, after);
  if (physics.solute) update.push(...storeReversed(SOLUTE.h, collideSolute(physics, h, f, after, local)));
  return { update: trace(update), sample: sampleProgram(physics) };
}

export interface Sweep extends Pick<Kernel, "setParameters"> {
  run(first: number, last: number, time: number): void;
}

/** Only a saturated flow without a solute can be nudged. */
export async function createSweeps(
  domain: Domain,
  thread: number,
): Promise<{ update: Sweep; sample: Sweep; nudge?: Sweep }> {
  const { arena, precision, physics, parameters, layerStart } = domain;
  const { backend } = openBackend(domain.backend);
  const workStart = view(domain, CORE.workStart);
  const wet = physics.freeSurface ? new Tally(domain, SURFACE.wet) : undefined;

  async function bind(program: Program, frame: number): Promise<Sweep> {
    const binding = { arena, precision, mask: wet && SURFACE.kind.name, frame: thread * KERNELS_PER_THREAD + frame };
    const kernel = await backend.bind(program, binding);
    kernel.setParameters({ ...parameters, kept: 0 });
    return {
      setParameters: kernel.setParameters,
      run(first, last, time) {
        const list = (time & 1) * (layerStart.length - 1);
        let from = first;
        let to = last;
        while (wet && from < to && wet.get(from) === 0) from++;
        while (wet && from < to && wet.get(to - 1) === 0) to--;
        kernel.sweep(workStart[list + from], workStart[list + to]);
      },
    };
  }

  const { update, sample } = programsFor(physics);
  const nudge = physics.freeSurface || physics.solute ? undefined : await bind(nudgeProgram(), 2);
  return { update: await bind(update, 0), sample: await bind(sample, 1), nudge };
}
