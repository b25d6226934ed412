/** VTK's XML image format, with raw appended cell data, and the .pvd index that makes such files a series in time. */
import { endianness } from "node:os";
import type { Fields } from "../fields.js";
import { columnsFor } from "./columns.js";
import { writeAtomically } from "./files.js";
import { escapeMarkup } from "./text.js";
import type { Scales } from "./units.js";

function opening(type: string): string {
  const order = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  return `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" byte_order="${order}" header_type="UInt64">\n`;
}

export function writeVti(path: string, fields: Fields, scales: Scales): void {
  const columns = columnsFor(scales);
  const [nx, ny, nz] = fields.grid.cells;
  const extent = `0 ${nx} 0 ${ny} 0 ${nz}`;
  const sizes = columns.map(({ headings }) => 8 * headings.length * nx * ny * nz);
  const arrays = columns.map(({ name, headings }, k) => {
    const offset = sizes.slice(0, k).reduce((all, size) => all + 8 + size, 0);
    return `<DataArray type="Float64" Name="${name}" NumberOfComponents="${headings.length}" format="appended" offset="${offset}"/>`;
  });
  function* parts(): Generator<string | Uint8Array> {
    yield `${opening("ImageData")}<ImageData WholeExtent="${extent}" Origin="0 0 0" Spacing="${Array(3).fill(scales.length).join(" ")}">
<Piece Extent="${extent}">\n<CellData Scalars="pressure" Vectors="velocity">\n${arrays.join("\n")}\n</CellData>\n</Piece>
</ImageData>\n<AppendedData encoding="raw">\n_`;
    for (const [k, { headings, value }] of columns.entries()) {
      yield new Uint8Array(BigUint64Array.of(BigInt(sizes[k])).buffer);
      const plane = new Float64Array(headings.length * nx * ny);
      for (let z = 0; z < nz; z++) {
        for (let y = 0, at = 0; y < ny; y++) {
          for (let x = 0; x < nx; x++) {
            const cell = fields.ofCell(fields.grid.cellAt(x, y, z));
            for (let component = 0; component < headings.length; component++) plane[at++] = value(cell, component);
          }
        }
        yield new Uint8Array(plane.buffer);
      }
    }
    yield "\n</AppendedData>\n</VTKFile>\n";
  }
  writeAtomically(path, parts());
}

export function writePvd(path: string, series: readonly { time: number; file: string }[]): void {
  const entries = series.map(({ time, file }) => `<DataSet timestep="${time}" file="${escapeMarkup(file)}"/>\n`);
  writeAtomically(path, `${opening("Collection")}<Collection>\n${entries.join("")}</Collection>\n</VTKFile>\n`);
}
