/** A grid convergence analysis, as text and as a page. */
import type { Convergence } from "../verification/gci.js";
import { curve } from "../verification/numerics.js";
import type { Figure, Series } from "../verification/study.js";
import { formatCell, formatPercent, textTable } from "./format.js";
import { facts, page, table } from "./html.js";
import { plotAll } from "./plot.js";

function findings({
  status,
  explanation,
  order,
  extrapolated,
  gciFine,
  errorBar,
  grids,
  warnings,
}: Convergence): [string, string][] {
  const caveat = status === "converging" ? "" : " (indicative only)";
  const rows: [string, string | false][] = [
    ["Behaviour", `${status}. ${explanation}`],
    ["Order", order !== null && formatCell(order, 4) + caveat],
    ["Extrapolated", extrapolated !== null && formatCell(extrapolated, 7) + caveat],
    ["GCI, finest grid", gciFine !== null && formatPercent(gciFine) + caveat],
    ["Result", errorBar !== null && `${formatCell(grids[0].value, 7)} ± ${formatCell(errorBar, 2)}`],
    ...warnings.map((warning): [string, string] => ["Warning", warning]),
  ];
  return rows.filter((row): row is [string, string] => row[1] !== false);
}

const COLUMNS = ["h", "value", "order with the next two"];
const gridRows = ({ grids, triplets }: Convergence): string[][] =>
  grids.map(({ h, value }, k) => [
    formatCell(h),
    formatCell(value, 9),
    triplets[k] ? formatCell(triplets[k].order ?? triplets[k].status, 4) : "",
  ]);

export function convergenceText(analysis: Convergence): string {
  return `${textTable([COLUMNS, ...gridRows(analysis)])}\n\n${textTable(findings(analysis))}`;
}

function figureOf({ grids, order, extrapolated, errorBar }: Convergence, quantity: string): Figure {
  const [fine, coarse] = [grids[0], grids[grids.length - 1]];
  const series: Series[] = [{ label: "computed", points: grids.map(({ h, value }) => [h, value]) }];
  if (order !== null && extrapolated !== null && errorBar !== null) {
    series.push({
      label: "Richardson's curve",
      style: "line",
      points: curve(0, coarse.h, (h) => extrapolated + (fine.value - extrapolated) * (h / fine.h) ** order),
    });
    series.push({
      label: "error bar (GCI)",
      style: "joined",
      points: [-1, 1].map((side) => [fine.h, fine.value + side * errorBar]),
    });
  }
  return {
    name: "convergence",
    caption: "The value against the cell size.",
    x: { label: "cell size h", range: [0, 1.05 * coarse.h] },
    y: { label: quantity },
    series,
  };
}

export async function convergencePage(
  analysis: Convergence,
  subject: string,
  quantity: string,
  out: string,
): Promise<string> {
  return page(`Grid convergence: ${subject}`, [
    facts([
      ["Quantity", quantity],
      ...findings(analysis),
      ["Method", "Celik et al., J. Fluids Eng. 130, 078001 (2008), on the three finest grids"],
    ]),
    await plotAll([figureOf(analysis, quantity)], out),
    table(COLUMNS, gridRows(analysis)),
  ]);
}
