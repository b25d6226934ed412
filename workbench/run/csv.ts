/** Writes tables of numbers, with every digit kept. */

import Papa from "papaparse";
import type { Fields } from "../../solver/fields.js";
import type { Triple } from "../../solver/lattice.js";
import type { Scales } from "../case/units.js";
import { writeAtomically } from "../formats/files.js";
import type { Column } from "./columns.js";

const ROWS_PER_BLOCK = 8192;

/** A row for each cell, x fastest. x, y and z are the cell's centre. */
export function writeFieldsCsv(path: string, fields: Fields, scales: Scales, columns: readonly Column[]): void {
  const [nx, ny, nz] = fields.grid.cells;
  const isFirst = fields.grid.ranks.rank === 0;
  function* blocks(): Generator<string> {
    yield `x,y,z,${columns.flatMap(({ headings }) => headings)}\n`;
    for (let first = 0; first < nx * ny * nz; first += ROWS_PER_BLOCK) {
      const count = Math.min(ROWS_PER_BLOCK, nx * ny * nz - first);
      const position = (k: number): Triple => [
        (first + k) % nx,
        Math.floor((first + k) / nx) % ny,
        Math.floor((first + k) / (nx * ny)),
      ];
      const cellAt = fields.collect(count, position);
      let text = "";
      for (let k = 0; isFirst && k < count; k++) {
        const cell = cellAt(k);
        text += position(k)
          .map((index) => (index + 0.5) * scales.length)
          .join(",");
        for (const { headings, value } of columns)
          for (let n = 0; n < headings.length; n++) text += `,${value(cell, n)}`;
        text += "\n";
      }
      yield text;
    }
  }
  // The other ranks go through the blocks too, to hand over their cells.
  if (isFirst) writeAtomically(path, blocks());
  else Array.from(blocks());
}

/** A heading may hold a user's name. It is quoted where need be, and no spreadsheet takes it for a formula. */
export function writeCsv(path: string, headings: readonly string[], rows: readonly (readonly number[])[]): void {
  writeAtomically(
    path,
    [Papa.unparse([headings], { escapeFormulae: true }), ...rows.map((row) => row.join(","))].map(
      (line) => `${line}\n`,
    ),
  );
}
