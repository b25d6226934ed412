/** The verification report: one screen that says what is proved, then what failed, then the chapters. */
import type { Changes } from "../verification/changes.js";
import { EVIDENCE, MEANINGS, shareUsed } from "../verification/gates.js";
import {
  type FaultResult,
  fullName,
  gatesPassed,
  overview,
  type Report,
  type StudyReport,
  tally,
} from "../verification/results.js";
import { describeMachine, describeRevision } from "../workbench/formats/provenance.js";
import { formatDuration, formatShare, orphanLine } from "./format.js";
import { badge, type Cell, type Content, facts, type Markup, markup, page, table } from "./html.js";
import { fileStem, plot } from "./plot.js";
import { changesOverview } from "./verification-changes.js";
import { sideBySide, solverFigures, solverVerdicts } from "./verification-solvers.js";
import { anchorOf, studySection, verdictBadge } from "./verification-study.js";

/** The folders of verification/studies, in the paper's order. Other folders follow them, under their own names. */
const CHAPTERS = new Map([
  ["lattice", "The lattice"],
  ["porous", "Porous flow"],
  ["surface", "The free surface"],
  ["solute", "Solute and hardening"],
  ["wood", "Wood"],
  ["images", "Images"],
  ["invariants", "Invariants"],
  ["scenes", "Random scenes"],
  ["workbench", "Cases, files and runs"],
]);
const MOST_HEADLINES = 3;

interface Chapter {
  readonly anchor: string;
  readonly title: string;
  readonly studies: StudyReport[];
}

function chaptersOf({ studies }: Report): Chapter[] {
  const folders = [...new Set([...CHAPTERS.keys(), ...studies.map(({ chapter = "" }) => chapter)])];
  const filled = folders
    .map((folder) => ({ folder, members: studies.filter(({ chapter = "" }) => chapter === folder) }))
    .filter(({ members }) => members.length > 0);
  return filled.map(({ folder, members }, k) => {
    const title = CHAPTERS.get(folder) ?? (folder || (filled.length > 1 ? "Other studies" : "Studies"));
    return { anchor: `chapter-${fileStem(folder)}`, title: `${k + 1}. ${title}`, studies: members };
  });
}

function counted({ passed, all }: { passed: number; all: number }): Cell {
  return all === 0 ? null : passed === all ? passed : badge(`${passed} of ${all}`, "bad");
}

const gateCounts = (studies: readonly StudyReport[]): Cell[] => EVIDENCE.map((label) => counted(tally(studies, label)));

function whatIsProved(chapters: readonly Chapter[]): Markup {
  const rows = chapters.map(({ anchor, title, studies }) => {
    const ran = studies.filter(({ verdict }) => verdict !== "not run");
    const passed = counted({ passed: ran.filter(({ verdict }) => verdict === "passed").length, all: ran.length });
    const left = studies.length - ran.length;
    return [
      markup`<a href="#${anchor}">${title}</a>`,
      markup`${passed ?? 0} ${left > 0 && badge(`+ ${left} not run`, "neutral")}`,
      ...gateCounts(studies),
    ];
  });
  return table(["passed in", "studies", ...EVIDENCE], rows);
}

/** The figures that their studies mark, or failing those the plots of convergence. */
async function headlines(report: Report, chapters: readonly Chapter[], out: string): Promise<Markup> {
  const studies = chapters.flatMap((chapter) => chapter.studies);
  const all = studies.flatMap((study) => study.figures.map((figure) => ({ study, figure })));
  const marked = report.beside
    ? studies
        .filter((study) => study.solver === studies[0].solver && solverFigures(report, study.name).length > 0)
        .map((study) => ({ study, figure: solverFigures(report, study.name)[0] }))
    : all.filter(({ figure }) => figure.headline);
  const others = all.filter(({ study, figure }) => figure.slopes && !marked.some((each) => each.study === study));
  const drawn: Markup[] = [];
  for (const { study, figure } of [...marked, ...others].slice(0, MOST_HEADLINES))
    drawn.push(
      await plot(figure, out, `headline-${study.name}-`, markup`<a href="#${anchorOf(study)}">${study.title}</a>`),
    );
  return markup`<div class="headlines">${drawn}</div>`;
}

function contents(studies: readonly StudyReport[]): Markup {
  const rows = studies.map((study) => {
    const shares = study.gates.flatMap((gate) => shareUsed(gate) ?? []);
    return [
      verdictBadge(study),
      markup`<a href="#${anchorOf(study)}">${fullName(study)}</a>`,
      study.title,
      gatesPassed([study]) || null,
      formatShare(shares.length > 0 ? shares.reduce((a, b) => Math.max(a, b)) : undefined),
      formatDuration(study.seconds),
    ];
  });
  return table(["verdict", "study", "subject", "gates passed", "tolerance used", "time"], rows);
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

export function subjectOf({ project, studies }: Report): string {
  const solvers = [...new Set(studies.flatMap(({ solver }) => solver ?? []))];
  return solvers.length > 0 ? solvers.join(", ") : (project?.name ?? "darcylab");
}

/** The back end and the units are those of darcylab's solver, so they are told only where it was the one tested. */
function provenance(report: Report): Markup {
  const { project, studies } = report;
  const isOwn = studies.some(({ hasSimulated }) => hasSimulated);
  const state = project?.commit
    ? `, commit ${project.commit.slice(0, 12)}${project.dirty ? " with uncommitted changes" : ""}`
    : "";
  return facts([
    ["Project", project && project.name + state],
    [isOwn || !(project || report.beside) ? "Code" : "Harness", describeRevision(report.revision)],
    ["Machine", describeMachine(report.machine)],
    ["Back end", isOwn && `${report.backend}, double precision`],
    ["Run", `${report.level} level, ${formatDuration(report.seconds)}, ${report.date}`],
    ["Units", !project && "Lattice units, unless a study says otherwise"],
  ]);
}

export async function verificationPage(report: Report, out: string, changes?: Changes): Promise<string> {
  const chapters = chaptersOf(report);
  const sections = async (studies: readonly StudyReport[]): Promise<Markup[]> => {
    const drawn: Markup[] = [];
    for (const study of studies) drawn.push(await studySection(study, out));
    return drawn;
  };
  const failed = chapters.flatMap(({ studies }) => studies).filter(({ verdict }) => verdict === "failed");
  const links = failed.map((study, k) => markup`${k > 0 && ", "}<a href="#${anchorOf(study)}">${fullName(study)}</a>`);
  const labels = facts(
    EVIDENCE.filter((label) => tally(report.studies, label).all > 0).map((label) => [label, MEANINGS[label]]),
  );
  const body: Content[] = [
    markup`<p class="verdict">${report.passed ? badge("passed", "good") : badge("failed", "bad")} ${overview(report)}</p>`,
    failed.length > 0 && markup`<p class="alarm bad">Failed: ${links}.</p>`,
    [...(report.lacking ?? []), ...report.orphans.map(orphanLine)].map(
      (line) => markup`<p class="alarm bad">${line}.</p>`,
    ),
    changes && markup`<p><a href="changes.html">What moved.</a> ${changesOverview(changes)}</p>`,
    markup`<div class="opening">${report.beside ? solverVerdicts(report) : whatIsProved(chapters)}${labels}</div>`,
    await headlines(report, chapters, out),
    markup`<div class="caption">${provenance(report)}</div>`,
    failed.length > 0 && markup`<h2 class="chapter">What failed</h2>${await sections(failed)}`,
    report.beside && (await sideBySide(report, out)),
  ];
  for (const { anchor, title, studies } of chapters) {
    const rest = await sections(studies.filter((study) => !failed.includes(study)));
    body.push(markup`<h2 class="chapter" id="${anchor}">${title}</h2>${contents(studies)}${rest}`);
  }
  return page(`Verification of ${subjectOf(report)}`, [body, report.faults && faultMatrix(report.faults)]);
}
