import { type Command, Option } from "commander";
import { textTable } from "../reports/format.js";
import { answerOf, factsOf } from "../reports/run-answer.js";
import { writeRunPage } from "../reports/run-page.js";
import { loadCase } from "../workbench/case/case.js";
import { runCase } from "../workbench/run/run-case.js";
import { interruptible } from "./interrupt.js";
import { type Member, onRanks } from "./launch.js";
import { addCommand, answer, type CommonFlags, type Exit, SOLVER_FLAGS } from "./options.js";
import { inCaseTime } from "./progress.js";

interface Flags extends CommonFlags {
  readonly out: string;
  readonly overwrite?: boolean;
  readonly resume?: boolean;
}

async function run(path: string, flags: Flags, member: Member): Promise<number> {
  const loaded = loadCase(path);
  const { result, status } = await interruptible((signal) =>
    member.working(({ onProgress, ...options }) =>
      runCase(loaded, { ...flags, ...options, signal, onProgress: onProgress && inCaseTime(loaded, onProgress) }),
    ),
  );
  const { summary, fields, checkpoint } = result;
  if (summary.stopReason === "aborted") {
    member.tell(`Interrupted at step ${fields.step}, and saved in ${checkpoint}. Add --resume to go on.`);
    return status;
  }
  const index = await writeRunPage(result, flags.out);
  if (member.isFirst && (flags.json || !summary.error))
    answer(flags, summary, `${answerOf(result)}\n\n${textTable(factsOf(result))}\nResults: ${index}`);
  if (summary.error)
    member.tell(`darcylab: ${summary.error}\nThe last good output, of step ${fields.step}, is in ${flags.out}.`);
  return summary.error ? 1 : 0;
}

export function addRun(program: Command, exit: Exit): void {
  addCommand(program, "run <case>", {
    summary: "run a case, also under mpirun or srun",
    example: "run channel.json --out out/channel",
    flags: SOLVER_FLAGS,
  })
    .requiredOption("--out <dir>", "where the results go")
    .addOption(new Option("--resume", "go on from the newest checkpoint in that folder").conflicts("overwrite"))
    .option("--overwrite", "replace the results of an earlier run in that folder")
    .action(async (path: string, flags: Flags) => {
      exit.status = await onRanks(flags, (member) => run(path, flags, member));
    });
}
