/** A sweep's page: what failed, the answer, a map where two keys vary, plots, and a row for each run. */
import type { Figure, PlotAxis } from "../verification/figures.js";
import { measureOf, valueText } from "../workbench/run/sweep/plan.js";
import type { Sweep, SweepRun } from "../workbench/run/sweep/record.js";
import { formatNumber, textTable } from "./format.js";
import { type Markup, markup, page, table } from "./html.js";
import { formatMeasure, formatShown, withUnit } from "./measures.js";
import { plotAll } from "./plot.js";
import { onScale } from "./raster.js";
import { alarm } from "./run-page.js";
import type { Result } from "./sweep-results.js";

const [MOST_LINES, MOST_MAPS, MOST_ALARMS] = [8, 12, 6];

const STYLE = markup`<style>
.map td, .map th { text-align: center; border: 2px solid #fff; padding: 6px; } .map caption { text-align: left; font-weight: 600; }
.map td a { color: inherit; text-decoration: none; display: block; } .map small { color: inherit; display: block; }
</style>`;

const isStarved = ({ results }: SweepRun): boolean => "glueLine.starvedAt" in results;
const settingOf = ({ values }: SweepRun): string => values.map(valueText).join(", ");
const cellOf = ({ results }: SweepRun, { name, factor }: Result): string =>
  name in results ? formatNumber(results[name] * factor, 3) : "–";

/** The runs that agree in the given keys, in their order. */
function grouped(runs: readonly SweepRun[], keys: readonly number[]): SweepRun[][] {
  const groups = new Map<string, SweepRun[]>();
  for (const run of runs) {
    const id = JSON.stringify(keys.map((k) => run.values[k]));
    groups.get(id)?.push(run) ?? groups.set(id, [run]);
  }
  return [...groups.values()];
}

/** Warnings that differ only in their numbers are told once. */
export function sweepWarnings({ runs }: Sweep): string[] {
  const kinds = new Map<string, { text: string; first: SweepRun; count: number }>();
  for (const run of runs) {
    for (const text of run.warnings) {
      const kind = text.replace(/[-+\d.e]*\d/g, "");
      kinds.set(kind, { text, first: run, ...kinds.get(kind), count: (kinds.get(kind)?.count ?? 0) + 1 });
    }
  }
  return [...kinds.values()].map(
    ({ text, first, count }) => `in ${count} of ${runs.length} runs, first with ${settingOf(first)}: ${text}`,
  );
}

function answerOf({ runs }: Sweep, [first]: readonly Result[]): string {
  const done = runs.filter(({ status }) => status === "done");
  const failed = done.length < runs.length ? ` ${runs.length - done.length} of ${runs.length} runs failed.` : "";
  if (done.some(({ results }) => "glueLine.remaining" in results)) {
    const open = done.filter((run) => !isStarved(run) && !["hardened", "steady"].includes(run.stopReason ?? "")).length;
    const early = open > 0 ? ` In ${open} of the others, the run ended while glue still flowed.` : "";
    return `The joint starves in ${done.filter(isStarved).length} of ${done.length} runs.${early}${failed}`;
  }
  const ordered = done
    .filter(({ results }) => first?.name in results)
    .sort((a, b) => a.results[first.name] - b.results[first.name]);
  if (ordered.length === 0) return failed.trim() || `${done.length} runs are done.`;
  const [least, most] = [ordered[0], ordered[ordered.length - 1]].map(
    (run) => `${formatShown(run.results[first.name], first)} (with ${settingOf(run)})`,
  );
  const lacking =
    done.length > ordered.length ? ` ${done.length - ordered.length} of ${done.length} runs have none.` : "";
  return `The ${first.label} goes from ${least} to ${most}.${lacking}${failed}`;
}

/** A key's values on an axis: as numbers in the unit of the first, or else in their order. */
function axisOf({ keys, runs }: Sweep, key: number): { axis: PlotAxis; at(run: SweepRun): number } {
  const values = grouped(runs, [key]).map(([run]) => run.values[key]);
  const texts = values.map(valueText);
  const parts = texts.map((text) => /^([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(.*)$/i.exec(text));
  const unit = parts[0]?.[2] ?? "";
  const one = measureOf(`1 ${unit}`);
  const numbers = values.map((value, k) => {
    const measure = measureOf(value);
    if (parts[k]?.[2] === unit) return Number(parts[k][1]);
    return one && `${measure?.powers}` === `${one.powers}` ? Number(measure?.value) / one.value : Number.NaN;
  });
  const index = (run: SweepRun): number => texts.indexOf(valueText(run.values[key]));
  if (!numbers.every(Number.isFinite))
    return {
      axis: {
        label: keys[key],
        range: [-0.5, texts.length - 0.5],
        ticks: texts.map((text, k) => [k, text.slice(0, 24)]),
      },
      at: index,
    };
  const log = Math.min(...numbers) > 0 && Math.max(...numbers) >= 100 * Math.min(...numbers);
  return { axis: { label: withUnit(keys[key], unit), log }, at: (run) => numbers[index(run)] };
}

function figureOf(sweep: Sweep, result: Result, [along, ...others]: readonly number[]): Figure {
  const { axis, at } = axisOf(sweep, along);
  const lines = grouped(sweep.runs, others).filter((runs) => runs.some(({ results }) => result.name in results));
  const series = lines.slice(0, MOST_LINES).map((runs) => ({
    label: others.map((k) => valueText(runs[0].values[k])).join(", "),
    style: axis.ticks ? ("points" as const) : ("joined" as const),
    points: runs.map((run) => [at(run), run.results[result.name] * result.factor]).sort(([a], [b]) => a - b),
  }));
  const each = others.length > 0 ? `, for each ${others.map((k) => sweep.keys[k]).join(" and ")}` : "";
  const some = lines.length > MOST_LINES ? ` The first ${MOST_LINES} of ${lines.length} lines are drawn.` : "";
  const sizes = series.flatMap(({ points }) => points.map(([, y]) => y)).filter(Number.isFinite);
  const log = Math.min(...sizes) > 0 && Math.max(...sizes) >= 100 * Math.min(...sizes);
  return {
    name: result.name,
    caption: `${result.name}${each}.${some}`,
    x: axis,
    y: { label: withUnit(result.label, result.unit), log },
    series,
  };
}

const link = (run: SweepRun, content: string | Markup): Markup =>
  run.stopReason
    ? markup`<a href="runs/${encodeURIComponent(run.folder)}/index.html">${content}</a>`
    : markup`${content}`;

/** A table whose cells are coloured by a result, the first key across and the second upwards. */
function mapsOf(sweep: Sweep, result: Result, [across, up, ...others]: readonly number[]): Markup[] {
  const values = sweep.runs.flatMap(({ results }) => results[result.name] ?? []);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const cell = (run: SweepRun): Markup => {
    if (run.status !== "done") return markup`<td class="neutral">${link(run, run.status)}</td>`;
    if (result.name === "glueLine.remaining" && isStarved(run))
      return markup`<td class="bad">${link(run, markup`starved<small>${formatMeasure(run.results["glueLine.starvedAt"], "time", sweep.units)}</small>`)}</td>`;
    if (!(result.name in run.results)) return markup`<td class="neutral">${link(run, "–")}</td>`;
    const position = (run.results[result.name] - least) / (most - least) || 0;
    return markup`<td style="background:rgb(${onScale(position).join()});color:${position < 0.5 ? "#fff" : "#000"}">${link(run, cellOf(run, result))}</td>`;
  };
  const [x, y] = [axisOf(sweep, across), axisOf(sweep, up)];
  return grouped(sweep.runs, others)
    .slice(0, MOST_MAPS)
    .map((runs) => {
      const rows = grouped(
        runs.toSorted((a, b) => y.at(b) - y.at(a) || x.at(a) - x.at(b)),
        [up],
      );
      const fixed = others.map((k) => `, with ${sweep.keys[k]} = ${valueText(runs[0].values[k])}`);
      return markup`<div class="scroll"><table class="map"><caption>${withUnit(result.label, result.unit)}${fixed}</caption>
<tr><th rowspan="2">${sweep.keys[up]}</th><th colspan="${rows[0].length}">${sweep.keys[across]}</th></tr>
<tr>${rows[0].map(({ values }) => markup`<th>${valueText(values[across])}</th>`)}</tr>
${rows.map((row) => markup`<tr><th>${valueText(row[0].values[up])}</th>${row.map(cell)}</tr>\n`)}</table></div>`;
    });
}

function rowsOf({ keys, runs }: Sweep, shown: readonly Result[]): string[][] {
  return [
    [...keys, ...shown.map(({ label, unit }) => withUnit(label, unit)), "ended"],
    ...runs.map((run) => [
      ...run.values.map(valueText),
      ...shown.map((result) => cellOf(run, result)),
      `${run.status === "done" ? run.stopReason : run.status}${run.warnings.length > 0 ? `, ${run.warnings.length} warning(s)` : ""}`,
    ]),
  ];
}

export const sweepText = (sweep: Sweep, shown: readonly Result[]): string =>
  `${answerOf(sweep, shown)}\n\n${textTable(rowsOf(sweep, shown))}`;

export async function sweepPage(sweep: Sweep, shown: readonly Result[], out: string): Promise<string> {
  const { keys, runs } = sweep;
  const varied = [...keys.keys()].filter((k) => grouped(runs, [k]).length > 1);
  const failed = runs.filter(({ error }) => error);
  const [headings, ...rows] = rowsOf(sweep, shown);
  const maps =
    varied.length < 2
      ? []
      : shown
          .filter(({ name }, k) => k === 0 || name !== "glueLine.starvedAt")
          .map((result) => mapsOf(sweep, result, varied));
  const omitted = grouped(runs, varied.slice(2)).length - MOST_MAPS;
  return page(`${sweep.title}: a sweep`, [
    STYLE,
    failed.slice(0, MOST_ALARMS).map((run) => alarm(`The run with ${settingOf(run)} failed: ${run.error}`, "bad")),
    failed.length > MOST_ALARMS && alarm(`${failed.length - MOST_ALARMS} more failed; sweep.csv says why.`, "bad"),
    [...sweep.warnings, ...sweepWarnings(sweep)].map((warning) => alarm(`Warning: ${warning}`)),
    markup`<p class="verdict" id="answer"><b>${answerOf(sweep, shown)}</b></p>`,
    maps[0],
    maps.length > 0 &&
      markup`<p class="caption">Each cell opens its run.${omitted > 0 && ` ${omitted} more maps are left out; the table has their runs.`}</p>`,
    await plotAll(varied.length > 0 ? shown.map((result) => figureOf(sweep, result, varied)) : [], out),
    markup`<div class="figures">${maps.slice(1)}</div><h2>The runs</h2>`,
    table(
      headings,
      rows.map((row, k) => [...row.slice(0, -1), link(runs[k], row[row.length - 1])]),
    ),
    markup`<p><a href="sweep.csv">sweep.csv</a> has every result, in the case's units.</p>`,
  ]);
}
