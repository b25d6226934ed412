/** The page of one run: its warnings, its answer, one picture, and the plots that the case calls for. */
import { join } from "node:path";
import { writeAtomically } from "../workbench/formats/files.js";
import { formatJson } from "../workbench/formats/json.js";
import type { CaseResult } from "../workbench/run/run-case.js";
import { wetTimesOf } from "../workbench/run/slice.js";
import { facts, type Markup, markup, page } from "./html.js";
import { plotAll } from "./plot.js";
import { answerOf, factsOf } from "./run-answer.js";
import { plotsOfRun } from "./run-plots.js";
import { planesOfRun } from "./run-views.js";
import { viewer } from "./viewer.js";

export const alarm = (text: string, tone: "warning" | "bad" = "warning"): Markup =>
  markup`<p class="alarm ${tone}"${tone === "warning" && markup` style="background:#fff1cc;color:#5c4400"`}>${text}</p>`;

/** Writes index.html, and returns its path. Every rank must call it, since it reads the fields; the first one draws. */
export async function writeRunPage(result: CaseResult, out: string): Promise<string> {
  const { loaded, summary, fields } = result;
  const [figures, wetTimes] = [plotsOfRun(result), loaded.problem.liquid ? wetTimesOf(fields) : []];
  const path = join(out, "index.html");
  if (fields.grid.ranks.rank > 0) return path;
  const plots = plotAll(figures, out);
  const { picture, stills } = viewer(planesOfRun(result, wetTimes));
  const body = [
    summary.error && alarm(`${summary.error} The results below are from step ${summary.steps}.`, "bad"),
    summary.warnings?.map((warning) => alarm(`Warning: ${warning}`)),
    !summary.error && markup`<p class="verdict" id="answer"><b>${answerOf(result)}</b></p>`,
    picture,
    facts(factsOf(result)),
    await plots,
    stills,
    markup`<details><summary>The case</summary><pre>${formatJson(loaded.source)}</pre></details>`,
  ];
  writeAtomically(path, page(loaded.title, body));
  return path;
}
