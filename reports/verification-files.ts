/** What `verify` leaves in its output folder. */
import { join } from "node:path";
import {
  type FaultResult,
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
import { DIFFERENCE_COLUMNS, differenceRow, formatDuration, GATE_COLUMNS, gateRow, textTable } from "./format.js";
import { type Markup, markup } from "./html.js";
import { verificationPage } from "./verification-page.js";

interface TestCase {
  readonly name: string;
  readonly state?: "failure" | "skipped";
  readonly message?: string;
}

const described = (columns: readonly string[], cells: readonly string[]): string =>
  cells.map((cell, k) => `${columns[k]}: ${cell}`).join(", ");

function testCases({ gates, verdict, reason, golden }: StudyResult): TestCase[] {
  const cases = gates.map(
    (gate): TestCase => ({
      name: gate.name,
      state: gate.passed ? undefined : "failure",
      message: described(GATE_COLUMNS, gateRow(gate)),
    }),
  );
  if (reason)
    cases.push({ name: "runs to its end", state: verdict === "not run" ? "skipped" : "failure", message: reason });
  const message = golden?.map((difference) => described(DIFFERENCE_COLUMNS, differenceRow(difference))).join("; ");
  if (message || (golden && !reason))
    cases.push({ name: "agrees with its golden file", state: message ? "failure" : undefined, message });
  return cases;
}

const orphanLine = (name: string): string => `golden/${name} belongs to no study or case. Remove it`;

export function junit({ studies, seconds, orphans, faults = [] }: Results): string {
  const suites = [
    ...studies.map((study) => ({ name: study.name, time: study.seconds, cases: testCases(study) })),
    {
      name: "golden-folder",
      time: 0,
      cases: orphans.map((name): TestCase => ({ name, state: "failure", message: orphanLine(name) })),
    },
    {
      name: "seeded-faults",
      time: 0,
      cases: faults.map(
        ({ name, caught }): TestCase => ({ name, state: caught ? undefined : "failure", message: "it survived" }),
      ),
    },
  ].filter(({ cases }) => cases.length > 0);
  const counts = (cases: readonly TestCase[], time: number): Markup => {
    const [failures, skipped] = ["failure", "skipped"].map(
      (kind) => cases.filter(({ state }) => state === kind).length,
    );
    return markup`tests="${cases.length}" failures="${failures}" skipped="${skipped}" time="${time.toFixed(3)}"`;
  };
  const body = suites.map(({ name: suite, time, cases }) => {
    const lines = cases.map(
      ({ name, state, message }) =>
        markup`<testcase classname="${suite}" name="${name}">${state && markup`<${state} message="${message}"/>`}</testcase>\n`,
    );
    return markup`<testsuite name="${suite}" ${counts(cases, time)}>\n${lines}</testsuite>\n`;
  });
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="darcylab verify" ${counts(
    suites.flatMap(({ cases }) => cases),
    seconds,
  )}>\n${body}</testsuites>\n`.text;
}

export function faultLine({ name, caught, outcomes }: FaultResult): string {
  const witnesses = Object.keys(outcomes).filter((study) => outcomes[study] === "caught");
  return caught ? `caught    ${name}: by ${witnesses.join(", ")}` : `SURVIVED  ${name}`;
}

export function failureLines({ studies, orphans, faults = [] }: Results): string[] {
  const failed = studies.filter(({ verdict }) => verdict === "failed");
  const hint = failed.some(({ golden }) => golden?.length)
    ? ['If the change of results is meant, record it: darcylab golden update STUDY --reason "…"']
    : [];
  return [
    ...failed.map(({ name }) => `FAILED  ${name}`),
    ...orphans.map((name) => `FAILED  ${orphanLine(name)}`),
    ...faults.filter(({ caught }) => !caught).map(faultLine),
    ...hint,
  ];
}

function markdownSummary(results: Results): string {
  const plain = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>|&#]/g, "\\$&");
  const rows = (head: string[], body: string[][]): string =>
    [head, head.map(() => "---"), ...body].map((cells) => `| ${cells.map(plain).join(" | ")} |`).join("\n");
  const verdicts = results.studies.map(({ name, title, verdict, reason }) => [
    name,
    title,
    reason ? `${verdict}: ${reason}` : verdict,
  ]);
  const failed = results.studies.flatMap(({ name, gates }) =>
    gates.filter(({ passed }) => !passed).map((gate) => [name, ...gateRow(gate)]),
  );
  const changed = results.studies.flatMap(({ golden = [] }) => golden.map(differenceRow));
  const parts = [
    `# darcylab verify: ${results.passed ? "passed" : "FAILED"}`,
    `${overview(results)} At the ${results.level} level on the ${results.backend} back end.`,
    plain(`${describeRevision(results.revision)}; ${describeMachine(results.machine)}.`),
    rows(["study", "subject", "verdict"], verdicts),
    ...(failed.length > 0 ? ["## Failed gates", rows(["study", ...GATE_COLUMNS], failed)] : []),
    ...(changed.length > 0 ? ["## Departures from the golden files", rows(DIFFERENCE_COLUMNS, changed)] : []),
    ...failureLines(results).map(plain),
  ];
  return `${parts.join("\n\n")}\n`;
}

export function terminalSummary({ name, title, verdict, reason, seconds, gates, golden = [] }: StudyResult): string {
  const heading = `${verdict === "failed" ? "FAILED" : verdict}  ${name}: ${title} (${formatDuration(seconds)})`;
  const rows = gates.length > 0 && textTable([GATE_COLUMNS, ...gates.map(gateRow)], "    ");
  const changes = golden.length > 0 && textTable([DIFFERENCE_COLUMNS, ...golden.map(differenceRow)], "    ");
  return `${[heading, rows, changes, reason && `    ${reason}`].filter(Boolean).join("\n")}\n`;
}

export async function writeVerificationFiles(report: Report, out: string): Promise<void> {
  writeAtomically(join(out, "results.schema.json"), formatJson(ResultsSchema));
  writeJson(ResultsSchema, join(out, "results.json"), { $schema: "./results.schema.json", ...resultsOf(report) });
  writeAtomically(join(out, "junit.xml"), junit(report));
  writeAtomically(join(out, "summary.md"), markdownSummary(report));
  writeAtomically(join(out, "index.html"), await verificationPage(report, out));
}
