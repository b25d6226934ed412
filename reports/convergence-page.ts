/** A grid convergence analysis, as text and as a page. */
import type { Convergence } from "../verification/gci.js";
import { curve } from "../verification/numerics.js";
import type { Figure, Series } from "../verification/study.js";
import { formatCell, formatPercent, textTable } from "./format.js";
import { facts, page, table } from "./html.js";
import { plotAll } from "./plot.js";

/** A unit is empty where there is none. */
export interface Labels {
  readonly quantity: string;
  readonly unit: string;
  readonly lengthUnit: string;
  readonly runWarnings?: readonly string[];
}

const labelled = (name: string, unit: string): string => (unit ? `${name} (${unit})` : name);

/** The value has as many decimals as the bar's two digits. */
function result({ grids: [{ value }], errorBar }: Convergence, unit: string): string | false {
  if (errorBar === null) return false;
  const decade = (number: number): number => Math.floor(Math.log10(Math.abs(number)));
  const digits = Math.min(15, Math.max(1, decade(value) - decade(errorBar) + 2));
  const share = value === 0 ? "" : ` (± ${formatPercent(errorBar / Math.abs(value), 2)})`;
  return `${formatCell(value, digits)} ± ${formatCell(errorBar, 2)}${unit && ` ${unit}`}${share}`;
}

function findings(analysis: Convergence, { quantity, unit, runWarnings = [] }: Labels): [string, string][] {
  const { status, explanation, reliable, order, extrapolated, gciFine, barOrder, safetyFactor, noise, warnings } =
    analysis;
  const caveat = reliable ? "" : " (indicative only)";
  const own = noise > 0 ? `, and ${formatCell(noise, 2)}${unit && ` ${unit}`} from the clock and from stopping` : "";
  const bar = result(analysis, unit);
  const rows: [string, string | false][] = [
    ["Quantity", quantity],
    ["Behaviour", `${status}. ${explanation}`],
    ["Order", order !== null && formatCell(order, 4) + caveat],
    ["Result", bar && `${bar}: ${reliable ? "reliable" : "NOT reliable"}`],
    ...warnings.map((warning): [string, string] => ["Warning", warning]),
    ...runWarnings.map((warning): [string, string] => ["The run warns", warning]),
    ["Error bar", bar && `${safetyFactor} times the finest grid's error at order ${formatCell(barOrder, 3)}${own}`],
    ["Extrapolated", extrapolated !== null && `${formatCell(extrapolated, 7)}${unit && ` ${unit}`}${caveat}`],
    ["Celik's GCI", gciFine !== null && formatPercent(gciFine) + caveat],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== false);
}

const columns = ({ unit, lengthUnit }: Labels): string[] => [
  labelled("h", lengthUnit),
  labelled("value", unit),
  "order with the next two",
];
const gridRows = ({ grids, triplets }: Convergence): string[][] =>
  grids.map(({ h, value }, k) => [
    formatCell(h),
    formatCell(value, 9),
    triplets[k] ? formatCell(triplets[k].order ?? triplets[k].status, 4) : "",
  ]);

export function convergenceText(analysis: Convergence, labels: Labels): string {
  return `${textTable([columns(labels), ...gridRows(analysis)])}\n\n${textTable(findings(analysis, labels))}`;
}

function figureOf({ grids, order, extrapolated, errorBar, reliable }: Convergence, labels: Labels): Figure {
  const [fine, coarse] = [grids[0], grids[grids.length - 1]];
  const series: Series[] = [{ label: "computed", points: grids.map(({ h, value }) => [h, value]) }];
  if (order !== null && extrapolated !== null && errorBar !== null) {
    series.push({
      label: "Richardson's curve",
      style: "line",
      points: curve(0, coarse.h, (h) => extrapolated + (fine.value - extrapolated) * (h / fine.h) ** order),
    });
  }
  if (errorBar !== null) {
    series.push({
      label: reliable ? "error bar" : "error bar (not reliable)",
      style: "joined",
      points: [-1, 1].map((side) => [fine.h, fine.value + side * errorBar]),
    });
  }
  return {
    name: "convergence",
    caption: "The value against the cell size.",
    x: { label: labelled("cell size h", labels.lengthUnit), range: [0, 1.05 * coarse.h] },
    y: { label: labelled(labels.quantity, labels.unit) },
    series,
  };
}

export async function convergencePage(
  analysis: Convergence,
  subject: string,
  labels: Labels,
  out: string,
): Promise<string> {
  return page(`Grid convergence: ${subject}`, [
    facts([
      ...findings(analysis, labels),
      ["Method", "Celik et al., J. Fluids Eng. 130, 078001 (2008), on the three finest grids, with a wider bar"],
    ]),
    await plotAll([figureOf(analysis, labels)], out),
    table(columns(labels), gridRows(analysis)),
  ]);
}
