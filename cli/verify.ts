import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { formatDuration, textTable } from "../reports/format.js";
import { failureLines, faultLine, terminalSummary, writeVerificationFiles } from "../reports/verification-files.js";
import { openBackend } from "../solver/kernel/backends.js";
import { findStudies } from "../verification/catalogue.js";
import { conduct } from "../verification/conduct.js";
import { FAULTS } from "../verification/faults/list.js";
import { tryFaults } from "../verification/faults/trial.js";
import { orphans, withGolden } from "../verification/golden/compare.js";
import type { Settings } from "../verification/lab.js";
import { overview, type Report, resultsOf } from "../verification/results.js";
import { runStudies } from "../verification/runner.js";
import type { Level } from "../verification/study.js";
import { makeFolder, requireFolder } from "../workbench/formats/files.js";
import { machine, revision } from "../workbench/formats/provenance.js";
import { addCommand, answer, type CommonFlags, type Exit, tell, wholeNumber } from "./options.js";
import { timedGate } from "./timed-gate.js";

interface Flags extends CommonFlags {
  readonly quick?: boolean;
  readonly full?: boolean;
  readonly faults?: boolean;
  readonly list?: boolean;
  readonly data?: string;
  readonly out: string;
  readonly timeout: number;
}

export function settingsFor(level: Level, flags: CommonFlags & { data?: string }): Settings {
  if (flags.data) requireFolder(flags.data, "--data");
  const { name: backend, notice } = openBackend(flags.backend ?? "auto");
  tell(notice);
  return { level, backend, threads: flags.threads, data: flags.data && resolve(flags.data) };
}

async function verify(names: string[], flags: Flags): Promise<number> {
  const entries = await findStudies(names);
  if (flags.list) {
    const listed = entries.map(({ name, study: { title, claim } }) => ({ name, title, claim }));
    answer(flags, listed, textTable(listed.map(({ name, title }) => [name, title])));
    return 0;
  }
  const level = flags.full ? "full" : flags.quick || flags.faults ? "quick" : "default";
  const settings = settingsFor(level, flags);
  makeFolder(flags.out);

  const began = performance.now();
  const say = flags.json ? tell : console.log;
  const studies = await runStudies(entries, settings, {
    timeout: flags.timeout,
    onlyQuick: flags.quick && !flags.faults && names.length === 0,
    review: (study, { shipped }) => (shipped ? withGolden(study, level) : study),
    onReport: (study) => say(terminalSummary(study)),
  });
  const faults = flags.faults
    ? await tryFaults(FAULTS, entries, studies, settings, (fault) => say(faultLine(fault)))
    : undefined;
  if (flags.full && names.length === 0) {
    studies.push(await conduct("timed-gate", timedGate, settings));
    say(terminalSummary(studies[studies.length - 1]));
  }
  const stray = entries.some(({ shipped }) => shipped) ? orphans() : [];
  const report: Report = {
    version: 1,
    date: new Date().toISOString(),
    revision: revision(),
    machine: machine(),
    backend: settings.backend,
    level,
    seconds: (performance.now() - began) / 1000,
    passed:
      studies.every(({ verdict }) => verdict !== "failed") &&
      stray.length === 0 &&
      (faults ?? []).every(({ caught }) => caught),
    studies,
    orphans: stray,
    faults,
  };
  await writeVerificationFiles(report, flags.out);
  const closing = [
    ...failureLines(report),
    `${overview(report)} It took ${formatDuration(report.seconds)}. Report: ${join(flags.out, "index.html")}`,
  ].join("\n");
  answer(flags, resultsOf(report), closing);
  return report.passed ? 0 : 1;
}

export function addVerify(program: Command, exit: Exit): void {
  addCommand(program, "verify [study...]", {
    summary: "run studies, by name or by the path of your own, and write a report",
    example: "verify brinkman-channel --out report",
    flags: ["backend", "threads", "json"],
  })
    .addOption(new Option("--quick", "the short studies, and only their short parts").conflicts("full"))
    .option("--full", "also the long runs, and the timed gate against the last release")
    .addOption(
      new Option("--faults", "after the quick level, seed faults and check that each is caught").conflicts("full"),
    )
    .option("--list", "list the studies and run none")
    .option("--data <dir>", "the folder of reference data that is not shipped")
    .option("--out <dir>", "where the report goes", join("reports", "out"))
    .option("--timeout <seconds>", "for one study", wholeNumber(1, 1e6), 1800)
    .action(async (names: string[], flags: Flags) => {
      exit.status = await verify(names, flags);
    });
}
