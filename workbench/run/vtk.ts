/** VTK's XML image format, with raw appended cell data, and the .pvd index that makes such files a series in time. */

import { endianness } from "node:os";
import { join } from "node:path";
import type { Fields } from "../../solver/fields.js";
import { bytesIn } from "../../solver/kernel/arena.js";
import { gather } from "../../solver/kernel/ranks.js";
import { AXES, type Triple } from "../../solver/lattice.js";
import type { Scales } from "../case/units.js";
import { writeAtomically } from "../formats/files.js";
import { escapeMarkup } from "../formats/text.js";
import { blocksOf, type Column, cellsIn, columnsFor, wetTimeColumn } from "./columns.js";

const ACTIVE = 'Scalars="pressure" Vectors="velocity"';

function opening(type: string): string {
  const order = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  return `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" byte_order="${order}" header_type="UInt64">\n`;
}

const extentOf = (min: Triple, max: Triple): string => AXES.map((axis) => `${min[axis]} ${max[axis]}`).join(" ");
const placement = (extent: string, { length }: Scales): string =>
  `WholeExtent="${extent}" Origin="0 0 0" Spacing="${length} ${length} ${length}"`;
const described = ({ name, headings }: Column): string =>
  `type="Float64" Name="${name}" NumberOfComponents="${headings.length}"`;

const arraysOf = (fields: Fields, scales: Scales): Column[] => [
  ...columnsFor(scales),
  ...(fields.setting.wetTime ? [wetTimeColumn(scales)] : []),
];

/** The cells that this rank owns. */
function* piece(fields: Fields, scales: Scales): Generator<string | Uint8Array> {
  const columns = arraysOf(fields, scales);
  const { min, max } = fields.grid.ownedBox;
  const [extent, area] = [extentOf(min, max), (max[0] - min[0]) * (max[1] - min[1])];
  const sizes = columns.map(({ headings }) => 8 * headings.length * area * (max[2] - min[2]));
  const arrays = columns.map(
    (column, k) =>
      `<DataArray ${described(column)} format="appended" offset="${sizes.slice(0, k).reduce((all, size) => all + 8 + size, 0)}"/>\n`,
  );
  yield `${opening("ImageData")}<ImageData ${placement(extent, scales)}>\n<Piece Extent="${extent}">\n<CellData ${ACTIVE}>\n${arrays.join("")}`;
  yield '</CellData>\n</Piece>\n</ImageData>\n<AppendedData encoding="raw">\n_';
  for (const [k, column] of columns.entries()) {
    yield bytesIn(BigUint64Array.of(BigInt(sizes[k])));
    for (const box of blocksOf({ min, max })) yield bytesIn(column.read(fields, cellsIn(fields.grid, box)));
  }
  yield "\n</AppendedData>\n</VTKFile>\n";
}

/** Writes `stem`.vti, or on several ranks a piece each and `stem`.pvti. Returns the name of the file to open. */
export function writeImage(folder: string, stem: string, fields: Fields, scales: Scales): string {
  const { ranks, ownedBox, cells } = fields.grid;
  const file = ranks.size === 1 ? `${stem}.vti` : `${stem}_${ranks.rank}.vti`;
  writeAtomically(join(folder, file), piece(fields, scales));
  if (ranks.size === 1) return file;
  const pieces = gather(
    ranks,
    `<Piece Extent="${extentOf(ownedBox.min, ownedBox.max)}" Source="${escapeMarkup(file)}"/>\n`,
  );
  const arrays = arraysOf(fields, scales).map((column) => `<PDataArray ${described(column)}/>\n`);
  const index = `${opening("PImageData")}<PImageData ${placement(extentOf([0, 0, 0], cells), scales)} GhostLevel="0">
<PCellData ${ACTIVE}>\n${arrays.join("")}</PCellData>\n${pieces.join("")}</PImageData>\n</VTKFile>\n`;
  if (ranks.rank === 0) writeAtomically(join(folder, `${stem}.pvti`), index);
  return `${stem}.pvti`;
}

export function writePvd(path: string, series: readonly { time: number; file: string }[]): void {
  const entries = series.map(({ time, file }) => `<DataSet timestep="${time}" file="${escapeMarkup(file)}"/>\n`);
  writeAtomically(path, `${opening("Collection")}<Collection>\n${entries.join("")}</Collection>\n</VTKFile>\n`);
}
