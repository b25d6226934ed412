/** What one cell's update costs, counted from its traced program. It needs no clock. */

import type { Program } from "../solver/kernel/program.js";

export function operationCount(program: Program): number {
  return program.instructions.filter((instruction) => instruction.kind === "operation").length;
}

/** How many numbers it reads and writes. */
export function trafficOf({ streams }: Program): number {
  return streams.reduce((all, { read, written }) => all + Number(read) + Number(written), 0);
}
