/** Flags and output conventions that the commands share. */

import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError, RunError } from "../solver/errors.js";
import type { Options } from "../solver/state/layout.js";
import { makeFolder, writeAtomically } from "../workbench/formats/files.js";
import { formatJson } from "../workbench/formats/json.js";

export interface CommonFlags extends Options {
  readonly json?: boolean;
}

/** Commands set the exit status here. */
export interface Exit {
  status: number;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function anyNumber(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number.");
}

export function numberBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    if (anyNumber(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

const FLAGS = {
  backend: () =>
    new Option("--backend <name>", "what runs the kernel (default: auto)").choices([
      "auto",
      "native",
      "wasm",
      "reference",
    ]),
  threads: () => new Option("--threads <n>", "threads for one simulation").argParser(wholeNumber(1, 1024)),
  precision: () => new Option("--precision <type>", "of the populations (default: f64)").choices(["f64", "f32"]),
  json: () => new Option("--json", "print the result alone on standard output, as JSON"),
};

export const SOLVER_FLAGS = ["backend", "threads", "precision", "json"] as const;

export function addCommand(
  parent: Command,
  usage: string,
  { summary, example, flags }: { summary: string; example: string; flags: readonly (keyof typeof FLAGS)[] },
): Command {
  const command = parent.command(usage).description(summary).addHelpText("after", `\nExample:\n  darcylab ${example}`);
  for (const flag of flags) command.addOption(FLAGS[flag]());
  return command;
}

/** Progress and warnings go to standard error. */
export function tell(text: string | undefined): void {
  if (text) process.stderr.write(`${text}\n`);
}

/** Reports a failure and returns its exit status. Only a fault in darcylab itself shows a stack trace. */
export function complain(error: unknown, say: (text: string) => void = tell): number {
  const isExpected = error instanceof InputError || error instanceof RunError;
  say(`darcylab: ${isExpected ? error.message : `internal error: ${error instanceof Error ? error.stack : error}`}`);
  return error instanceof InputError ? 2 : 1;
}

export function answer(flags: { json?: boolean }, result: unknown, text: string): void {
  process.stdout.write(flags.json ? formatJson(result) : `${text}\n`);
}

/** Writes index.html, where a folder is given. The page of a run is never replaced by another kind. */
export async function writePage(out: string | undefined, content: (out: string) => Promise<string>): Promise<void> {
  if (out === undefined) return;
  makeFolder(out);
  (await import("../workbench/run/folder.js")).refuseRunFolder(out);
  writeAtomically(join(out, "index.html"), await content(out));
  tell(`Page: ${join(out, "index.html")}`);
}
