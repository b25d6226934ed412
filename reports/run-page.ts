/** The page of one run: what it came to, and pictures of the result. */

import type { CellValues, Fields } from "../solver/fields.js";
import { AXES, AXIS_NAMES, triple } from "../solver/lattice.js";
import { range } from "../verification/numerics.js";
import type { Figure, Picture } from "../verification/study.js";
import type { LoadedCase } from "../workbench/case/case.js";
import { labelled, unitOf } from "../workbench/case/units.js";
import { formatJson } from "../workbench/formats/json.js";
import type { CaseResult } from "../workbench/run/run-case.js";
import { sliceOf, speedOf } from "../workbench/run/slice.js";
import type { Summary } from "../workbench/run/summary.js";
import { formatCell, formatDuration } from "./format.js";
import { facts, markup, page } from "./html.js";
import { picture } from "./picture.js";
import { plotAll } from "./plot.js";
import { historyFigures, historyPictures } from "./run-history.js";

export function summaryFacts(summary: Summary): [string, string][] {
  const { mass, solute, penetration, permeability = {}, units } = summary;
  const optional = (term: string, text: string | undefined): [string, string][] => (text ? [[term, text]] : []);
  const n = (value: number | null): string => formatCell(value, 6);
  return [
    [
      "Stopped",
      `${summary.stopReason}, at step ${summary.steps}${units === "SI" ? `, after ${n(summary.time)} s` : ""}`,
    ],
    [
      "Grid",
      `${summary.cells.join(" × ")}, porosity ${n(summary.porosity)}, ${summary.model} model, ${summary.units} units`,
    ],
    ...optional(
      labelled("Penetration", "length", units),
      penetration &&
        `mean ${n(penetration.meanDepth)}, greatest ${n(penetration.greatestDepth)}, uptake ${n(penetration.uptake)}`,
    ),
    ...optional(
      "Solute",
      solute && `${n(solute.initial)} at first, ${n(solute.final)} at last; ${n(solute.inflow)} flowed in`,
    ),
    [labelled("Mean velocity", "velocity", units), `(${summary.meanVelocity.map(n).join(", ")})`],
    ...Object.entries(permeability).map(([axis, k]): [string, string] => [
      `Permeability along ${axis}`,
      `${n(k)} ${units === "SI" ? "m²" : "cells²"}`,
    ]),
    [
      labelled("Mass", "mass", units),
      `${n(mass.initial)} at first, ${n(mass.final)} at last; ${n(mass.flowedIn)} flowed in, ${n(mass.flowedOut)} out`,
    ],
    [
      "Speed",
      `${formatCell(summary.mlups, 3)} MLUPS for ${formatDuration(summary.seconds ?? 0)}; ${summary.backend}, ${summary.precision}, ${summary.threads} thread(s)${summary.ranks > 1 ? ` on each of ${summary.ranks} ranks` : ""}`,
    ],
  ];
}

/** The velocity along each long axis, through the grid's centre. */
function profiles(fields: Fields, { scales, source: { units } }: LoadedCase): Figure[] {
  const { cells } = fields.grid;
  return AXES.filter((axis) => cells[axis] > 4).map((axis) => {
    const cellAt = fields.collect(cells[axis], (k) => triple((a) => (a === axis ? k : cells[a] >> 1)));
    const line = range(cells[axis]).map((k) => cellAt(k).velocity);
    const series = AXES.filter((component) => cells[component] > 1 || line.some((u) => u[component] !== 0)).map(
      (component) => ({
        label: `v${AXIS_NAMES[component]}`,
        style: "line" as const,
        points: line.map((u, k) => [(k + 0.5) * scales.length, u[component] * unitOf("velocity", scales)]),
      }),
    );
    const name = AXIS_NAMES[axis];
    return {
      name: `velocity-along-${name}`,
      caption: `Velocity along ${name}, through the centre.`,
      x: { label: labelled(name, "length", units) },
      y: { label: labelled("Darcy velocity", "velocity", units) },
      series,
    };
  });
}

function fieldPictures(fields: Fields, { scales, problem, source: { units } }: LoadedCase): Picture[] {
  const of = (caption: string, quantity: string, value: (cell: CellValues) => number): Picture => ({
    caption,
    quantity,
    frames: [{ label: "", slice: sliceOf(fields, value) }],
  });
  return [
    of("Speed", labelled("|V|", "velocity", units), (cell) => speedOf(cell) * unitOf("velocity", scales)),
    of("Gauge pressure", labelled("p", "pressure", units), (cell) => cell.pressure * unitOf("pressure", scales)),
    ...(typeof problem.medium === "function" && !problem.liquid ? [of("Porosity", "ε", (cell) => cell.porosity)] : []),
  ];
}

export interface Exhibits {
  readonly overTime: readonly Picture[];
  readonly atEnd: readonly Picture[];
  readonly figures: readonly Figure[];
}

/** Reads the fields, so every rank must call it. */
export function runExhibits({ loaded, fields, history }: CaseResult): Exhibits {
  const figures = loaded.problem.liquid ? historyFigures(loaded, history, fields) : profiles(fields, loaded);
  return { overTime: historyPictures(loaded, history), atEnd: fieldPictures(fields, loaded), figures };
}

export async function runPage(
  { loaded, summary }: CaseResult,
  { overTime, atEnd, figures }: Exhibits,
  out: string,
): Promise<string> {
  return page(loaded.title, [
    summary.error && markup`<p class="bad">${summary.error} The results below are from step ${summary.steps}.</p>`,
    facts(summaryFacts(summary)),
    overTime.map(picture),
    markup`<div class="figures">${atEnd.map(picture)}</div>`,
    await plotAll(figures, out),
    markup`<h2>The case</h2><pre>${formatJson(loaded.source)}</pre>`,
  ]);
}
