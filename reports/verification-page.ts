/** The verification report as one page. */

import { type FaultResult, type Gate, overview, type Report, type StudyReport } from "../verification/results.js";
import { describeMachine, describeRevision } from "../workbench/formats/provenance.js";
import { DIFFERENCE_COLUMNS, differenceRow, formatDuration, formatPercent, GATE_COLUMNS, gateRow } from "./format.js";
import { badge, facts, type Markup, markup, page, table } from "./html.js";
import { picture } from "./picture.js";
import { plotAll } from "./plot.js";

const TONES = { passed: "good", failed: "bad", "not run": "neutral" } as const;

/** How much of its allowance the tightest gate uses. */
function tightest(gates: readonly Gate[]): string | null {
  const used = gates.flatMap(({ kind, error, tolerance, computed, expected }) => {
    if (kind === "at most") return expected && computed !== null ? [computed / expected] : [];
    return tolerance && error !== null ? [error / tolerance] : [];
  });
  return used.length > 0 ? formatPercent(Math.round(100 * Math.max(...used)) / 100) : null;
}

async function section(study: StudyReport, out: string): Promise<Markup> {
  const gates = study.gates.map((gate) => [
    ...gateRow(gate).slice(0, -1),
    gate.passed ? badge("pass", "good") : badge("fail", "bad"),
  ]);
  return markup`<section id="${study.name}"><h2>${study.title} ${badge(study.verdict, TONES[study.verdict])}</h2>
${facts([
  ["Claim", study.claim],
  ["Oracle", study.oracle],
  ["Method", study.method],
  [study.verdict === "failed" ? "Failure" : "Not run", study.reason],
  ["Golden file", study.golden?.length === 0 && !study.reason && "agrees"],
])}
${Boolean(study.golden?.length) && table(DIFFERENCE_COLUMNS, study.golden?.map(differenceRow) ?? [], "Departures from the golden file")}
${await plotAll(study.figures, out, `${study.name}-`)}
${study.pictures.map(picture)}
${gates.length > 0 && table(GATE_COLUMNS, gates)}
${study.tables.map(({ caption, columns, rows }) => table(columns, rows, caption))}</section>\n`;
}

function faultMatrix(faults: readonly FaultResult[]): Markup {
  const studies = [...new Set(faults.flatMap(({ outcomes }) => Object.keys(outcomes)))].sort();
  const marks = { caught: markup`<td class="good">●</td>`, passed: markup`<td>○</td>`, broke: markup`<td>×</td>` };
  const rows = faults.map(
    ({ name, file, caught, outcomes }) =>
      markup`<tr><td title="${file}">${name} ${!caught && badge("survived", "bad")}</td>${studies.map((study) => marks[outcomes[study]] ?? markup`<td></td>`)}</tr>\n`,
  );
  return markup`<h2>Seeded faults against studies</h2>
<p class="caption">● a gate against an oracle failed; ○ the study passed; × it diverged, crashed or timed out with no failed gate, which
does not count; blank: not run, since the fault was caught and its time was used.</p>
<div class="scroll"><table class="matrix"><thead><tr><th>fault</th>${studies.map((study) => markup`<th><span>${study}</span></th>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>`;
}

export async function verificationPage(report: Report, out: string): Promise<string> {
  const sections: Markup[] = [];
  for (const study of report.studies) sections.push(await section(study, out));
  const verdicts = report.studies.map(({ name, title, verdict, gates, seconds }) => [
    badge(verdict, TONES[verdict]),
    markup`<a href="#${name}">${name}</a>`,
    title,
    `${gates.filter(({ passed }) => passed).length} of ${gates.length}`,
    tightest(gates),
    formatDuration(seconds),
  ]);
  return page("darcylab verification report", [
    markup`<p>${report.passed ? badge("passed", "good") : badge("failed", "bad")} ${overview(report)}</p>`,
    report.orphans.map((name) => markup`<p class="bad">golden/${name} belongs to no study or case.</p>`),
    table(["verdict", "study", "subject", "gates passed", "tolerance used", "time"], verdicts),
    facts([
      ["Code", describeRevision(report.revision)],
      ["Machine", describeMachine(report.machine)],
      ["Back end", `${report.backend}, double precision`],
      ["Run", `${report.level} level, ${formatDuration(report.seconds)}, ${report.date}`],
      ["Units", "Lattice units, unless a study says otherwise"],
    ]),
    report.faults && faultMatrix(report.faults),
    sections,
  ]);
}
