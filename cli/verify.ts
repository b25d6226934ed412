import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { formatDuration, textTable } from "../reports/format.js";
import { terminalSummary, writeVerificationFiles } from "../reports/verification-files.js";
import { makeFolder, requireFolder } from "../solver/io/files.js";
import { machine, revision } from "../solver/io/provenance.js";
import { openBackend } from "../solver/kernel/backends.js";
import { findStudies } from "../verification/catalogue.js";
import { type Report, resultsOf, tally } from "../verification/results.js";
import { runStudies } from "../verification/runner.js";
import { addCommand, answer, type CommonFlags, type Exit, tell, wholeNumber } from "./options.js";

interface Flags extends CommonFlags {
  readonly quick?: boolean;
  readonly full?: boolean;
  readonly list?: boolean;
  readonly data?: string;
  readonly out: string;
  readonly timeout: number;
}

async function verify(names: string[], flags: Flags): Promise<number> {
  const entries = await findStudies(names);
  if (flags.list) {
    const listed = entries.map(({ name, study: { title, claim } }) => ({ name, title, claim }));
    answer(flags, listed, textTable(listed.map(({ name, title }) => [name, title])));
    return 0;
  }
  if (flags.data) requireFolder(flags.data, "--data");
  const { name: backend, notice } = openBackend(flags.backend ?? "auto");
  tell(notice);
  makeFolder(flags.out);

  const began = performance.now();
  const level = flags.quick ? "quick" : flags.full ? "full" : "default";
  const settings = { level, backend, threads: flags.threads, data: flags.data && resolve(flags.data) } as const;
  const say = flags.json ? tell : console.log;
  const studies = await runStudies(entries, settings, {
    timeout: flags.timeout,
    onReport: (study) => say(terminalSummary(study)),
  });
  const report: Report = {
    version: 1,
    date: new Date().toISOString(),
    revision: revision(),
    machine: machine(),
    backend,
    level,
    seconds: (performance.now() - began) / 1000,
    passed: studies.every(({ verdict }) => verdict !== "failed"),
    studies,
  };
  await writeVerificationFiles(report, flags.out);
  const failed = studies.filter(({ verdict }) => verdict === "failed").map(({ name }) => `FAILED  ${name}\n`);
  const closing = `${failed.join("")}Studies: ${tally(studies)}, in ${formatDuration(report.seconds)}. Report: ${join(flags.out, "index.html")}`;
  answer(flags, resultsOf(report), closing);
  return report.passed ? 0 : 1;
}

export function addVerify(program: Command, exit: Exit): void {
  addCommand(program, "verify [study...]", {
    summary: "run studies, by name or by the path of your own, and write a report",
    example: "verify brinkman-channel --out report",
    flags: ["backend", "threads", "json"],
  })
    .addOption(new Option("--quick", "only the short part of each study").conflicts("full"))
    .option("--full", "also the long runs")
    .option("--list", "list the studies and run none")
    .option("--data <dir>", "the folder of reference data that is not shipped")
    .option("--out <dir>", "where the report goes", join("reports", "out"))
    .option("--timeout <seconds>", "for one study", wholeNumber(1, 1e6), 1800)
    .action(async (names: string[], flags: Flags) => {
      exit.status = await verify(names, flags);
    });
}
