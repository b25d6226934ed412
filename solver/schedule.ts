/** The paper's flow chart: which stages a case needs, in which order. Between two stages lies a seam. */

import { eachLayer, joined, type Stage } from "./kernel/slabs.js";
import { COEFFICIENTS, type CoefficientName, type Physics } from "./model.js";
import { type Bulk, createBulk } from "./running/bulk.js";
import { createSurvey, SURVEY } from "./running/survey.js";
import { createFaces, FACES, type Faces } from "./stages/faces/index.js";
import { createFormulas, type Formulas } from "./stages/formulas.js";
import { FRONT } from "./stages/front/half-cell.js";
import { createFront } from "./stages/front/index.js";
import { createMassExchange } from "./stages/mass.js";
import { createReclassification } from "./stages/reclassify/index.js";
import { createJudge, JUDGEMENT } from "./stages/reclassify/judge.js";
import { REDISTRIBUTION } from "./stages/reclassify/redistribute.js";
import { sampledArrays } from "./stages/sample.js";
import { SoluteFaces } from "./stages/solute/faces.js";
import { SOLUTE } from "./stages/solute/index.js";
import { SOLUTE_SURFACE, SoluteSurface } from "./stages/solute/surface.js";
import { createTension, tensionArrays } from "./stages/tension/index.js";
import type { Declared } from "./state/arrays.js";
import { CORE, type Domain } from "./state/domain.js";
import { GEAR } from "./state/gear.js";
import { LEDGER } from "./state/ledger.js";
import { nearLiquid, SURFACE, Surface } from "./state/surface.js";

/** The lists of stages that a team of threads can be told to run. */
export const JOB = { step: 0, sample: 1, sampleMean: 2, survey: 3, nudge: 4 } as const;

/** Every array that the stages of a problem own. */
export function arraysFor(physics: Physics, coefficients: readonly CoefficientName[]): Declared[] {
  const { freeSurface, fronts, solute } = physics;
  const groups = [
    ...[CORE, GEAR, LEDGER, FACES, SURVEY, solute && SOLUTE],
    ...(freeSurface ? [SURFACE, REDISTRIBUTION, solute && SOLUTE_SURFACE, fronts && FRONT, JUDGEMENT] : []),
  ];
  return [
    ...groups.flatMap((group): Declared[] => (group ? Object.values(group) : [])),
    ...coefficients.map((name) => COEFFICIENTS[name]),
    ...tensionArrays(physics),
    ...sampledArrays(physics),
  ];
}

/** Faces need only their own cells, so without a free surface a whole step is one stage. */
function saturatedStep({ domain, bulk, faces }: Parts): Stage[] {
  const stage = joined("collide", [CORE.f, SOLUTE.h], bulk.prepare, bulk.collide, eachLayer(faces?.apply));
  return [{ ...stage, stepsPerPass: domain.stepsPerPass, strips: bulk.strips }];
}

/** Streaming has no stage: see stream/. What follows the collision works on the populations of the next step. */
function surfaceStep({ domain, formulas, bulk, faces, solute }: Parts, surface: Surface): Stage[] {
  const [{ f }, { h }] = [CORE, SOLUTE];
  const { fate, converting, colour, surfaceFlow, anchored } = SURFACE;
  const { surfaceConcentration, nextConcentration } = SOLUTE_SURFACE;
  const tension = createTension(surface);
  const reclassify = createReclassification(surface, formulas, solute);
  const front = createFront(surface, formulas, solute);
  const exchange = [createMassExchange(domain, tension.pressure), eachLayer(solute?.exchange, 1)];
  const conclude = [front?.complete, eachLayer(createJudge(surface, solute), 1)];
  return [
    joined(
      "collide",
      [f, h, fate, converting, surfaceConcentration],
      bulk.prepare,
      bulk.collide,
      eachLayer(tension.stress),
      reclassify.resolve,
    ),
    ...reclassify.stages,
    joined(
      "faces",
      faces || front ? [colour, f, h] : [colour],
      reclassify.settle,
      eachLayer(faces?.apply),
      front?.draw,
    ),
    ...tension.stages,
    ...(front
      ? [
          joined("mass", [surfaceFlow, h, nextConcentration], ...exchange),
          joined("mass", [fate, surfaceFlow, anchored, JUDGEMENT.debt], ...conclude),
        ]
      : [joined("mass", [fate, surfaceFlow, anchored, h], ...exchange, ...conclude)]),
  ];
}

interface Parts {
  readonly domain: Domain;
  readonly formulas: Formulas;
  readonly bulk: Bulk;
  readonly faces?: Faces;
  readonly solute?: SoluteSurface;
}

export async function createSchedule(domain: Domain, thread: number): Promise<Stage[][]> {
  const { physics } = domain;
  const formulas = createFormulas(domain);
  const surface = physics.freeSurface ? new Surface(domain) : undefined;
  const solute = surface && physics.solute ? new SoluteSurface(surface) : undefined;
  const soluteFaces = physics.solute ? new SoluteFaces(domain, solute) : undefined;
  const faces = domain.openings.length > 0 ? createFaces(domain, formulas, surface, soluteFaces) : undefined;
  const bulk = await createBulk(domain, thread, formulas, { surface, solute, faces });
  const parts = { domain, formulas, bulk, faces, solute };
  return [
    surface ? nearLiquid(surface, surfaceStep(parts, surface)) : saturatedStep(parts),
    [joined("sample", [], bulk.sample(0))],
    [joined("sample", [], bulk.sample(0.5))],
    [joined("sample", Object.values(SURVEY), eachLayer(createSurvey(domain, surface)))],
    bulk.nudge ? [joined("nudge", [], bulk.nudge)] : [],
  ];
}
