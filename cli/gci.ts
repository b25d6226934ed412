import { basename } from "node:path";
import type { Command } from "commander";
import { convergencePage, convergenceText } from "../reports/convergence-page.js";
import { type GridValue, gridConvergence } from "../verification/gci.js";
import { readTable } from "../workbench/formats/table.js";
import { addCommand, answer, writePage } from "./options.js";

function readGrids(path: string): GridValue[] {
  const table = readTable(path);
  const [sizes, values] = [table.column("h"), table.column("value")];
  const lines = new Map<number, number>();
  return table.rows.map((row) => {
    const h = table.number(row, sizes);
    if (!(h > 0)) table.fail(row, sizes, `the cell size is ${h}; it must be above 0`);
    if (lines.has(h))
      table.fail(row, sizes, `the cell size ${h} is also on line ${lines.get(h)}. Keep one row for each grid`);
    lines.set(h, row.line);
    return { h, value: table.number(row, values) };
  });
}

export function addGci(program: Command): void {
  addCommand(program, "gci <table>", {
    summary: "order, extrapolated value and error bar from a CSV with columns h and value",
    example: "gci drag.csv --out out/drag",
    flags: ["json"],
  })
    .option("--out <dir>", "also write a page with a plot there")
    .action(async (path: string, flags: { json?: boolean; out?: string }) => {
      const analysis = gridConvergence(readGrids(path));
      await writePage(flags.out, (out) => convergencePage(analysis, basename(path), "value", out));
      answer(flags, { version: 1, ...analysis }, convergenceText(analysis));
    });
}
