/** The page of one run: what it came to, and pictures of the result. */
import type { CellValues, Fields } from "../solver/fields.js";
import type { LoadedCase } from "../solver/io/case.js";
import { formatJson } from "../solver/io/json.js";
import { sliceOf, speedOf } from "../solver/io/slice.js";
import type { Summary } from "../solver/io/summary.js";
import { unitOf } from "../solver/io/units.js";
import { AXES, AXIS_NAMES, triple } from "../solver/lattice.js";
import { range } from "../verification/numerics.js";
import type { Figure, Picture } from "../verification/study.js";
import { formatCell, formatDuration } from "./format.js";
import { facts, markup, page } from "./html.js";
import { picture } from "./picture.js";
import { plotAll } from "./plot.js";

export function summaryFacts(summary: Summary): [string, string][] {
  const { mass, permeability = {} } = summary;
  const n = (value: number | null): string => formatCell(value, 6);
  return [
    ["Stopped", `${summary.stopReason}, at step ${summary.steps}`],
    [
      "Grid",
      `${summary.cells.join(" × ")}, porosity ${n(summary.porosity)}, ${summary.model} model, ${summary.units} units`,
    ],
    ["Mean velocity", `(${summary.meanVelocity.map(n).join(", ")})`],
    ...Object.entries(permeability).map(([axis, k]): [string, string] => [
      `Permeability along ${axis}`,
      `${n(k)} cells²`,
    ]),
    [
      "Mass",
      `${n(mass.initial)} at first, ${n(mass.final)} at last; ${n(mass.flowedIn)} flowed in, ${n(mass.flowedOut)} out`,
    ],
    [
      "Speed",
      `${formatCell(summary.mlups, 3)} MLUPS for ${formatDuration(summary.seconds ?? 0)}; ${summary.backend}, ${summary.precision}, ${summary.threads} thread(s)`,
    ],
  ];
}

/** The velocity along each long axis, through the grid's centre. */
function profiles(fields: Fields, { scales }: LoadedCase): Figure[] {
  const { cells } = fields.grid;
  return AXES.filter((axis) => cells[axis] > 4).map((axis) => {
    const line = range(cells[axis]).map((k) => fields.at(...triple((a) => (a === axis ? k : cells[a] >> 1))).velocity);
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
      x: { label: name },
      y: { label: "Darcy velocity" },
      series,
    };
  });
}

function fieldPictures(fields: Fields, { scales, problem }: LoadedCase): Picture[] {
  const of = (caption: string, quantity: string, value: (cell: CellValues) => number): Picture => ({
    caption,
    quantity,
    frames: [{ label: "", slice: sliceOf(fields, value) }],
  });
  return [
    of("Speed", "|V|", (cell) => speedOf(cell) * unitOf("velocity", scales)),
    of("Gauge pressure", "p", (cell) => cell.pressure * unitOf("pressure", scales)),
    ...(typeof problem.medium === "function" ? [of("Porosity", "ε", (cell) => cell.porosity)] : []),
  ];
}

export async function runPage(loaded: LoadedCase, summary: Summary, fields: Fields, out: string): Promise<string> {
  return page(loaded.title, [
    summary.error && markup`<p class="bad">${summary.error} The results below are from step ${fields.step}.</p>`,
    facts(summaryFacts(summary)),
    markup`<div class="figures">${fieldPictures(fields, loaded).map(picture)}</div>`,
    await plotAll(profiles(fields, loaded), out),
    markup`<h2>The case</h2><pre>${formatJson(loaded.source)}</pre>`,
  ]);
}
