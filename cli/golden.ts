import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { DIFFERENCE_COLUMNS, differenceRow, textTable } from "../reports/format.js";
import { terminalSummary } from "../reports/verification-files.js";
import { InputError } from "../solver/errors.js";
import { ROOT } from "../solver/root.js";
import { findStudies } from "../verification/catalogue.js";
import { removeOrphans, type Update, updateGolden } from "../verification/golden/update.js";
import type { StudyReport } from "../verification/results.js";
import { runStudies } from "../verification/runner.js";
import { addCommand, answer, type CommonFlags, type Exit, tell } from "./options.js";
import { settingsFor } from "./verify.js";

interface Flags extends CommonFlags {
  readonly reason: string;
  readonly data?: string;
}

async function update(names: string[], flags: Flags): Promise<number> {
  if (flags.reason.trim() === "") throw new InputError("--reason is empty. Say why the results have changed.");
  if (!existsSync(join(ROOT, "tsconfig.json")))
    throw new InputError("golden update rewrites darcylab's own files. Run it in a checkout.");
  const entries = await findStudies(names);
  const foreign = entries.find(({ shipped }) => !shipped);
  if (foreign) throw new InputError(`${foreign.path}: only the shipped studies have golden files. Name one of those.`);

  const say = flags.json ? tell : console.log;
  const updates: Update[] = [];
  const onReport = (report: StudyReport): void => {
    const result = updateGolden(report, flags.reason);
    updates.push(result);
    say(`${result.outcome}  ${result.study}`);
    if (result.outcome === "refused") say(terminalSummary(report));
    if (result.changes.length > 0) say(textTable([DIFFERENCE_COLUMNS, ...result.changes.map(differenceRow)], "    "));
  };
  await runStudies(entries, settingsFor("full", flags), { timeout: 3600, onReport });
  const removed = names.length === 0 ? removeOrphans() : [];
  const refused = updates
    .filter(({ outcome }) => outcome === "refused" || (outcome === "not run" && names.length > 0))
    .map(({ study }) => study);
  const closing = [
    ...removed.map((name) => `removed the orphan golden/${name}`),
    refused.length > 0
      ? `Not updated, because they do not pass against their oracles: ${refused.join(", ")}.`
      : "Done.",
  ];
  answer(flags, { updates, removed }, closing.join("\n"));
  return refused.length > 0 ? 1 : 0;
}

export function addGolden(program: Command, exit: Exit): void {
  const example = 'golden update cavity --reason "The corners of the lid now move with it"';
  const golden = addCommand(program, "golden", {
    summary: "the stored results that verify compares with",
    example,
    flags: [],
  });
  addCommand(golden, "update [study...]", {
    summary: "run studies at the full level and rewrite their golden files, if they pass",
    example,
    flags: ["backend", "threads", "json"],
  })
    .requiredOption("--reason <text>", "why the results have changed; it is stored in each file")
    .option("--data <dir>", "the folder of reference data that is not shipped")
    .action(async (names: string[], flags: Flags) => {
      exit.status = await update(names, flags);
    });
}
