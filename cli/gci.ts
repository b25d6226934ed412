import { basename } from "node:path";
import { type Command, Option } from "commander";
import { convergencePage, convergenceText, type Labels } from "../reports/convergence-page.js";
import { type GridValue, gridConvergence } from "../verification/gci.js";
import { type DecimalMark, readTable } from "../workbench/formats/table.js";
import { addCommand, answer, numberBetween, tell, writePage } from "./options.js";

function readGrids(path: string, mark?: DecimalMark): { grids: GridValue[]; labels: Labels } {
  const table = readTable(path, { mark, flag: "--decimal" });
  const [sizes, values] = [table.column("h"), table.column("value")];
  const lines = new Map<number, number>();
  const grids = table.rows.map((row) => {
    const h = table.number(row, sizes);
    if (!(h > 0)) table.fail(row, sizes, `the cell size is ${h}; it must be above 0`);
    if (lines.has(h))
      table.fail(row, sizes, `the cell size ${h} is also on line ${lines.get(h)}. Keep one row for each grid`);
    lines.set(h, row.line);
    return { h, value: table.number(row, values) };
  });
  for (const doubt of table.doubts) tell(`warning: ${doubt} If they mark thousands, add --decimal comma.`);
  const [lengthUnit, unit] = [sizes, values].map((k) => table.unit(k) ?? "");
  return { grids, labels: { quantity: "value", unit, lengthUnit } };
}

/** A column of cell counts under the heading h turns the table upside down. */
function countsForSizes(grids: readonly GridValue[]): string[] {
  const looksCounted =
    grids.every(({ h }) => Number.isInteger(h) && h > 1) &&
    gridConvergence(grids).status === "diverging" &&
    gridConvergence(grids.map(({ h, value }) => ({ h: 1 / h, value }))).status === "converging";
  return looksCounted
    ? [
        "The values converge as h grows. If h counts cells, give their size instead: N^(−1/d) for N cells in d dimensions.",
      ]
    : [];
}

export function addGci(program: Command): void {
  addCommand(program, "gci <table>", {
    summary: "order, extrapolated value and error bar from a CSV with columns h and value",
    example: "gci drag.csv --out out/drag",
    flags: ["json"],
  })
    .option(
      "--order <p>",
      "the formal order of the method, which caps that of the error bar",
      numberBetween(0.5, 20),
      2,
    )
    .addOption(
      new Option("--decimal <mark>", "the decimal mark; the other then marks thousands").choices(["point", "comma"]),
    )
    .option("--out <dir>", "also write a page with a plot there")
    .action(async (path: string, flags: { json?: boolean; order: number; decimal?: DecimalMark; out?: string }) => {
      const { grids, labels } = readGrids(path, flags.decimal);
      const analysis = gridConvergence(grids, { formalOrder: flags.order, doubts: countsForSizes(grids) });
      await writePage(flags.out, (out) => convergencePage(analysis, basename(path), labels, out));
      answer(flags, { version: 1, ...analysis }, convergenceText(analysis, labels));
    });
}
