/** The paper's flow chart: which stages a case needs, in which order. Between two stages lies a seam. */

import type { Parameters } from "./kernel/evaluate.js";
import type { Stage } from "./kernel/slabs.js";
import { byLayer } from "./kernel/slabs.js";
import type { CoefficientName, Physics } from "./model.js";
import { COEFFICIENTS } from "./model.js";
import { densityAt } from "./problem.js";
import { createSweeps } from "./running/bulk.js";
import { createFaces, FACES } from "./stages/faces.js";
import { createFormulas } from "./stages/formulas.js";
import { cureAt } from "./stages/harden.js";
import { createMassExchange } from "./stages/mass.js";
import { resolveConflicts } from "./stages/reclassify/convert.js";
import { createReclassification } from "./stages/reclassify/index.js";
import { REDISTRIBUTION } from "./stages/reclassify/redistribute.js";
import { createSurfaceSample, SAMPLED_VELOCITY, sampledArrays } from "./stages/sample.js";
import { SoluteFaces } from "./stages/solute/faces.js";
import { SOLUTE } from "./stages/solute/index.js";
import { SOLUTE_SURFACE, SoluteSurface } from "./stages/solute/surface.js";
import { createTension, tensionArrays } from "./stages/tension/index.js";
import type { Declared } from "./state/arrays.js";
import { view } from "./state/arrays.js";
import type { Domain } from "./state/domain.js";
import { CORE } from "./state/domain.js";
import { LEDGER } from "./state/ledger.js";
import { SURFACE, Surface } from "./state/surface.js";

/** The lists of stages that a team of threads can be told to run. */
export const JOB = { step: 0, sample: 1, sampleMean: 2, nudge: 3 } as const;

/** Every array that the stages of a problem own. */
export function arraysFor(physics: Physics, coefficients: readonly CoefficientName[]): Declared[] {
  const { freeSurface, solute } = physics;
  const groups = [
    CORE,
    LEDGER,
    FACES,
    solute && SOLUTE,
    freeSurface && SURFACE,
    freeSurface && REDISTRIBUTION,
    freeSurface && solute && SOLUTE_SURFACE,
  ];
  return [
    ...groups.flatMap((group): Declared[] => (group ? Object.values(group) : [])),
    ...coefficients.map((name) => COEFFICIENTS[name]),
    ...tensionArrays(physics),
    ...sampledArrays(physics),
  ];
}

export async function createSchedule(domain: Domain, thread: number): Promise<Stage[][]> {
  const { physics, parameters, hardening, layerStart } = domain;
  const formulas = createFormulas(domain);
  const surface = physics.freeSurface ? new Surface(domain) : undefined;
  const solute = surface && physics.solute ? new SoluteSurface(surface) : undefined;
  const soluteFaces = physics.solute ? new SoluteFaces(domain, solute) : undefined;
  const faces =
    view(domain, FACES.faceLinks).length > 0 ? createFaces(domain, formulas, surface, soluteFaces) : undefined;
  const { update, sample, nudge } = await createSweeps(domain, thread);
  const parametersAt = (time: number): Parameters =>
    hardening ? { ...parameters, cure: cureAt(hardening, time) } : parameters;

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

  const saturated: Stage = {
    name: "collide",
    shares: [CORE.f, SOLUTE.h],
    stepsPerPass: domain.stepsPerPass,
    run(first, last, time) {
      prepare(first, last, time);
      update.run(first, last, time);
      for (let layer = first; faces && layer < last; layer++) faces.apply(layer);
    },
  };

  function surfaceStep(surface: Surface): Stage[] {
    const { stress, stages, pressure } = createTension(surface);
    const exchangeMass = createMassExchange(
      surface,
      formulas,
      pressure ? (cell) => densityAt(pressure(cell)) : () => 0,
      solute?.concentration,
    );
    return [
      {
        name: "collide",
        shares: [CORE.f, SOLUTE.h, SURFACE.fate, SURFACE.converting, SOLUTE_SURFACE.surfaceConcentration],
        run(first, last, time) {
          prepare(first, last, time);
          update.run(first, last, time);
          for (let layer = first; stress && layer < last; layer++) stress(layer, time);
          resolveConflicts(surface, first, last);
        },
      },
      ...createReclassification(surface, formulas, solute),
      ...stages,
      byLayer("mass", [SURFACE.fate, SURFACE.surfaceFlow, SURFACE.anchored, SOLUTE.h], (layer, time) => {
        faces?.apply(layer);
        exchangeMass(layer, time + 1);
        solute?.exchange(layer, time + 1);
      }),
    ];
  }

  const sampleSurface = surface && createSurfaceSample(surface, solute);
  const sampledVelocity = SAMPLED_VELOCITY.map((array) => view(domain, array));
  const sampling = (kept: number): Stage => ({
    name: "sample",
    shares: [],
    run(first, last, time) {
      if (kept === 0) for (const array of sampledVelocity) array.fill(0, layerStart[first], layerStart[last]);
      if (solute) prepare(first, last, time);
      sample.setParameters({ ...parametersAt(time), kept });
      sample.run(first, last, time);
      sampleSurface?.(first, last, kept);
    },
  });
  return [
    surface ? surfaceStep(surface) : [saturated],
    [sampling(0)],
    [sampling(0.5)],
    nudge ? [{ name: "nudge", shares: [], run: nudge.run }] : [],
  ];
}
