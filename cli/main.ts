/** The darcylab command. Exit status: 0 fine, 1 a gate failed or a run could not finish, 2 bad input or usage. */

import { Command, CommanderError } from "commander";
import { InputError } from "../solver/errors.js";
import { launchOf } from "../solver/kernel/mpi.js";
import { packageVersion } from "../workbench/formats/provenance.js";
import { addBench } from "./bench.js";
import { addCheck } from "./check.js";
import { addConverge } from "./converge.js";
import { addFitViscosity } from "./fit-viscosity.js";
import { addGci } from "./gci.js";
import { addGolden } from "./golden.js";
import { addInit } from "./init.js";
import { complain, type Exit, tell } from "./options.js";
import { addPermeability } from "./permeability.js";
import { addRun } from "./run.js";
import { addVerify } from "./verify.js";

export async function main(args: readonly string[]): Promise<number> {
  const exit: Exit = { status: 0 };
  const launch = launchOf();
  const isSilent = launch !== undefined && launch.rank > 0;
  const program = new Command("darcylab")
    .description("A lattice Boltzmann solver for porous media, with the evidence that it is right and fast.")
    .version(packageVersion())
    .showHelpAfterError("Add --help for the usage and an example.")
    .hook("preAction", (_, command) => {
      if (!launch || ["run", "permeability"].includes(command.name())) return;
      throw new InputError(`${command.name()} runs in one process. Start it without the MPI launcher.`);
    })
    .exitOverride();
  if (isSilent) program.configureOutput({ writeOut: () => {}, writeErr: () => {} });
  for (const add of [
    addInit,
    addCheck,
    addRun,
    addPermeability,
    addConverge,
    addGci,
    addFitViscosity,
    addVerify,
    addGolden,
    addBench,
  ])
    add(program, exit);
  try {
    await program.parseAsync(args, { from: "user" });
    return exit.status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    return complain(error, isSilent ? () => {} : tell);
  }
}
