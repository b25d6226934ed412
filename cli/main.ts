/** The darcylab command. Exit status: 0 fine, 1 a gate failed or a run could not finish, 2 bad input or usage. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, CommanderError } from "commander";
import { InputError } from "../solver/errors.js";
import { ROOT } from "../solver/root.js";
import { launchOf, TO_RUN_ALONE } from "../workbench/run/mpi.js";
import type { Exit } from "./options.js";

type Adder = (program: Command, exit: Exit) => void;

/** Each command's line in the list of commands, and its module. Only the one that is asked for is loaded. */
const COMMANDS: Record<string, readonly [string, () => Promise<Adder>]> = {
  init: ["copy an example case here, or list them", async () => (await import("./init.js")).addInit],
  check: ["validate a case, and say what it will cost", async () => (await import("./check.js")).addCheck],
  run: ["run a case, also under mpirun or srun", async () => (await import("./run.js")).addRun],
  sweep: ["run a case for every combination of some values", async () => (await import("./sweep.js")).addSweep],
  permeability: [
    "porosity and permeability of an image",
    async () => (await import("./permeability.js")).addPermeability,
  ],
  converge: ["refine a case, and give a result an error bar", async () => (await import("./converge.js")).addConverge],
  gci: ["the same error bar, from any solver's table", async () => (await import("./gci.js")).addGci],
  "fit-viscosity": [
    "fit the hardening law to measured viscosities",
    async () => (await import("./fit-viscosity.js")).addFitViscosity,
  ],
  verify: ["run the studies, and write a report", async () => (await import("./verify.js")).addVerify],
  golden: ["the stored results that verify compares with", async () => (await import("./golden.js")).addGolden],
  bench: ["measure the speed, gate it, or track it", async () => (await import("./bench.js")).addBench],
};
const ON_RANKS = ["run", "permeability"];

/** Under an MPI launcher only the first rank speaks, and no command runs as separate copies. Returns whether to be silent. */
function heedLauncher(program: Command): boolean {
  const launch = launchOf();
  program.hook("preAction", (_, command) => {
    if (!launch || (!launch.size && launch.rank === 0) || ON_RANKS.includes(command.name())) return;
    throw new InputError(`${command.name()} runs in one process. Start it without the MPI launcher. ${TO_RUN_ALONE}`);
  });
  return launch?.size !== undefined && launch.rank > 0;
}

/** A reader that has seen enough, such as head, closes the pipe. The work goes on to its files. */
function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== "EPIPE") throw error;
}

export async function main(args: readonly string[]): Promise<number> {
  for (const stream of [process.stdout, process.stderr])
    stream.off("error", ignoreClosedPipe).on("error", ignoreClosedPipe);
  const exit: Exit = { status: 0 };
  const program = new Command("darcylab")
    .description("A lattice Boltzmann solver for porous media, with the evidence that it is right and fast.")
    .version(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version)
    .showHelpAfterError("Add --help for the usage and an example.")
    .exitOverride();
  const isSilent = heedLauncher(program);
  if (isSilent) program.configureOutput({ writeOut: () => {}, writeErr: () => {} });
  const asked = args.find((word) => !word.startsWith("-") && word !== "help");
  try {
    for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
      if (name === asked) (await load())(program, exit);
      else program.command(name).description(summary);
    }
    await program.parseAsync(args, { from: "user" });
    return exit.status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const { complain, tell } = await import("./options.js");
    return complain(error, isSilent ? () => {} : tell);
  }
}
