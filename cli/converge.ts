import { join } from "node:path";
import type { Command } from "commander";
import { convergencePage, convergenceText } from "../reports/convergence-page.js";
import { refine } from "../verification/refinement.js";
import { loadCase } from "../workbench/case/case.js";
import {
  addCommand,
  answer,
  type CommonFlags,
  numberBetween,
  SOLVER_FLAGS,
  tell,
  wholeNumber,
  writePage,
} from "./options.js";
import { withProgress } from "./progress.js";

interface Flags extends CommonFlags {
  readonly quantity: string;
  readonly levels: number;
  readonly ratio: number;
  readonly order: number;
  readonly out: string;
}

export function addConverge(program: Command): void {
  addCommand(program, "converge <case>", {
    summary: "refine a case, and give one of its results an order and an error bar",
    example: "converge channel.json --quantity meanVelocity.x --levels 3",
    flags: SOLVER_FLAGS,
  })
    .requiredOption("--quantity <name>", "a result in summary.json, such as meanVelocity.x or glueLine.low.meanDepth")
    .option("--levels <n>", "the number of grids; the case's own is the coarsest", wholeNumber(3, 12), 3)
    .option("--ratio <r>", "from each grid to the next", numberBetween(1.1, 10), 2)
    .option("--order <p>", "the formal order, which caps that of the error bar", numberBetween(0.5, 2), 2)
    .option("--out <dir>", "where the page goes", join("reports", "out", "converge"))
    .action(async (path: string, { quantity, levels, ratio, order, out, ...flags }: Flags) => {
      const loaded = loadCase(path);
      const result = await withProgress((onProgress) =>
        refine(loaded, quantity, levels, ratio, { ...flags, formalOrder: order, onProgress, onNotice: tell }),
      );
      await writePage(out, (folder) => convergencePage(result, loaded.title, result, folder));
      answer(flags, { version: 1, ...result }, convergenceText(result, result));
    });
}
