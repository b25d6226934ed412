/** One study in the verification report. */
import { join } from "node:path";
import temml from "temml";
import type { Figure } from "../verification/figures.js";
import { shareUsed } from "../verification/gates.js";
import { fullName, hasError, type StudyReport } from "../verification/results.js";
import { makeFolder, writeAtomically } from "../workbench/formats/files.js";
import { DIFFERENCE_COLUMNS, differenceRow, GATE_COLUMNS, gateRow } from "./format.js";
import { badge, type Cell, facts, Markup, markup, page, table } from "./html.js";
import { picture } from "./picture.js";
import { fileStem, plotAll } from "./plot.js";

const TONES = { passed: "good", failed: "bad", "not run": "neutral" } as const;
const MOST_OPEN_ROWS = 8;

export const verdictBadge = ({ verdict }: StudyReport): Markup => badge(verdict, TONES[verdict]);

/** Unique in a report, and fit for a file's name. */
export function anchorOf({ name, solver }: StudyReport): string {
  return solver ? `${name}-on-${fileStem(solver)}` : name;
}

/** As MathML, which needs no script. A formula that is not TeX is shown as it was written. */
export function typeset(formula: string): Markup {
  try {
    return new Markup(temml.renderToString(formula, { displayMode: true, throwOnError: true }));
  } catch {
    return markup`<code class="bad" title="This is not valid TeX">${formula}</code>`;
  }
}

export function foldedTable(
  caption: string,
  columns: readonly string[],
  rows: readonly (readonly Cell[])[],
  isOpen = false,
): Markup {
  if (rows.length <= MOST_OPEN_ROWS) return table(columns, rows, caption);
  return markup`<details${isOpen && markup` open`}><summary class="caption">${caption} (${rows.length} rows)</summary>${table(columns, rows)}</details>`;
}

/** The source is copied beside the report, which may be read far from any checkout. */
function sourceLink({ name, source, sourceText }: StudyReport, out: string): Markup | string | undefined {
  if (source === undefined || sourceText === undefined) return source;
  const file = `sources/${fileStem(name)}.html`;
  makeFolder(join(out, "sources"));
  writeAtomically(join(out, file), page(source, markup`<pre>${sourceText}</pre>`));
  return markup`<a href="${file}">${source}</a>`;
}

function refinementFigure({ refinements = [] }: StudyReport): Figure[] {
  const series = refinements.filter(hasError).map(({ name, cells, errors }) => ({
    label: name,
    style: "joined" as const,
    points: cells.map((count, k) => [count, errors[k] ?? Number.NaN]),
  }));
  const [x, y] = ["cells across", "relative error"].map((label) => ({ label, log: true }));
  const caption = "The errors of the portable cases under refinement.";
  return series.length > 0 ? [{ name: "portable", caption, x, y, series }] : [];
}

/** For a study that measures errors and draws nothing itself. */
function shareFigure({ gates }: StudyReport): Figure[] {
  const points = gates.map((gate, k) => [k + 1, shareUsed(gate) ?? 0]).filter(([, share]) => share > 0);
  const range = [0, gates.length + 1] as const;
  const figure: Figure = {
    name: "shares",
    caption: "The share of its tolerance that each gate uses. Gates with no error at all are left out.",
    x: { label: "gate, in the order of the study", range },
    y: { label: "error / tolerance", log: true },
    series: [
      { label: "", points },
      { label: "", style: "dashed", colour: 7, points: range.map((x) => [x, 1]) },
    ],
  };
  return points.length > 0 ? [figure] : [];
}

export async function studySection(study: StudyReport, out: string): Promise<Markup> {
  const { verdict, reason, golden, formulas = [], skipped = [] } = study;
  const hasFailed = verdict === "failed";
  const gates = study.gates
    .toSorted((a, b) => Number(a.passed) - Number(b.passed))
    .map((gate) => [...gateRow(gate).slice(0, -1), gate.passed ? badge("pass", "good") : badge("fail", "bad")]);
  const gateTable =
    gates.length > 0 &&
    foldedTable(
      "Gates",
      GATE_COLUMNS,
      gates,
      study.gates.some(({ passed }) => !passed),
    );
  const departures = golden?.length
    ? foldedTable("Departures from the golden file", DIFFERENCE_COLUMNS, golden.map(differenceRow), true)
    : false;
  const drawn = study.solver ? study.figures : [...study.figures, ...refinementFigure(study)];
  return markup`<section id="${anchorOf(study)}"><h3>${study.title} ${verdictBadge(study)} <small>${fullName(study)}</small></h3>
${hasFailed && [reason && markup`<pre class="bad">${reason}</pre>`, gateTable, departures]}
${facts([
  ["Claim", study.claim],
  [
    "Oracle",
    markup`${study.oracle}${formulas.length > 0 && markup`<div class="formulas">${formulas.map(typeset)}</div>`}`,
  ],
  [
    "Method",
    study.solver ? "Only the portable cases, which are kept beside this report under solvers/." : study.method,
  ],
  ["Not run", hasFailed ? undefined : reason],
  ...skipped.map((part) => ["Not run", `${part.name}: ${part.reason}`] as const),
  ["Golden file", golden?.length === 0 && !reason && "agrees"],
  ["Source", sourceLink(study, out)],
  ["Repeat", study.command && markup`<code>${study.command}</code>`],
])}
${await plotAll(drawn.length + study.pictures.length > 0 ? drawn : shareFigure(study), out, `${anchorOf(study)}-`)}
${study.pictures.map(picture)}
${!hasFailed && gateTable}
${study.tables.map(({ caption, columns, rows }) => foldedTable(caption, columns, rows))}</section>\n`;
}
