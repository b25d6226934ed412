/** The verification report as one page. */
import { describeMachine, describeRevision } from "../solver/io/provenance.js";
import { type Gate, type Report, type StudyReport, tally } from "../verification/results.js";
import { formatDuration, formatPercent, GATE_COLUMNS, gateRow } from "./format.js";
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
])}
${await plotAll(study.figures, out, `${study.name}-`)}
${study.pictures.map(picture)}
${gates.length > 0 && table(GATE_COLUMNS, gates)}
${study.tables.map(({ caption, columns, rows }) => table(columns, rows, caption))}</section>\n`;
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
    markup`<p>${report.passed ? badge("passed", "good") : badge("failed", "bad")} Studies: ${tally(report.studies)}.</p>`,
    table(["verdict", "study", "subject", "gates passed", "tolerance used", "time"], verdicts),
    facts([
      ["Code", describeRevision(report.revision)],
      ["Machine", describeMachine(report.machine)],
      ["Back end", `${report.backend}, double precision`],
      ["Run", `${report.level} level, ${formatDuration(report.seconds)}, ${report.date}`],
      ["Units", "Lattice units, unless a study says otherwise"],
    ]),
    sections,
  ]);
}
