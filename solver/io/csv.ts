/** Writes tables of numbers, with every digit kept. */
import type { Fields } from "../fields.js";
import { columnsFor } from "./columns.js";
import { writeAtomically } from "./files.js";
import type { Scales } from "./units.js";

/** A row for each cell, x fastest. x, y and z are the cell's centre. */
export function writeFieldsCsv(path: string, fields: Fields, scales: Scales): void {
  const columns = columnsFor(scales);
  const [nx, ny, nz] = fields.grid.cells;
  function* planes(): Generator<string> {
    yield `x,y,z,${columns.flatMap(({ headings }) => headings)}\n`;
    for (let z = 0; z < nz; z++) {
      let text = "";
      for (let y = 0; y < ny; y++) {
        for (let x = 0; x < nx; x++) {
          const cell = fields.ofCell(fields.grid.cellAt(x, y, z));
          text += `${(x + 0.5) * scales.length},${(y + 0.5) * scales.length},${(z + 0.5) * scales.length}`;
          for (const { headings, value } of columns)
            for (let k = 0; k < headings.length; k++) text += `,${value(cell, k)}`;
          text += "\n";
        }
        if (text.length < 2 ** 20) continue;
        yield text;
        text = "";
      }
      yield text;
    }
  }
  writeAtomically(path, planes());
}

/** The headings are the project's own words, never a user's. */
export function writeCsv(path: string, headings: readonly string[], rows: readonly (readonly number[])[]): void {
  writeAtomically(
    path,
    [headings, ...rows].map((row) => `${row.join(",")}\n`),
  );
}
