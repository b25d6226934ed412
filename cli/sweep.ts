import { type ChildProcess, fork } from "node:child_process";
import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { sweepPage, sweepText, sweepWarnings } from "../reports/sweep-page.js";
import { shownResults } from "../reports/sweep-results.js";
import { compiledModule } from "../solver/root.js";
import { readCase } from "../workbench/case/case.js";
import { writeAtomically } from "../workbench/formats/files.js";
import { conductSweep, type Runner } from "../workbench/run/sweep/conduct.js";
import { parseVariation, planSweep } from "../workbench/run/sweep/plan.js";
import { interruptible } from "./interrupt.js";
import { addCommand, answer, type CommonFlags, type Exit, SOLVER_FLAGS, tell, wholeNumber } from "./options.js";
import type { Order } from "./sweep-child.js";

interface Flags extends CommonFlags {
  readonly vary: readonly string[];
  readonly quantity?: readonly string[];
  readonly jobs?: number;
  readonly out: string;
  readonly overwrite?: boolean;
}

/** A run that ends its process, as one that is out of memory does, fails alone: the next gets a new process. */
function runnerFor(settings: Omit<Order, "folder">, signal: AbortSignal): Runner {
  let child: ChildProcess | undefined;
  const close = (): void => {
    if (child?.connected) child.disconnect();
    child = undefined;
  };
  const run = (folder: string): Promise<void> =>
    new Promise((resolve, reject) => {
      child ??= fork(compiledModule("cli/sweep-child.js"), {
        stdio: ["ignore", "ignore", "inherit", "ipc"],
        execArgv: [],
      });
      const worker = child;
      const stop = (): void => void worker.kill("SIGTERM");
      const end = (error: string | undefined, isSpent: boolean): void => {
        signal.removeEventListener("abort", stop);
        worker.removeAllListeners("message").removeAllListeners("exit").removeAllListeners("error");
        if (isSpent) close();
        if (error) reject(new Error(error));
        else resolve();
      };
      signal.addEventListener("abort", stop);
      worker.on("message", ({ error, isStopping }: { error?: string; isStopping: boolean }) => end(error, isStopping));
      worker.on("error", ({ message }) => end(message, true));
      worker.on("exit", (status, name) =>
        end(`its process ended with ${name ?? `status ${status}`}. If memory ran out, give fewer --jobs.`, true),
      );
      worker.send({ ...settings, folder }, () => {});
    });
  return { run, close };
}

async function sweep(path: string, flags: Flags): Promise<number> {
  const { out, overwrite, backend, precision } = flags;
  const plan = planSweep(readCase(path), path, flags.vary.map(parseVariation), precision);
  for (const warning of plan.warnings) tell(`warning: ${warning}`);
  const cores = availableParallelism();
  const jobs = Math.min(plan.runs.length, flags.jobs ?? Math.max(1, Math.floor(cores / (flags.threads ?? 1))));
  const threads = flags.threads ?? (jobs > 1 ? Math.max(1, Math.floor(cores / jobs)) : undefined);
  const { result, status } = await interruptible((signal) => {
    setMaxListeners(0, signal);
    const startRunner = (): Runner => runnerFor({ backend, precision, threads }, signal);
    return conductSweep(plan, path, { out, overwrite, jobs, signal, startRunner, onNotice: tell });
  });
  const left = result.runs.filter((run) => run.status === "not run").length;
  if (left > 0) {
    tell(
      `Interrupted, with ${left} of ${result.runs.length} runs to go. Give the command again, without --overwrite, to go on.`,
    );
    return status;
  }
  const shown = shownResults(result, flags.quantity);
  writeAtomically(join(out, "index.html"), await sweepPage(result, shown, out));
  for (const warning of sweepWarnings(result)) tell(`warning: ${warning}`);
  answer(
    flags,
    result,
    `${sweepText(result, shown)}\nTable: ${join(out, "sweep.csv")}\nResults: ${join(out, "index.html")}`,
  );
  return result.runs.some((run) => run.status === "failed") ? 1 : 0;
}

export function addSweep(program: Command, exit: Exit): void {
  const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];
  addCommand(program, "sweep <case>", {
    summary: "run a case for every combination of some values, and plot the results",
    example:
      'sweep bond-line.json --vary "glueLine.pressure=0.2 MPa,0.8 MPa" --vary "glueLine.spread=150 g/m^2,250 g/m^2" --out out/sweep',
    flags: SOLVER_FLAGS,
  })
    .requiredOption(
      "--vary <key=values>",
      "a key of the case, and its values between commas; may be repeated",
      repeated,
    )
    .requiredOption("--out <dir>", "where the results go")
    .option("--quantity <name>", "a column of sweep.csv to plot, in place of the usual ones; may be repeated", repeated)
    .option("--jobs <n>", "runs side by side (default: one for each core)", wholeNumber(1, 1024))
    .addOption(
      new Option("--resume", "keep the runs that are done in that folder; this is the default").conflicts("overwrite"),
    )
    .option("--overwrite", "replace an earlier sweep in that folder")
    .action(async (path: string, flags: Flags) => {
      exit.status = await sweep(path, flags);
    });
}
