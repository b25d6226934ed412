/** Cuts a table's text into rows of cells: any usual separator, quotes, comments and empty rows. */

import { onDemand } from "./on-demand.js";

const papa = onDemand<typeof import("papaparse")>("papaparse");

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const SEPARATORS = ["\t", ";", ",", "|", " "];
/** Such as #DIV/0!, #NAME? or #WERT!, and LibreOffice's Err:502. */
export const SPREADSHEET_ERROR: RegExp = /^(#[\p{Lu}¡¿/0_.]+[!?]|Err:\d+|#{3,})$/u;
export const MISSING: RegExp = /^(|na|n\/a|#n\/a|#nv|nan|null|-|–)$/i;
const COMMENT = /^(#|\/\/)\s*/;

const tidy = (cell: string): string =>
  cell
    .replace(/[\u200B\uFEFF]/g, "")
    .replace(/[\uFF01-\uFF5E]/g, (wide) => wide.normalize("NFKC"))
    .trim()
    .replace(/^'/, "")
    .replace(/^="(.*)"$/, "$1");
export const asDigits = (cell: string): string => cell.replaceAll("−", "-").replace(/(?<=\d)d(?=[-+]?\d)/i, "e");
export const looksNumeric = (cell: string): boolean => /^[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i.test(asDigits(cell));
export const filled = ({ cells }: Row): string[] => cells.filter((cell) => cell !== "");

function isComment({ cells: [first, ...others] }: Row): boolean {
  const isValue = /^#+$/.test(first) ? first.length > 2 && others.some(looksNumeric) : SPREADSHEET_ERROR.test(first);
  return COMMENT.test(first) && !isValue && !MISSING.test(first);
}

function split(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  const comments: Row[] = [];
  const source = delimiter === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text;
  let line = 1;
  for (const cells of papa().parse<string[]>(source, { delimiter, newline: "\n" }).data) {
    const row = { line, cells: cells.map(tidy) };
    line += cells.join("").split("\n").length;
    if (filled(row).length === 0 || /^(sep=|```)/i.test(row.cells[0])) continue;
    if (!isComment(row)) rows.push(row);
    else if (rows.length === 0) comments.push(row);
  }
  // A comment above the numbers is their headings, as NumPy writes them, if it has a word for each column.
  const headings = comments
    .map(({ line, cells: [first, ...others] }) => ({
      line,
      cells: [
        ...(delimiter === " " && first.replace(COMMENT, "") === "" ? [] : [first.replace(COMMENT, "") || "#"]),
        ...others,
      ],
    }))
    .map((row) => (delimiter === " " ? withUnitsJoined(row) : row))
    .filter((row) => !row.cells.some(looksNumeric) && rows.length > 0 && filled(row).length >= filled(rows[0]).length)
    .filter((row) => delimiter !== " " || row.cells.length === rows[0].cells.length);
  return [...headings, ...(delimiter === " " ? rows.map(withUnitsJoined) : rows)];
}

/** Spaces cut "time (min)" and "(Pa s)" apart. A row of units alone stays as it is. */
function withUnitsJoined(row: Row): Row {
  if (!row.cells.some((cell) => /[([]/.test(cell))) return row;
  const pattern = /^[([]/.test(row.cells[0]) ? /[([][^)\]]*[)\]]|\S+/g : /[^\s([]+(\s*[([][^)\]]*[)\]])?|\S+/g;
  return { ...row, cells: row.cells.join(" ").match(pattern) ?? [] };
}

/** By the first separator that cuts most rows into numbers. With none, the table has one column. */
export function splitRows(text: string): { rows: Row[]; separator: string } {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const opening = text.slice(0, 200_000);
  const works = (delimiter: string): boolean => {
    const rows = split(opening, delimiter);
    const cut = rows.filter(({ cells }) => cells.length > 1 && cells.some(looksNumeric));
    // One heading over pairs like 0,31 is a single column with decimal commas.
    const heading = rows[rows.indexOf(cut[0]) - 1];
    if (
      delimiter === "," &&
      heading?.cells.length === 1 &&
      cut.every(({ cells }) => /^[-+]?\d+,\d+(e[-+]?\d+)?$/i.test(cells.join()))
    )
      return false;
    return (
      cut.length > 0 &&
      2 * cut.length >=
        rows.filter(({ cells }) => cells.some((cell) => /\d/.test(cell) && !/[a-df-z]/i.test(cell))).length
    );
  };
  const separator = declared ?? SEPARATORS.find(works) ?? "\t";
  return { rows: split(text, separator), separator };
}
