/** What a run came to, in words: the answer in a sentence, then the facts. The terminal and the page both say it. */
import { AXIS_NAMES } from "../solver/lattice.js";
import { feeds, GLUE_LINE_SIDES, openingsOf } from "../solver/state/openings.js";
import type { LoadedCase } from "../workbench/case/case.js";
import type { Summary } from "../workbench/run/summary.js";
import { formatCell, formatDuration, formatNumber, formatPercent } from "./format.js";
import { formatMeasure, formatShown, type Kind, shownAs } from "./measures.js";

export interface Ran {
  readonly loaded: LoadedCase;
  readonly summary: Summary;
}

const STOPPED: Record<Summary["stopReason"], string> = {
  steps: "as asked",
  time: "as asked",
  steady: "steady",
  hardened: "the liquid has hardened",
  "used up": "the glue is used up",
  filled: "filled",
  "round-off": "nothing changes within round-off",
  unsettled: "the flow has stopped settling",
  aborted: "interrupted",
  diverged: "diverged",
};

const CLOCKS: Record<NonNullable<Summary["clock"]>, string> = {
  true: "true: inertia is as given",
  long: "long: inertia is scaled up to take longer steps, which a creeping flow does not feel",
  adaptive: "adaptive: inertia is scaled up, and the steps follow the pace of the flow",
  steady: "steady: only the final state is sought, so the steps have no time",
};

/** A depth means something where liquid goes in from a whole face, or from above. In a mould it does not. */
export function isAboutDepth({ problem, source }: LoadedCase): boolean {
  const hasGate = openingsOf(problem).some(
    (opening) =>
      problem.patches?.some(({ name }) => name === opening.name) && feeds(opening, opening.pressure, [0, 0, 0]),
  );
  return Boolean(problem.liquid && problem.medium) && source.stop?.filled === undefined && !hasGate;
}

/** The volume of all pores, and of the liquid at the end. */
function volumes({ loaded: { scales }, summary }: Ran): { pores: number; liquid: number } {
  const cells = summary.cells.reduce((all, count) => all * count);
  return { pores: summary.porosity * cells * scales.length ** 3, liquid: Number(summary.mass.final) / scales.density };
}

function aboutGlueLine({ loaded: { problem, scales }, summary }: Ran, when: string): string | undefined {
  if (!summary.glueLine || !problem.glueLine) return undefined;
  const { low, high, remaining, starvedAt } = summary.glueLine;
  const say = (value: number | null, kind: Kind): string => formatMeasure(value, kind, summary.units);
  const length = shownAs("length", summary.units, [low.meanDepth, high.meanDepth]);
  const axis = AXIS_NAMES[problem.glueLine.axis];
  const depths = `the glue is on average ${formatShown(low.meanDepth, length)} deep on the side of low ${axis}, and ${formatShown(high.meanDepth, length)} on the side of high ${axis}`;
  if (starvedAt !== null)
    return `The joint is starved: its glue ran out after ${say(starvedAt, "time")}. By then ${depths}.`;
  if (remaining === null) return `${when} ${depths}.`;
  const spread = summary.units === "SI" ? ` (${say(remaining * scales.density, "spread")})` : "";
  const verdict = ["hardened", "steady"].includes(summary.stopReason) ? "is not starved" : "has not starved so far";
  return `The joint ${verdict}: ${say(remaining, "length")} of glue${spread} is left in it. ${when} ${depths}.`;
}

function aboutFront(ran: Ran, when: string): string | undefined {
  const { loaded, summary } = ran;
  const { penetration, fillTime, units } = summary;
  const wanted = loaded.source.stop?.filled;
  if (wanted !== undefined && fillTime !== undefined)
    return `The pores are ${formatPercent(wanted, 4)} full after ${formatMeasure(fillTime, "time", units)}.`;
  if (penetration && isAboutDepth(loaded)) {
    const length = shownAs("length", units, [penetration.greatestDepth]);
    const [mean, greatest] = [penetration.meanDepth, penetration.greatestDepth].map((depth) =>
      formatShown(depth, length),
    );
    const end = summary.stopReason === "used up" ? ", and its supply has run out" : "";
    return `${when} the liquid is ${mean} deep on average and ${greatest} at the most${end}.`;
  }
  if (!loaded.problem.liquid) return undefined;
  const { pores, liquid } = volumes(ran);
  const share = `${formatPercent(liquid / pores)} of the ${loaded.problem.medium ? "pores" : "open space"}`;
  if (wanted !== undefined)
    return `It did not fill to ${formatPercent(wanted, 4)}. ${when} the liquid takes up ${share}.`;
  const speed = formatMeasure(
    (Math.hypot(...summary.meanVelocity.map(Number)) * pores) / summary.porosity / liquid,
    "velocity",
    units,
  );
  return `${when} the liquid takes up ${share}${summary.faces || !(liquid > 0) ? "" : `, and its centre of mass moves at ${speed}`}.`;
}

function aboutFlow({ loaded, summary }: Ran, when: string): string {
  const { units, permeability = {}, faces = {}, meanVelocity } = summary;
  const say = (value: number | null, kind: Kind): string => formatMeasure(value, kind, units);
  const along = Object.entries(permeability).map(([axis, k]) => `${say(k, "permeability")} along ${axis}`);
  if (along.length > 0) return `The permeability is ${along.join(" and ")}.`;
  const byFlow = Object.entries(faces).sort(([, a], [, b]) => Number(b.flowRate) - Number(a.flowRate));
  const [[inlet, entering] = [], [outlet, leaving] = []] = [byFlow[0], byFlow.at(-1)];
  if (entering && leaving && Number(entering.flowRate) > 0 && Number(leaving.flowRate) < 0) {
    const drop = say(Number(entering.pressure) - Number(leaving.pressure), "pressure");
    const solute = loaded.problem.solute
      ? ` What leaves has a concentration of ${formatCell(leaving.concentration, 3)}.`
      : "";
    return `${when} the flow rate through ${inlet} is ${say(entering.flowRate, "flowRate")}, at a pressure drop of ${drop} to ${outlet}.${solute}`;
  }
  return `${when} the mean velocity is ${velocityText(meanVelocity, summary)}.`;
}

/** Components that are round-off beside the largest are 0. */
function velocityText(velocity: Summary["meanVelocity"], { units }: Summary): string {
  const { factor, unit } = shownAs("velocity", units, velocity);
  const least = 1e-9 * Math.hypot(...velocity.map(Number));
  return `(${velocity.map((u) => formatNumber(Math.abs(Number(u)) < least ? 0 : Number(u) * factor, 4)).join(", ")}) ${unit}`.trim();
}

export function answerOf(ran: Ran): string {
  const { time, units, stopReason, clock, steps } = ran.summary;
  const after =
    clock === "steady" ? `After ${steps} steps, and not yet steady,` : `After ${formatMeasure(time, "time", units)}`;
  const when = ["steady", "round-off"].includes(stopReason) ? "In the steady state" : after;
  return aboutGlueLine(ran, when) ?? aboutFront(ran, when) ?? aboutFlow(ran, when);
}

export function factsOf(ran: Ran): [string, string][] {
  const { loaded, summary } = ran;
  const { problem, scales } = loaded;
  const { mass, solute, penetration, glueLine, faces = {}, units, clock = "true" } = summary;
  const say = (value: number | null, kind?: Kind): string => formatMeasure(value, kind, units);
  const depths = ({ meanDepth, greatestDepth, uptake }: NonNullable<typeof penetration>): string => {
    const length = shownAs("length", units, [greatestDepth]);
    const spread = units === "SI" ? ` (${say(Number(uptake) * scales.density, "spread")})` : "";
    return `mean ${formatShown(meanDepth, length)}, greatest ${formatShown(greatestDepth, length)}; uptake ${formatShown(uptake, length)}${spread}`;
  };
  const balance = (amount: { initial: number; final: number | null; inflow: number | null }, kind: Kind): string => {
    const shown = shownAs(kind, units, [amount.initial, amount.final]);
    const flow = amount.inflow ? `; net inflow ${formatShown(amount.inflow, shown)}` : "";
    return `${amount.initial === 0 ? "none" : formatShown(amount.initial, shown)} at first, ${formatShown(amount.final, shown)} at last${flow}`;
  };
  const passing = Object.entries(faces).filter(
    ([name, { flowRate }]) => flowRate && !GLUE_LINE_SIDES.some((side) => side === name),
  );
  const rows: [string, string | false | undefined][] = [
    [
      "Stopped",
      `${STOPPED[summary.stopReason]}, at step ${summary.steps}${units === "SI" && clock !== "steady" ? `, after ${say(summary.time, "time")}` : ""}`,
    ],
    ["Clock", (units === "SI" || clock !== "true") && CLOCKS[clock]],
    [
      "Grid",
      `${summary.cells.join(" × ")}${units === "SI" ? ` cells of ${say(scales.length, "length")}` : ""}, porosity ${say(summary.porosity)}, ${summary.model} model, ${units} units`,
    ],
    ["Depth", penetration && isAboutDepth(loaded) && depths(penetration)],
    ["Depth, low side", glueLine && depths(glueLine.low)],
    ["Depth, high side", glueLine && depths(glueLine.high)],
    ...passing
      .slice(0, 12)
      .map(([name, { flowRate, pressure, concentration }]): [string, string] => [
        `Through ${name}`,
        `${say(Math.abs(Number(flowRate)), "flowRate")} ${Number(flowRate) > 0 ? "inwards" : "outwards"} at the end, at a pressure of ${say(pressure, "pressure")}${solute ? ` and a concentration of ${say(concentration)}` : ""}`,
      ]),
    ["Mean velocity", !(problem.liquid && problem.medium) && velocityText(summary.meanVelocity, summary)],
    ["Liquid", problem.liquid && balance(mass, "mass")],
    ["Solute", solute && balance(solute, "volume")],
    [
      "Speed",
      `${formatCell(summary.mlups, 3)} MLUPS for ${formatDuration(summary.seconds ?? 0)}; ${summary.backend}, ${summary.precision}, ${summary.threads} thread(s)${summary.ranks > 1 ? ` on each of ${summary.ranks} ranks` : ""}`,
    ],
  ];
  return rows.flatMap(([term, text]) => (text ? [[term, text]] : []));
}
