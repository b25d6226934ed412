/** What `verify` says in the terminal, and leaves in its output folder. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Changes } from "../verification/changes.js";
import {
  type FaultResult,
  fullName,
  overview,
  type Report,
  type Results,
  ResultsSchema,
  resultsOf,
  type StudyResult,
} from "../verification/results.js";
import { writeAtomically } from "../workbench/formats/files.js";
import { formatJson, writeJson } from "../workbench/formats/json.js";
import { describeMachine, describeRevision } from "../workbench/formats/provenance.js";
import {
  DIFFERENCE_COLUMNS,
  differenceRow,
  formatDuration,
  GATE_COLUMNS,
  gateRow,
  orphanLine,
  textTable,
} from "./format.js";
import { junit } from "./junit.js";
import { changesOverview, changesPage } from "./verification-changes.js";
import { subjectOf, verificationPage } from "./verification-page.js";

export function faultLine({ name, caught, outcomes }: FaultResult): string {
  const witnesses = Object.keys(outcomes).filter((study) => outcomes[study] === "caught");
  return caught ? `caught    ${name}: by ${witnesses.join(", ")}` : `SURVIVED  ${name}`;
}

export function failureLines({ studies, orphans, faults = [], lacking = [] }: Results): string[] {
  const failed = studies.filter(({ verdict }) => verdict === "failed");
  const hint = failed.some(({ golden }) => golden?.length)
    ? ['If the change of results is meant, record it: darcylab golden update STUDY --reason "…"']
    : [];
  return [
    ...[...failed.map(fullName), ...lacking].map((what) => `FAILED  ${what}`),
    ...orphans.map((name) => `FAILED  ${orphanLine(name)}`),
    ...faults.filter(({ caught }) => !caught).map(faultLine),
    ...hint,
  ];
}

function markdownSummary(results: Report, changes?: Changes): string {
  const plain = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>|&#]/g, "\\$&");
  const rows = (head: string[], body: string[][]): string =>
    [head, head.map(() => "---"), ...body].map((cells) => `| ${cells.map(plain).join(" | ")} |`).join("\n");
  const verdicts = results.studies.map((study) => {
    const { title, verdict, reason, skipped } = study;
    const parts = skipped ? `; not run: ${skipped.map(({ name }) => name).join("; ")}` : "";
    return [fullName(study), title, (reason ? `${verdict}: ${reason}` : verdict) + parts];
  });
  const failed = results.studies.flatMap((study) =>
    study.gates.filter(({ passed }) => !passed).map((gate) => [fullName(study), ...gateRow(gate)]),
  );
  const changed = results.studies.flatMap(({ golden = [] }) => golden.map(differenceRow));
  const subject = subjectOf(results);
  const backend = results.studies.some(({ hasSimulated }) => hasSimulated) ? ` on the ${results.backend} back end` : "";
  const parts = [
    `# ${subject === "darcylab" ? "darcylab verify" : `Verification of ${plain(subject)}`}: ${results.passed ? "passed" : "FAILED"}`,
    `${overview(results)} At the ${results.level} level${backend}.`,
    ...(changes ? [changesOverview(changes)] : []),
    plain(`${describeRevision(results.revision)}; ${describeMachine(results.machine)}.`),
    rows(["study", "subject", "verdict"], verdicts),
    ...(failed.length > 0 ? ["## Failed gates", rows(["study", ...GATE_COLUMNS], failed)] : []),
    ...(changed.length > 0 ? ["## Departures from the golden files", rows(DIFFERENCE_COLUMNS, changed)] : []),
    ...failureLines(results).map(plain),
  ];
  return `${parts.join("\n\n")}\n`;
}

export function terminalSummary(study: StudyResult): string {
  const { title, verdict, reason, seconds, gates, golden = [], skipped = [] } = study;
  const heading = `${verdict === "failed" ? "FAILED" : verdict}  ${fullName(study)}: ${title} (${formatDuration(seconds)})`;
  const rows = gates.length > 0 && textTable([GATE_COLUMNS, ...gates.map(gateRow)], "    ");
  const changes = golden.length > 0 && textTable([DIFFERENCE_COLUMNS, ...golden.map(differenceRow)], "    ");
  const notes = [...skipped.map((part) => `not run: ${part.name}: ${part.reason}`), reason].map((note) =>
    note?.replace(/^/gm, "    "),
  );
  return `${[heading, rows, changes, ...notes].filter(Boolean).join("\n")}\n`;
}

export async function writeVerificationFiles(report: Report, out: string, changes?: Changes): Promise<void> {
  writeAtomically(join(out, "results.schema.json"), formatJson(ResultsSchema));
  writeJson(ResultsSchema, join(out, "results.json"), { $schema: "./results.schema.json", ...resultsOf(report) });
  writeAtomically(join(out, "junit.xml"), junit(report));
  writeAtomically(join(out, "summary.md"), markdownSummary(report, changes));
  writeAtomically(join(out, "index.html"), await verificationPage(report, out, changes));
  if (changes) writeAtomically(join(out, "changes.html"), await changesPage(changes, report, out));
  else rmSync(join(out, "changes.html"), { force: true });
}
