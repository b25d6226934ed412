/** Several solvers side by side: their verdicts, and each error against the grid and against time. */
import type { Figure, Series } from "../verification/figures.js";
import { fittedOrder, type Point } from "../verification/numerics.js";
import { hasError, type Report, type StudyReport } from "../verification/results.js";
import { formatNumber } from "./format.js";
import { badge, type Markup, markup, table } from "./html.js";
import { plotAll } from "./plot.js";
import { anchorOf, foldedTable, verdictBadge } from "./verification-study.js";

const runsOf = ({ beside = [], studies }: Report): StudyReport[] => [...beside, ...studies];
const solversOf = (report: Report): string[] => [...new Set(runsOf(report).map(({ solver }) => solver ?? ""))];

export function solverVerdicts(report: Report): Markup {
  const names = [...new Set(report.studies.map(({ name }) => name))];
  const cell = (name: string, solver: string): Markup => {
    const run = runsOf(report).find((each) => each.name === name && each.solver === solver);
    if (!run) return markup``;
    const note = run.skipped && badge(`${run.skipped.length} of its parts not run`, "neutral");
    const link = report.studies.includes(run)
      ? markup`<a href="#${anchorOf(run)}">${verdictBadge(run)}</a>`
      : verdictBadge(run);
    return markup`${link} ${note}`;
  };
  const solvers = solversOf(report);
  return table(
    ["study", ...solvers],
    names.map((name) => [name, ...solvers.map((solver) => cell(name, solver))]),
  );
}

/** Two figures for each error of a study, with a line for each solver. */
export function solverFigures(report: Report, study: string): Figure[] {
  const runs = runsOf(report).filter(({ name }) => name === study);
  const names = new Set(runs.flatMap(({ refinements = [] }) => refinements.filter(hasError).map(({ name }) => name)));
  return [...names].flatMap((name, n) =>
    (["cells", "seconds"] as const).map((against) => ({
      name: `${study}-${n + 1}-${against}`,
      caption: `${study}, ${name}: error against ${against === "cells" ? "the grid" : "time"}.`,
      x: { label: against === "cells" ? "cells across" : "wall-clock seconds", log: true },
      y: { label: "relative error", log: true },
      series: runs.flatMap(({ solver = "", refinements }): Series[] => {
        const found = refinements?.find((each) => each.name === name);
        const points = found?.[against].map((x, k) => [x, found.errors[k] ?? Number.NaN]);
        return points ? [{ label: solver, style: "joined", colour: solversOf(report).indexOf(solver), points }] : [];
      }),
    })),
  );
}

export async function sideBySide(report: Report, out: string): Promise<Markup> {
  const rows = runsOf(report)
    .flatMap(({ name: study, solver = "", refinements = [] }) =>
      refinements.map(({ name, cells, errors, floor, seconds }) => {
        const points = cells.map((count, k): Point => [count, errors[k] ?? Number.NaN]).slice(-2);
        const order = fittedOrder(points);
        return [
          `${study}, ${name}`,
          solver,
          points[1][0],
          formatNumber(points[1][1], 2),
          Number.isFinite(order) && (points[1][1] > floor || order > 1.5) ? order.toFixed(2) : null,
          `${formatNumber(seconds[seconds.length - 1], 2)} s`,
        ];
      }),
    )
    .sort((a, b) => String(a[0]).localeCompare(String(b[0])));
  if (rows.length === 0) return markup``;
  const figures = [...new Set(report.studies.map(({ name }) => name))].flatMap((name) => solverFigures(report, name));
  return markup`<h2 id="side-by-side">Side by side</h2>
<p class="caption">Another solver's time is that of its whole command, start-up included; darcylab is already running. Studies share the
machine, so read times as rough. An error that is only rounding has no order and no plot.</p>
${foldedTable("The finest grid of each case", ["case", "solver", "cells", "error", "order", "time"], rows, true)}
${await plotAll(figures, out, "solvers-")}`;
}
