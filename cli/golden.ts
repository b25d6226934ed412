import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { DIFFERENCE_COLUMNS, differenceRow, textTable } from "../reports/format.js";
import { terminalSummary } from "../reports/verification-files.js";
import { InputError } from "../solver/errors.js";
import { ROOT } from "../solver/root.js";
import { type Entry, findStudies } from "../verification/catalogue.js";
import { goldenFolder } from "../verification/golden/compare.js";
import { removeOrphans, type Update, updateGolden } from "../verification/golden/update.js";
import { goldenFolders } from "../verification/project.js";
import type { StudyReport } from "../verification/results.js";
import { runStudies } from "../verification/runner.js";
import { projectOf } from "../workbench/formats/user-module.js";
import { addCommand, answer, type CommonFlags, type Exit, tell } from "./options.js";
import { settingsFor } from "./verify.js";

interface Flags extends CommonFlags {
  readonly reason: string;
  readonly data?: string;
}

/** In a user's project, its studies folder. Elsewhere nothing, which stands for the shipped studies. */
function studiesHere(): string[] {
  const project = projectOf(".");
  return project !== ROOT && existsSync(join(project, "studies")) ? [join(project, "studies")] : [];
}

function writableFolder(entry: Entry): string {
  if (entry.shipped && !existsSync(join(ROOT, "tsconfig.json")))
    throw new InputError(
      `${entry.name} is a study of the installed darcylab, whose golden files stay as they are. Give the path of your own studies.`,
    );
  const folder = goldenFolder(entry);
  if (folder) return folder;
  throw new InputError(
    `${entry.path}: in darcylab's checkout only shipped studies have golden files. Move it into verification/studies.`,
  );
}

async function update(names: string[], flags: Flags): Promise<number> {
  if (flags.reason.trim() === "") throw new InputError("--reason is empty. Say why the results have changed.");
  const entries = await findStudies(names.length > 0 ? names : studiesHere());
  const folders = new Map(entries.map((entry) => [entry.name, writableFolder(entry)]));

  const say = flags.json ? tell : console.log;
  const updates: Update[] = [];
  const onReport = (report: StudyReport): void => {
    const result = updateGolden(report, flags.reason, folders.get(report.name));
    updates.push(result);
    say(`${result.outcome}  ${result.study}`);
    if (result.outcome === "refused") say(terminalSummary(report));
    if (result.changes.length > 0) say(textTable([DIFFERENCE_COLUMNS, ...result.changes.map(differenceRow)], "    "));
  };
  await runStudies(entries, settingsFor("full", flags), { timeout: 3600, onReport });
  const removed = goldenFolders(entries.filter(({ named }) => !named)).flatMap(({ folder, names }) =>
    removeOrphans(folder, names),
  );
  const refused = updates
    .filter(
      ({ study, outcome }) =>
        outcome === "refused" || (outcome === "not run" && entries.some(({ name, named }) => named && name === study)),
    )
    .map(({ study }) => study);
  const closing = [
    ...removed.map((name) => `removed the orphan golden/${name}`),
    refused.length > 0 ? `Not updated, because they do not run or do not pass: ${refused.join(", ")}.` : "Done.",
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
    summary: "run studies, shipped or your own, at the full level and rewrite their golden files, if they pass",
    example,
    flags: ["backend", "threads", "json"],
  })
    .requiredOption("--reason <text>", "why the results have changed; it is stored in each file")
    .option("--data <dir>", "the folder of reference data that is not shipped")
    .action(async (names: string[], flags: Flags) => {
      exit.status = await update(names, flags);
    });
}
