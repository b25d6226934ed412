/** Lays out a problem that a user has given, and refuses one that is unsound or too large, before memory is taken. */

import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { InputError } from "../../solver/errors.js";
import { formatBytes } from "../../solver/kernel/arena.js";
import type { Problem } from "../../solver/problem.js";
import { MOST_SITES } from "../../solver/state/grid.js";
import { type Layout, layOut, type Options } from "../../solver/state/layout.js";
import { checkSpelling } from "../formats/spelling.js";
import { checkProblem } from "./problem-checks.js";

/** What `ulimit -v` leaves this process, on Linux. */
function addressSpaceLeft(): number {
  try {
    const [, limit] = /Max address space\s+(\d+)/.exec(readFileSync("/proc/self/limits", "utf8")) ?? [];
    const [, taken] = /VmSize:\s+(\d+) kB/.exec(readFileSync("/proc/self/status", "utf8")) ?? [];
    return limit ? Math.max(0, Number(limit) - 1024 * Number(taken)) : Number.POSITIVE_INFINITY;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

function requireMemory(bytes: number, what: string): void {
  const available = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY, addressSpaceLeft());
  if (bytes <= available) return;
  throw new InputError(
    `${what} needs ${formatBytes(bytes)}, and this process can have ${formatBytes(available)}. Use fewer cells or --precision f32.`,
  );
}

export function planOf(problem: Problem, options: Options = {}): Layout {
  const { threads, ranks } = options;
  if (threads !== undefined && !(Number.isInteger(threads) && threads > 0))
    throw new InputError("threads must be a positive whole number.");
  checkSpelling(options, "The options", ["backend", "precision", "threads", "alwaysShare", "stepsPerPass", "ranks"]);
  checkProblem(problem);
  const sites = problem.cells.reduce((all, count) => all * count) / (ranks?.size ?? 1);
  if (problem.solid && sites <= MOST_SITES) requireMemory(4 * sites, "The index of this grid");
  const layout = layOut(problem, options);
  if (layout.fluidCells === 0)
    throw new InputError("solids: every cell is solid. Check the regions, and the value that marks solid.");
  requireMemory(layout.memory.stepping + layout.memory.sample, `A grid of ${problem.cells.join(" × ")} (grid.cells)`);
  return layout;
}
