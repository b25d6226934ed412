/** Where a run has left the verified range, as measured in it. Each says how far, and what to do. */

import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { facesOf } from "../../solver/problem.js";
import { openingsOf } from "../../solver/state/openings.js";
import type { LoadedCase } from "../case/case.js";
import { directionOfPenetration } from "../case/direction.js";
import { percent, rounded, type Warnings } from "../case/subject.js";
import type { Span } from "../case/terrain.js";
import { compressionWarning, speedWarning } from "../case/warnings.js";
import type { Ending } from "./ending.js";
import { penetrationOf } from "./penetration.js";
import { shapeWarnings } from "./shape-findings.js";

/** Of a saturated flow, the share of the inflow that compression stores: the liquid itself would store none. */
function imbalanceOf({ passages }: Fields): number {
  const [net, gross] = [(rate: number): number => rate, Math.abs].map((of) =>
    passages.reduce((all, { flowRate }) => all + of(flowRate), 0),
  );
  return gross > 0 ? (2 * Math.abs(net)) / gross : 0;
}

function extremesOf(fields: Fields, value: (cell: number) => number | undefined): Span {
  const { layerStart, first, last, ranks } = fields.grid;
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let cell = layerStart[first]; cell < layerStart[last]; cell++) {
    const found = value(cell);
    if (found !== undefined) [least, most] = [Math.min(least, found), Math.max(most, found)];
  }
  const all = gather(ranks, [least, most]);
  return [Math.min(...all.map(([low]) => low)), Math.max(...all.map(([, high]) => high))];
}

function rippleWarning(
  { source }: LoadedCase,
  { subject: { problem, numbers }, outcome: { fields } }: Ending,
): string | false {
  const { concentration } = fields.sample;
  if (!concentration || problem.model === "paper") return false;
  const given = [0, ...(source.solute?.initial ?? []), ...openingsOf(problem)].map(
    (each) => (typeof each === "object" && each.concentration) || 0,
  );
  const [low, high] = [given.reduce((a, b) => Math.min(a, b)), given.reduce((a, b) => Math.max(a, b))];
  const [least, most] = extremesOf(fields, (cell) => (fields.fill(cell) > 0.5 ? concentration[cell] : undefined));
  const overshoot = Math.max(low - least, most - high) / (high - low);
  const peclet = numbers.speed / (numbers.porosity[0] * (problem.solute?.diffusivity ?? 0));
  return (
    overshoot > 0.02 &&
    `the concentration ripples: it runs from ${rounded(least)} to ${rounded(most)}, ${percent(overshoot)} outside what was put in, at a cell Péclet number of about ${rounded(peclet)}. Refine the grid or raise the diffusivity until that is below 2.`
  );
}

function clockWarnings({ subject, simulation, outcome: { fields, reason }, watch }: Ending): Warnings {
  const { problem, stop, terrain, numbers, timing } = subject;
  const { falseInertia = 0, lostConvection = 0, lag = 0 } = watch.steering ?? {};
  const { viscosity, cure } = simulation.gearbox.parametersAt(fields.step);
  const imbalance = problem.liquid || problem.massSource || reason === "steady" ? 0 : imbalanceOf(fields);
  const survey = simulation.survey();
  const work = simulation.faceWork + survey.drawn + survey.power * fields.step;
  const pinnedInertia = timing?.name === "long" && !timing.start && work > 0 ? survey.energy / work : 0;
  const inertia = Math.max(problem.liquid ? falseInertia : 0, pinnedInertia);
  const ramped = openingsOf(problem).some(({ ramp }) => ramp);
  const trueTime = "Give a grid.timeStep that is short enough for the true clock";
  return {
    inertia:
      inertia > 0.1 &&
      `the long clock's heavier liquid has not come up to speed: ${percent(inertia)} of the work went into its motion, and the result may lag by as much. ${trueTime}.`,
    convection:
      lostConvection > 0.5 &&
      `open liquid moved fast enough for its inertia to matter, and the long clock left out ${percent(lostConvection)} of it. Where and when it soaks in is little affected, but its splash is. ${trueTime}.`,
    trailing:
      lag > 0.05 &&
      cure < 100 &&
      `the run ends while the glue sets faster than the long clock can follow: velocities and flow rates may be ${percent(Math.expm1(lag))} too high, though depths are within 1 %. Run until it has set, or give a grid.timeStep of 1/1000 of the gel time.`,
    imbalance:
      imbalance > 0.02 &&
      `what flows in and what flows out differ by ${percent(imbalance)} at the end: the lattice's pressure has not yet spread, as a real liquid's would have. Run for longer, or use stop.steady alone.`,
    lag:
      Boolean(timing?.start) &&
      ramped &&
      terrain.hasOpenFluid &&
      numbers.channelWidth ** 2 > 0.5 * viscosity * fields.step &&
      `on the long clock the open fluid's profile lags behind a pressure that varies, by up to 50 % at a point; flow rates do not. ${trueTime}.`,
    unsteady:
      stop.steady !== undefined &&
      reason === "steps" &&
      `stop.steps came before the flow was steady${Number.isFinite(watch.remaining) ? `: it may yet change by ${percent(watch.remaining)}` : ""}. Allow more steps.`,
    unsettled:
      reason === "unsettled" &&
      `the flow does not settle to stop.steady: it keeps changing by about ${percent(watch.readings.length > 0 ? 100 * (watch.readings.at(-1)?.rate ?? 0) : (watch.sweeping?.change ?? 0))}. Use --precision f64, or a stop.time if the flow has no steady state.`,
    stiffest:
      terrain.hasOpenFluid &&
      viscosity * cure > 100 &&
      !numbers.isMediumInControl &&
      `hardening raised the viscosity ${rounded((viscosity * cure) / 100)} times above the most that open fluid can have on the lattice, so that fluid moved too fast at the end. Stop the run earlier, or give a shorter grid.timeStep.`,
  };
}

function faceWarnings(
  loaded: LoadedCase,
  { subject: { problem, stop }, outcome: { fields, reason }, watch }: Ending,
): Warnings {
  const vented = [...facesOf(problem), ...(problem.patches ?? [])].filter((face) => typeof face === "object");
  const fedVent = fields.passages.find(
    ({ flowRate }, k) => !problem.liquid && flowRate > 0 && vented[k] && "vent" in vented[k],
  );
  const directions = problem.glueLine
    ? [true, false].map((reversed) => ({ axis: problem.glueLine?.axis ?? 0, reversed, from: problem.glueLine?.at }))
    : [directionOfPenetration(problem)];
  const isGlue = problem.liquid && problem.medium && (loaded.supply || loaded.source.media?.some(({ wood }) => wood));
  const isThrough =
    isGlue &&
    directions
      .map((direction) => penetrationOf(fields, direction))
      .some(({ greatestDepth, saturation }) => saturation.length > 0 && greatestDepth > saturation.length - 0.5);
  return {
    fedVent:
      fedVent &&
      `liquid comes in through the vent ${fedVent.name}, since without a free surface no gas can. Add "liquid", or make it a pressure face.`,
    through:
      Boolean(isThrough) &&
      "the liquid has reached the far end of the medium, so its depth is that of the grid and not its own. Use a deeper grid.",
    unfilled:
      stop.filled !== undefined &&
      reason === "steady" &&
      `the liquid came to rest with ${percent((watch.seen?.liquid ?? 0) / fields.sum((cell) => fields.porosity(cell)))} of the pores wet, short of stop.filled. Raise the pressure, or look for pores that it cannot reach.`,
  };
}

export function findings(loaded: LoadedCase, ending: Ending): Warnings {
  const { subject, watch, outcome } = ending;
  if (outcome.reason === "diverged") return {};
  const speed = watch.topSpeed ?? 0;
  const measured = {
    speed: speedWarning(speed / (subject.problem.liquid ? 1.5 : 1)),
    compression: compressionWarning(ending.simulation.survey().topDensity, subject),
  };
  return {
    ...Object.fromEntries(Object.entries(measured).filter(([, text]) => text)),
    ...clockWarnings(ending),
    ...faceWarnings(loaded, ending),
    ...shapeWarnings(ending),
    ripple: rippleWarning(loaded, ending),
  };
}
