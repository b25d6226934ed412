import { join } from "node:path";
import type { Command } from "commander";
import { textTable } from "../reports/format.js";
import { runPage, summaryFacts } from "../reports/run-page.js";
import { RunError } from "../solver/errors.js";
import { loadCase } from "../solver/io/case.js";
import { runCase } from "../solver/io/case-run.js";
import { writeAtomically } from "../solver/io/files.js";
import { addCommand, answer, type CommonFlags, SOLVER_FLAGS, tell } from "./options.js";
import { withProgress } from "./progress.js";

interface Flags extends CommonFlags {
  readonly out: string;
  readonly overwrite?: boolean;
}

async function run(path: string, flags: Flags): Promise<void> {
  const loaded = loadCase(path);
  const result = await withProgress((onProgress) => runCase(loaded, { ...flags, onProgress, onNotice: tell }));
  const { summary, fields } = result;
  const index = join(flags.out, "index.html");
  writeAtomically(index, await runPage(loaded, result, flags.out));
  if (flags.json || !summary.error) answer(flags, summary, `${textTable(summaryFacts(summary))}\nResults: ${index}`);
  if (summary.error)
    throw new RunError(`${summary.error}\nThe last good output, of step ${fields.step}, is in ${flags.out}.`);
}

export function addRun(program: Command): void {
  addCommand(program, "run <case>", {
    summary: "run a case",
    example: "run channel.json --out out/channel",
    flags: SOLVER_FLAGS,
  })
    .requiredOption("--out <dir>", "where the results go")
    .option("--overwrite", "replace the results of an earlier run in that folder")
    .action(run);
}
