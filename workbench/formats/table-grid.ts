/** A table as a field: a value for each cell, without the names that R and pandas give to rows and columns. */
import type { Table } from "./table.js";
import { looksNumeric, type Row } from "./table-rows.js";

const NAME_OF_NAMES = /^(|#|row|rows|index|idx|id|no\.?|unnamed: 0)$/i;

/** Whether the cells are 0, 1, 2, … or 1, 2, 3, … */
const counts = (cells: readonly string[]): boolean =>
  [0, 1].some((first) => cells.every((cell, k) => cell === `${first + k}`));

export function gridOf(table: Table): { width: number; height: number; values: number[] } {
  const { headings, heading } = table;
  // A field's columns are never named by numbers and words together: that is its first row, with a bad cell.
  if (heading?.cells.some(looksNumeric)) {
    const column = heading.cells.findIndex((cell) => cell !== "" && !looksNumeric(cell));
    table.fail(
      heading,
      column,
      `"${heading.cells[column].slice(0, 40)}" is not a number. Mend it, or remove the row if it holds headings`,
    );
  }
  const columnOf = (rows: readonly Row[], k: number): string[] => rows.map(({ cells }) => cells[k] ?? "");
  let start = 0;
  while (start < table.width - 1 && columnOf(table.rows, start).every((cell) => cell === "")) start++;
  const [top, ...others] = table.rows;
  const across = top.cells.slice(start, table.width);
  const isFromPandas =
    others.length > 0 && across[0] === "" && counts(across.slice(1)) && counts(columnOf(others, start));
  if (
    !heading &&
    others.length > 0 &&
    across.length > 1 &&
    across[0] === "0" &&
    counts(across) &&
    others.some(({ cells }) => /[.,e]/.test(cells.join("")))
  )
    table.fail(
      top,
      start,
      "this row numbers the columns. Remove it (in pandas, header=False), or write 0.0 if it holds values",
    );

  const rows = isFromPandas ? others : table.rows;
  const names = columnOf(rows, start);
  const isUnnamed = heading !== undefined && NAME_OF_NAMES.test(headings[start] ?? "");
  const hasNames =
    isFromPandas ||
    (heading !== undefined && names.every((cell) => /^\p{L}/u.test(cell))) ||
    (isUnnamed && (headings[start] === "" || counts(names)));
  const first = start + Number(hasNames && table.width > start + 1);
  const width = table.width - first;
  const stray = headings.findIndex((name, k) => name === "" && k > first && k < table.width && headings[first] !== "");
  if (stray >= 0)
    table.fail(top, stray, "this column alone has no heading. Name it if it holds values, or else remove it");
  const values = rows.flatMap((row) => Array.from({ length: width }, (_, column) => table.number(row, first + column)));
  return { width, height: rows.length, values };
}
