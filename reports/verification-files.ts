/** What `verify` leaves in its output folder. */
import { join } from "node:path";
import { writeAtomically } from "../solver/io/files.js";
import { formatJson, writeJson } from "../solver/io/json.js";
import { describeMachine, describeRevision } from "../solver/io/provenance.js";
import {
  type Report,
  type Results,
  ResultsSchema,
  resultsOf,
  type StudyResult,
  tally,
} from "../verification/results.js";
import { formatDuration, GATE_COLUMNS, gateRow, textTable } from "./format.js";
import { type Markup, markup } from "./html.js";
import { verificationPage } from "./verification-page.js";

function testCases({ name, gates, verdict, reason }: StudyResult): { xml: Markup; state?: "failure" | "skipped" }[] {
  const testCase = (title: string, state?: "failure" | "skipped", message?: string) => ({
    state,
    xml: markup`<testcase classname="${name}" name="${title}">${state && markup`<${state} message="${message}"/>`}</testcase>\n`,
  });
  const cases = gates.map((gate) => {
    const details = gateRow(gate).map((cell, k) => `${GATE_COLUMNS[k]} ${cell}`);
    return testCase(gate.name, gate.passed ? undefined : "failure", details.slice(1, -1).join(", "));
  });
  return reason
    ? [...cases, testCase("runs to its end", verdict === "not run" ? "skipped" : "failure", reason)]
    : cases;
}

export function junit({ studies, seconds }: Results): string {
  const counts = (cases: { state?: string }[]): Markup => {
    const [failures, skipped] = ["failure", "skipped"].map(
      (kind) => cases.filter(({ state }) => state === kind).length,
    );
    return markup`tests="${cases.length}" failures="${failures}" skipped="${skipped}"`;
  };
  const suites = studies.map((study) => {
    const cases = testCases(study);
    return markup`<testsuite name="${study.name}" ${counts(cases)} time="${study.seconds.toFixed(3)}">\n${cases.map(({ xml }) => xml)}</testsuite>\n`;
  });
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="darcylab verify" ${counts(studies.flatMap(testCases))} time="${seconds.toFixed(3)}">\n${suites}</testsuites>\n`
    .text;
}

export function markdownSummary(results: Results): string {
  const plain = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>|&#]/g, "\\$&");
  const rows = (head: string[], body: string[][]): string =>
    [head, head.map(() => "---"), ...body].map((cells) => `| ${cells.map(plain).join(" | ")} |`).join("\n");
  const overview = results.studies.map(({ name, title, verdict, reason }) => [
    name,
    title,
    reason ? `${verdict}: ${reason}` : verdict,
  ]);
  const failed = results.studies.flatMap(({ name, gates }) =>
    gates.filter(({ passed }) => !passed).map((gate) => [name, ...gateRow(gate)]),
  );
  const parts = [
    `# darcylab verify: ${results.passed ? "passed" : "FAILED"}`,
    `Studies: ${tally(results.studies)}, at the ${results.level} level on the ${results.backend} back end.`,
    plain(`${describeRevision(results.revision)}; ${describeMachine(results.machine)}.`),
    rows(["study", "subject", "verdict"], overview),
    ...(failed.length > 0 ? ["## Failed gates", rows(["study", ...GATE_COLUMNS], failed)] : []),
  ];
  return `${parts.join("\n\n")}\n`;
}

export function terminalSummary({ name, title, verdict, reason, seconds, gates }: StudyResult): string {
  const heading = `${verdict === "failed" ? "FAILED" : verdict}  ${name}: ${title} (${formatDuration(seconds)})`;
  const rows = gates.length > 0 && textTable([GATE_COLUMNS, ...gates.map(gateRow)], "    ");
  return `${[heading, rows, reason && `    ${reason}`].filter(Boolean).join("\n")}\n`;
}

export async function writeVerificationFiles(report: Report, out: string): Promise<void> {
  writeAtomically(join(out, "results.schema.json"), formatJson(ResultsSchema));
  writeJson(ResultsSchema, join(out, "results.json"), { $schema: "./results.schema.json", ...resultsOf(report) });
  writeAtomically(join(out, "junit.xml"), junit(report));
  writeAtomically(join(out, "summary.md"), markdownSummary(report));
  writeAtomically(join(out, "index.html"), await verificationPage(report, out));
}
