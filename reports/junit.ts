/** The results as JUnit XML, in the form of Jenkins' junit-10 schema. */
import { fullName, type Results, type StudyResult } from "../verification/results.js";
import { DIFFERENCE_COLUMNS, differenceRow, GATE_COLUMNS, gateRow, orphanLine } from "./format.js";
import { type Markup, markup } from "./html.js";

interface TestCase {
  readonly name: string;
  readonly state?: "failure" | "skipped";
  readonly message?: string;
}

const described = (columns: readonly string[], cells: readonly string[]): string =>
  cells.map((cell, k) => `${columns[k]}: ${cell}`).join(", ");

const check = (name: string, holds: boolean, message: string): TestCase => ({
  name,
  state: holds ? undefined : "failure",
  message,
});

function testCases({ gates, verdict, reason, golden, skipped = [] }: StudyResult): TestCase[] {
  const cases = gates.map((gate) => check(gate.name, gate.passed, described(GATE_COLUMNS, gateRow(gate))));
  for (const part of skipped) cases.push({ name: part.name, state: "skipped", message: part.reason });
  if (reason)
    cases.push({ name: "runs to its end", state: verdict === "not run" ? "skipped" : "failure", message: reason });
  const message =
    golden?.map((difference) => described(DIFFERENCE_COLUMNS, differenceRow(difference))).join("; ") ?? "";
  if (message || (golden && !reason)) cases.push(check("agrees with its golden file", !message, message));
  return cases;
}

const count = (cases: readonly TestCase[], wanted: TestCase["state"]): number =>
  cases.filter(({ state }) => state === wanted).length;

/** The schema demands `errors`. A study that crashes has failed, so there are none. */
const totals = (cases: readonly TestCase[], time: number): Markup =>
  markup`tests="${cases.length}" failures="${count(cases, "failure")}" errors="0" time="${time.toFixed(3)}"`;

export function junit({ studies, seconds, orphans, faults = [], lacking = [] }: Results): string {
  const suites = [
    ...studies.map((study) => ({ name: fullName(study), time: study.seconds, cases: testCases(study) })),
    { name: "golden-folder", time: 0, cases: orphans.map((name) => check(name, false, orphanLine(name))) },
    { name: "seeded-faults", time: 0, cases: faults.map(({ name, caught }) => check(name, caught, "it survived")) },
    { name: "asked-for", time: 0, cases: lacking.map((what) => check(what, false, what)) },
  ].filter(({ cases }) => cases.length > 0);
  const body = suites.map(({ name: suite, time, cases }) => {
    // An attribute loses its line breaks, so the message is the element's text too.
    const lines = cases.map(
      ({ name, state, message }) =>
        markup`<testcase classname="${suite}" name="${name}">${state && markup`<${state} message="${message}">${message}</${state}>`}</testcase>\n`,
    );
    return markup`<testsuite name="${suite}" ${totals(cases, time)} skipped="${count(cases, "skipped")}">\n${lines}</testsuite>\n`;
  });
  const all = suites.flatMap(({ cases }) => cases);
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="darcylab verify" ${totals(all, seconds)}>\n${body}</testsuites>\n`.text;
}
