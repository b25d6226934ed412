import { constants } from "node:os";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { textTable } from "../reports/format.js";
import { runExhibits, runPage, summaryFacts } from "../reports/run-page.js";
import { loadCase } from "../workbench/case/case.js";
import { writeAtomically } from "../workbench/formats/files.js";
import { runCase } from "../workbench/run/run-case.js";
import { type Member, onRanks } from "./launch.js";
import { addCommand, answer, type CommonFlags, type Exit, SOLVER_FLAGS } from "./options.js";

interface Flags extends CommonFlags {
  readonly out: string;
  readonly overwrite?: boolean;
  readonly resume?: boolean;
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** The first Ctrl-C asks the work to stop; a second ends the process at once. */
async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<{ result: T; status: number }> {
  const controller = new AbortController();
  const stop = (name: (typeof SIGNALS)[number]): void => {
    // npm passes a terminal's Ctrl-C on, so it arrives twice at nearly the same moment.
    if (!controller.signal.aborted) controller.abort({ status: 128 + constants.signals[name], at: performance.now() });
    else if (name === "SIGINT" && performance.now() - controller.signal.reason.at > 1000)
      process.exit(controller.signal.reason.status);
  };
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return {
      result: await work(controller.signal),
      status: controller.signal.reason?.status ?? 128 + constants.signals.SIGTERM,
    };
  } finally {
    for (const name of SIGNALS) process.off(name, stop);
  }
}

async function run(path: string, flags: Flags, member: Member): Promise<number> {
  const loaded = loadCase(path);
  const { result, status } = await interruptible((signal) =>
    member.working((options) => runCase(loaded, { ...flags, ...options, signal })),
  );
  const { summary, fields, checkpoint } = result;
  if (summary.stopReason === "aborted") {
    member.tell(`Interrupted at step ${fields.step}, and saved in ${checkpoint}. Add --resume to go on.`);
    return status;
  }
  const exhibits = runExhibits(result);
  const index = join(flags.out, "index.html");
  if (member.isFirst) writeAtomically(index, await runPage(result, exhibits, flags.out));
  if (member.isFirst && (flags.json || !summary.error))
    answer(flags, summary, `${textTable(summaryFacts(summary))}\nResults: ${index}`);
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
