/** Tables of numbers as spreadsheets save them: any usual separator, decimal commas, titles, comments and empty rows. */

import Papa from "papaparse";
import { InputError } from "../../solver/errors.js";
import { readText, suggestion } from "./text.js";
import { isUnit } from "./unit-strings.js";

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const SEPARATORS = ["\t", ";", ",", "|", " "];
const MISSING = /^(|na|n\/a|#n\/a|nan|null|-|–)$/i;
const COMMENT = /^(#(?![A-Z/0]+[!?]$|N\/A$)|\/\/)\s*/;
const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** 1,234 or 1.234: a fraction, or a whole number with its thousands marked. */
const couldBeGrouped = (cell: string, mark: string): boolean =>
  new RegExp(`^[-+]?[1-9]\\d{0,2}[${mark}]\\d{3}$`).test(cell);

const tidy = (cell: string): string =>
  cell
    .replace(/[\u200B\uFEFF]/g, "")
    .trim()
    .replace(/^'/, "")
    .replace(/^="(.*)"$/, "$1");
const asDigits = (cell: string): string => cell.replaceAll("−", "-").replace(/(?<=\d)d(?=[-+]?\d)/i, "e");
const looksNumeric = (cell: string): boolean => /^[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i.test(asDigits(cell));
const filled = ({ cells }: Row): string[] => cells.filter((cell) => cell !== "");

function split(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  const source = delimiter === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text;
  let line = 1;
  for (const cells of Papa.parse<string[]>(source, { delimiter, newline: "\n" }).data) {
    const row = { line, cells: cells.map(tidy) };
    // A comment of words alone may be the headings, as NumPy writes them. Spreadsheet errors such as #DIV/0! are no comments.
    const uncommented = {
      line,
      cells: [row.cells[0].replace(COMMENT, ""), ...row.cells.slice(1)].slice(
        delimiter === " " && row.cells[0] === "#" ? 1 : 0,
      ),
    };
    if (!COMMENT.test(row.cells[0])) rows.push(row);
    else if (rows.length === 0 && !row.cells.some((cell) => /\d/.test(cell))) rows.push(uncommented);
    line += cells.join("").split("\n").length;
  }
  return rows.filter((row) => filled(row).length > 0 && !/^sep=/i.test(row.cells[0]));
}

/** The first separator that cuts most rows into numbers. With none, the table has one column. */
function splitRows(text: string): Row[] {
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
  return split(text, declared ?? SEPARATORS.find(works) ?? "\t");
}

const isNumeric = ({ cells }: Row): boolean =>
  cells.some(looksNumeric) && cells.every((cell) => looksNumeric(cell) || MISSING.test(cell));

/**
 * The last row of words above the numbers, not counting a row of units. Titles lie above it, and may hold a year. Where
 * curves are named by numbers, it is the row just above the first that has only numbers.
 */
function headingOf(rows: readonly Row[]): Row | undefined {
  const least = rows.some((row) => filled(row).length > 1) ? 2 : 1;
  const firstNumeric = rows.findIndex((row) => isNumeric(row) && filled(row).length >= least);
  const above = rows
    .slice(0, firstNumeric < 0 ? 20 : firstNumeric)
    .filter((row) => filled(row).length >= least && !filled(row).every((cell) => /^[([-]/.test(cell) || isUnit(cell)));
  return above.findLast((row) => !row.cells.some(looksNumeric)) ?? above.at(-1);
}

/** A heading without its case, spaces, or a unit in brackets. */
const plainName = (heading: string): string =>
  heading
    .replace(/[([].*[)\]]\s*$/, "")
    .replace(/[\s_]+/g, "")
    .toLowerCase();

export class Table {
  /** Empty where the table has none. */
  readonly headings: readonly string[];
  readonly rows: readonly Row[];
  private readonly decimalComma: boolean;

  constructor(
    text: string,
    readonly path: string,
  ) {
    const all = splitRows(text);
    const heading = headingOf(all);
    const first = all.findIndex(
      (row, k) =>
        k > (heading ? all.indexOf(heading) : -1) && (heading ? row.cells.some(looksNumeric) : isNumeric(row)),
    );
    if (first < 0)
      throw new InputError(`${path}: there are no rows of numbers. Check that it is a table, saved as CSV.`);
    this.rows = all.slice(first);
    this.headings = heading?.cells ?? [];
    this.decimalComma = this.rows.some(({ cells }) =>
      cells.some((cell) => looksNumeric(cell) && cell.includes(",") && !couldBeGrouped(cell, ",")),
    );
  }

  get width(): number {
    return this.rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex((cell) => cell !== "") + 1), 0);
  }

  /** The index of the column with one of these names, whatever its case. */
  find(...names: string[]): number | undefined {
    const matching = this.headings.flatMap((heading, k) =>
      names.some((name) => plainName(name) === plainName(heading)) ? [k] : [],
    );
    if (matching.length > 1)
      throw new InputError(`${this.path}: ${matching.length} columns are called "${names[0]}". Keep one.`);
    return matching[0];
  }

  column(name: string): number {
    const index = this.find(name);
    if (index !== undefined) return index;
    const remedy =
      this.headings.length > 0
        ? suggestion(name, this.headings.filter(Boolean).slice(0, 100))
        : "Add a row of headings.";
    throw new InputError(`${this.path}: there is no column "${name}". ${remedy}`);
  }

  /** Nothing where the cell is empty or marked as missing. */
  optional(row: Row, column: number): number | undefined {
    if (this.headings.length > 0 && filled({ ...row, cells: row.cells.slice(this.headings.length) }).length > 0) {
      throw new InputError(
        `${this.path}, line ${row.line}: there are more values than headings. With decimal commas, separate the columns with semicolons.`,
      );
    }
    const cell = asDigits(row.cells[column] ?? "");
    if (MISSING.test(cell)) return undefined;
    if (this.decimalComma ? couldBeGrouped(cell, ".") : couldBeGrouped(cell, ",")) {
      this.fail(
        row,
        column,
        `"${cell.slice(0, 40)}" could be a fraction or have its thousands marked. Use a decimal point throughout, and no grouping`,
      );
    }
    const digits = cell.replace(",", ".");
    if (PLAIN_NUMBER.test(digits) && Number.isFinite(Number(digits))) return Number(digits);
    return this.fail(
      row,
      column,
      `"${cell.slice(0, 40)}" is not a number. Write it like 0.25 or 2.5e-1, with no unit or grouping`,
    );
  }

  number(row: Row, column: number): number {
    return this.optional(row, column) ?? this.fail(row, column, "the value is missing. Fill it in, or remove the row");
  }

  fail(row: Row, column: number, complaint: string): never {
    const name = this.headings[column] ? `"${this.headings[column]}"` : column + 1;
    throw new InputError(`${this.path}, line ${row.line}, column ${name}: ${complaint}.`);
  }
}

export function readTable(path: string): Table {
  return new Table(readText(path), path);
}
