/** Writes tables of numbers, with every digit kept. */

import type { Fields } from "../../solver/fields.js";
import type { Scales } from "../case/units.js";
import { writeAtomically } from "../formats/files.js";
import { onDemand } from "../formats/on-demand.js";
import { blocksOf, type Column, cellsIn, collect } from "./columns.js";

const papa = onDemand<typeof import("papaparse")>("papaparse");

/** What a spreadsheet would take for a formula. A negative quantity such as "-5 kPa" is none. */
const FORMULA = /^(?![-+][\d.]+(e[-+]?\d+)? ?[\p{L}\d/^* ]*$)[=+\-@\t\r]/u;

/** A row for each cell, x fastest. x, y and z are the cell's centre. */
export function writeFieldsCsv(path: string, fields: Fields, scales: Scales, columns: readonly Column[]): void {
  const { grid } = fields;
  const isFirst = grid.ranks.rank === 0;
  const [xs, ys, zs] = grid.cells.map((length) => Array.from({ length }, (_, k) => `${(k + 0.5) * scales.length}`));
  const widths = columns.map(({ headings }) => headings.length);
  function* blocks(): Generator<string> {
    yield `x,y,z,${columns.flatMap(({ headings }) => headings)}\n`;
    for (const box of blocksOf({ min: [0, 0, 0], max: grid.cells })) {
      const cells = cellsIn(grid, box);
      const values = columns.map((column) => collect(fields, column, cells));
      const rows = box.max[1] - box.min[1];
      let text = "";
      for (let k = 0; isFirst && k < cells.length; k++) {
        const row = Math.floor(k / xs.length);
        text += `${xs[k % xs.length]},${ys[box.min[1] + (row % rows)]},${zs[box.min[2] + Math.floor(row / rows)]}`;
        for (let c = 0; c < widths.length; c++)
          for (let n = 0; n < widths[c]; n++) text += `,${values[c][k * widths[c] + n]}`;
        text += "\n";
      }
      yield text;
    }
  }
  // The other ranks go through the blocks too, to hand over their cells.
  if (isFirst) writeAtomically(path, blocks());
  else Array.from(blocks());
}

/** Text may be a user's. It is quoted where need be, and no spreadsheet takes it for a formula. */
export function writeCsv(
  path: string,
  headings: readonly string[],
  rows: readonly (readonly (number | string | null | undefined)[])[],
): void {
  const safe = (cell: number | string | null | undefined): typeof cell =>
    typeof cell !== "string" || /^(\w[\w.]*)?$/.test(cell)
      ? cell
      : papa().unparse([[cell]], { escapeFormulae: FORMULA });
  writeAtomically(path, [headings, ...rows].map((row) => `${row.map(safe).join(",")}\n`).join(""));
}
