/** The paper's flow chart: which stages a case needs, in which order. Between two stages lies a seam. */

import { inTurn, type Stage, stage, type Work } from "./kernel/slabs.js";
import { COEFFICIENTS } from "./model.js";
import { createBulk } from "./running/bulk.js";
import { createSurvey, SURVEY } from "./running/survey.js";
import { createFaces, FACES } from "./stages/faces/index.js";
import { FRONT } from "./stages/front/draw.js";
import { createFront } from "./stages/front/index.js";
import { createMassExchange } from "./stages/mass.js";
import { createReclassification } from "./stages/reclassify/index.js";
import { JUDGEMENT } from "./stages/reclassify/judge.js";
import { REDISTRIBUTION } from "./stages/reclassify/redistribute.js";
import { createRecruitSample, createSurfaceSample, SAMPLING, sampledArrays } from "./stages/sample.js";
import { SOLUTE } from "./stages/solute/index.js";
import { createSoluteSurface, SOLUTE_SURFACE } from "./stages/solute/surface.js";
import { createTension, TENSION } from "./stages/tension/index.js";
import { GEAR } from "./state/gear.js";
import { CORE, createClosing, type Declared, type Domain, LEDGER, nearLiquid, SURFACE, Tracer } from "./state/index.js";
import type { Quantities } from "./state/quantities.js";

/** The lists of stages that a team of threads can be told to run. */
export const JOB = { step: 0, sample: 1, sampleMean: 2, survey: 3, nudge: 4 } as const;

/** Every array that the stages of a problem own. */
export function arraysFor({ physics, perCell }: Quantities): Declared[] {
  const { freeSurface, fronts, solute, tension } = physics;
  const groups = [
    ...[CORE, GEAR, LEDGER, FACES, SURVEY, solute && SOLUTE, tension && TENSION[tension]],
    ...(freeSurface ? [SURFACE, REDISTRIBUTION, solute && SOLUTE_SURFACE, fronts && FRONT, JUDGEMENT, SAMPLING] : []),
  ];
  const coefficients = perCell.flatMap(({ names }) => names.map((name) => COEFFICIENTS[name]));
  const owned = groups.flatMap((group): Declared[] => (group ? Object.values(group) : []));
  return [...owned, ...coefficients, ...sampledArrays(physics)];
}

/** Streaming has no stage: see stream/. What follows the collision works on the populations of the next step. */
function surfaceStep(tracer: Tracer, collide: Work, faces?: Work, solute?: Work): Stage[] {
  const [{ f }, { h }, { fate, converting, colour, surfaceFlow, anchored }] = [CORE, SOLUTE, SURFACE];
  const { surfaceConcentration, nextConcentration } = SOLUTE_SURFACE;
  const [tension, reclassify, front] = [createTension(tracer), createReclassification(tracer), createFront(tracer)];
  const exchange = inTurn(createMassExchange(tracer, tracer.here.get(surfaceConcentration), tension.pressure), solute);
  const conclude = inTurn(front?.complete, reclassify.judge, createClosing(tracer));
  return [
    stage("collide", [f, h, fate, converting, surfaceConcentration], collide, tension.stress, reclassify.resolve),
    ...reclassify.stages,
    stage("faces", faces || front ? [colour, f, h] : [colour], reclassify.settle, faces, front?.draw),
    ...tension.stages,
    ...(front
      ? [
          stage("mass", [surfaceFlow, h, nextConcentration], exchange),
          stage("mass", [fate, surfaceFlow, anchored, JUDGEMENT.debt], conclude),
        ]
      : [stage("mass", [fate, surfaceFlow, anchored, h], exchange, conclude)]),
  ];
}

export async function createSchedule(domain: Domain, thread: number): Promise<Stage[][]> {
  const [tracer, { stepsPerPass, physics }] = [new Tracer(domain), domain];
  const [bulk, faces, solute] = [await createBulk(tracer, thread), createFaces(tracer), createSoluteSurface(tracer)];
  const collide = inTurn(solute?.prepare, faces?.remember, bulk.collide);
  // Faces need only their own cells, so without a free surface a whole step is one stage.
  const saturated = (): Stage => stage("collide", [CORE.f, SOLUTE.h], collide, faces?.apply, createClosing(tracer));
  const step = physics.freeSurface
    ? nearLiquid(domain, surfaceStep(tracer, collide, faces?.apply, solute?.exchange))
    : [{ ...saturated(), stepsPerPass, strips: bulk.strips }];
  const [recruits, surface] = physics.freeSurface ? [createRecruitSample(tracer), createSurfaceSample(tracer)] : [];
  return [
    step,
    [stage("sample", [], solute?.prepare, bulk.sample(0), surface)],
    [stage("sample", [], solute?.prepare, bulk.sample(0.5), recruits, surface)],
    [stage("sample", Object.values(SURVEY), createSurvey(tracer))],
    bulk.nudge ? [stage("nudge", [], bulk.nudge)] : [],
  ];
}
