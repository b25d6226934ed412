/** The darcylab command. Exit status: 0 fine, 1 a gate failed or a run could not finish, 2 bad input or usage. */

import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../solver/errors.js";
import { packageVersion } from "../solver/io/provenance.js";
import { addBench } from "./bench.js";
import { addCheck } from "./check.js";
import { addConverge } from "./converge.js";
import { addFitViscosity } from "./fit-viscosity.js";
import { addGci } from "./gci.js";
import { addGolden } from "./golden.js";
import { type Exit, tell } from "./options.js";
import { addRun } from "./run.js";
import { addVerify } from "./verify.js";

export async function main(args: readonly string[]): Promise<number> {
  const exit: Exit = { status: 0 };
  const program = new Command("darcylab")
    .description("A lattice Boltzmann solver for porous media, with the evidence that it is right and fast.")
    .version(packageVersion())
    .showHelpAfterError("Add --help for the usage and an example.")
    .exitOverride();
  for (const add of [addRun, addCheck, addConverge, addGci, addFitViscosity, addVerify, addGolden, addBench])
    add(program, exit);
  try {
    await program.parseAsync(args, { from: "user" });
    return exit.status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    tell(`darcylab: ${error.message}`);
    return error instanceof InputError ? 2 : 1;
  }
}
