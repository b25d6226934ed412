/** `verify --solver`: the portable studies on other solvers, and on darcylab beside them. */
import { basename, join, resolve } from "node:path";
import { fileStem } from "../reports/plot.js";
import { InputError } from "../solver/errors.js";
import type { OtherSolver } from "../verification/lab.js";
import { requireProgram, splitCommand } from "../verification/portable/command.js";

export interface SolverFlags {
  readonly solver?: readonly string[];
  readonly order?: readonly number[];
  readonly out: string;
}

export interface Solver extends OtherSolver {
  /** Short enough for a plot's key, and unlike that of any other. */
  readonly label: string;
  /** The flags that ask for it. */
  readonly flags: readonly string[];
}

export const OWN_LABEL = "darcylab";
const LONGEST_LABEL = 48;

function shortened(words: readonly string[]): string {
  const text = words.map((word) => basename(word)).join(" ");
  return text.length > LONGEST_LABEL ? `${text.slice(0, 24)}…${text.slice(25 - LONGEST_LABEL)}` : text;
}

export function solversOf({ solver = [], order = [], out }: SolverFlags, timeout: number): Solver[] {
  if (order.length > 0 && solver.length === 0)
    throw new InputError("--order is that of another solver. Give --solver too.");
  if (order.length > 1 && order.length !== solver.length)
    throw new InputError(
      `There are ${order.length} --order for ${solver.length} --solver. Give one for all, or one for each.`,
    );
  const commands = solver.map(splitCommand);
  const labels = commands.map(shortened);
  return commands.map((command, k) => {
    requireProgram(command);
    const isShared = [OWN_LABEL, ...labels].filter((other) => fileStem(other) === fileStem(labels[k])).length > 1;
    const label = isShared ? `${labels[k]} (${k + 1})` : labels[k];
    const claimed = order[k] ?? order[0];
    const flags = ["--solver", solver[k], ...(claimed === undefined ? [] : ["--order", String(claimed)])];
    return {
      label,
      flags,
      command,
      order: claimed ?? 2,
      timeout,
      folder: resolve(join(out, "solvers", fileStem(label))),
    };
  });
}
