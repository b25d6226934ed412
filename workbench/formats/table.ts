/** Tables of numbers as spreadsheets save them: titles, headings, units, decimal commas and cells that are missing or bad. */

import { InputError } from "../../solver/errors.js";
import { asDigits, filled, looksNumeric, MISSING, type Row, SPREADSHEET_ERROR, splitRows } from "./table-rows.js";
import { readText, suggestion } from "./text.js";
import { isUnit } from "./unit-strings.js";

export type DecimalMark = "point" | "comma";

/** The decimal mark, if the user has stated it, and the flag with which they can. */
interface Marking {
  readonly mark?: DecimalMark;
  readonly flag?: string;
}

const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** 1,234 or 1.234: a fraction, or a whole number with its thousands marked. */
const COULD_BE_GROUPED = { ",": /^[-+]?[1-9]\d{0,2},\d{3}$/, ".": /^[-+]?[1-9]\d{0,2}\.\d{3}$/ };
const GROUPED = { point: /^[-+]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?$/, comma: /^[-+]?[1-9]\d{0,2}([.' ]\d{3})+(,\d*)?$/ };
const IN_BRACKETS = /[([](.*)[)\]]\s*$/;
/** What stands in a row of units, besides those that darcylab computes with. */
const OTHER_UNIT = /^([([-].*|[°º] ?[CF]|deg ?[CF]|K|%|rpm|1\/s|s-1)$/;

const SUMMING_UP = /^((grand )?totals?|sum|summe|mean|average|avg|median|std|stdev|min|max):?$/i;

const isValue = (cell: string): boolean => looksNumeric(cell) || SPREADSHEET_ERROR.test(cell);
const isNumeric = ({ cells }: Row): boolean =>
  cells.some(isValue) && cells.every((cell) => isValue(cell) || MISSING.test(cell));
/** A row of NaN or NA is data. One of dashes rules off the headings. */
const isBlank = (row: Row): boolean => filled(row).every((cell) => MISSING.test(cell) && /\p{L}/u.test(cell));
/** Below a row as wide as itself, most of its cells need to be units; otherwise all. */
function isOfUnits(row: Row, above?: Row): boolean {
  const [cells, units] = [filled(row), filled(row).filter((cell) => OTHER_UNIT.test(cell) || isUnit(cell))];
  const isBelowHeadings = above !== undefined && filled(above).length >= cells.length;
  return (
    !cells.some(isValue) && (units.length === cells.length || (isBelowHeadings && 2 * units.length > cells.length))
  );
}

/**
 * The last row of words above the numbers, not counting a row of units. Titles lie above it, and may hold a year. Where
 * curves are named by numbers, it is the row just above the first that has only numbers, if it opens with a word. Any
 * other row with a number in it is data, so that a bad cell there is named.
 */
function headingOf(rows: readonly Row[]): Row | undefined {
  const least = rows.some((row) => filled(row).length > 1) ? 2 : 1;
  const firstNumeric = rows.findIndex((row) => isNumeric(row) && filled(row).length >= least);
  const above = rows.slice(0, firstNumeric < 0 ? 20 : firstNumeric).filter((row) => filled(row).length >= least);
  const named = above.filter((row, k) => !isOfUnits(row, above[k - 1]) && !isBlank(row));
  const words = named.findLast((row) => !row.cells.some(isValue));
  const last = named.at(-1);
  const isWider = last && filled(last).length > (words ? filled(words).length : 0);
  return isWider && /^[^\d#.,+-]/.test(filled(last)[0]) ? last : words;
}

/** A heading without its case, spaces, or a unit in brackets. */
const plainName = (heading: string): string =>
  heading
    .replace(IN_BRACKETS, "")
    .replace(/[\s_]+/g, "")
    .toLowerCase();

export class Table {
  /** Empty where the table has none. */
  readonly headings: readonly string[];
  readonly rows: readonly Row[];
  /** What was read one way and might be meant another. */
  readonly doubts: Set<string> = new Set();
  /** The row that gave the headings. */
  readonly heading?: Row;
  private readonly units: readonly string[];
  private readonly separator: string;
  /** The marks that some cell shows to be decimal. */
  private readonly decimal: Record<"," | ".", boolean>;
  private readonly wholeBeside = new Map<number, string | undefined>();

  constructor(
    text: string,
    readonly path: string,
    private readonly marking: Marking = {},
  ) {
    const { rows: all, separator } = splitRows(text);
    const heading = headingOf(all);
    const below = all.slice(heading ? all.indexOf(heading) + 1 : 0);
    const width = filled(below.find(isNumeric) ?? { line: 0, cells: [] }).length;
    const first = below.findIndex(
      (row) => isBlank(row) || (row.cells.some(isValue) && (heading || isNumeric(row) || filled(row).length === width)),
    );
    if (first < 0)
      throw new InputError(`${path}: there are no rows of numbers. Check that it is a table, saved as CSV.`);
    this.rows = below.slice(first);
    // R's write.table gives its column of row names no heading.
    const lacksCorner =
      heading &&
      this.rows.every(({ cells }, k) => cells.length === heading.cells.length + 1 && cells[0] === `${k + 1}`) &&
      this.rows.length > 1;
    this.heading = heading;
    this.headings = lacksCorner ? ["", ...heading.cells] : (heading?.cells ?? []);
    this.units = below.slice(0, first).findLast((row) => heading || isOfUnits(row))?.cells ?? [];
    this.separator = separator;
    for (const row of this.rows.slice(1).slice(-6)) {
      const column = row.cells.findIndex(
        (cell, k) => SUMMING_UP.test(cell) && looksNumeric(this.rows[0].cells[k] ?? ""),
      );
      if (column >= 0)
        this.fail(
          row,
          column,
          `"${row.cells[column]}" is not a number, and this row seems to sum up the others. Remove it`,
        );
    }
    const shows = (sign: "," | "."): boolean =>
      this.rows.some(({ cells }) =>
        cells.some(
          (cell) =>
            cell.includes(sign) &&
            looksNumeric(cell) &&
            !COULD_BE_GROUPED[sign].test(cell) &&
            cell.split(/[.,]/).length === 2,
        ),
      );
    this.decimal = { ",": shows(","), ".": shows(".") };
  }

  get width(): number {
    return this.rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex((cell) => cell !== "") + 1), 0);
  }

  /** From the row of units, or from a heading such as "time (min)", "time / min" or "time_min". */
  unit(column: number): string | undefined {
    const heading = this.headings[column] ?? "";
    const stated = [this.units[column]?.replace(/^[([](.*)[)\]]$/, "$1"), IN_BRACKETS.exec(heading)?.[1]]
      .map((text) => text?.trim())
      .filter((text) => text && text !== "-");
    const endings = [...heading.matchAll(/\s*(?:[_/,]|\sin\s|\s)\s*/g)].map(({ index, 0: gap }) =>
      heading.slice(index + gap.length).replaceAll("_", " "),
    );
    return [...stated, ...endings].find((text) => text && isUnit(text)) ?? stated[0];
  }

  /** A column as messages call it. */
  name(column: number): string {
    return this.headings[column] ? `"${this.headings[column]}"` : `${column + 1}`;
  }

  /** The index of the column with one of these names, whatever its case. */
  find(...names: string[]): number | undefined {
    const matching = this.headings.flatMap((heading, k) =>
      names.some((name) => plainName(name) === plainName(heading)) ? [k] : [],
    );
    const exact = matching.filter((k) => names.includes(this.headings[k]) && IN_BRACKETS.test(this.headings[k]));
    if (exact.length === 1) return exact[0];
    if (matching.length > 1)
      throw new InputError(`${this.path}: ${matching.length} columns are called "${names[0]}". Keep one.`);
    return matching[0];
  }

  /** By its heading or, where none matches, by its number from 1. */
  column(name: string): number {
    const index = this.find(name);
    if (index !== undefined) return index;
    if (/^[1-9]\d*$/.test(name) && Number(name) <= this.width) return Number(name) - 1;
    const remedy =
      this.headings.length > 0
        ? suggestion(name, this.headings.filter(Boolean).slice(0, 100))
        : "Add a row of headings.";
    throw new InputError(`${this.path}: there is no column "${name}". ${remedy}`);
  }

  /** Nothing where the cell is empty or marked as missing. */
  optional(row: Row, column: number): number | undefined {
    if (this.headings.length > 0 && row.cells.some((cell, k) => k >= this.headings.length && cell !== "")) {
      throw new InputError(
        `${this.path}, line ${row.line}: there are more values than headings. With decimal commas, separate the columns with semicolons.`,
      );
    }
    const cell = asDigits(row.cells[column] ?? "");
    if (MISSING.test(cell)) return undefined;
    const { mark } = this.marking;
    const digits = mark ? asMarked(cell, mark) : this.unambiguous(cell, row, column);
    if (PLAIN_NUMBER.test(digits) && Number.isFinite(Number(digits))) return Number(digits);
    return this.fail(
      row,
      column,
      `"${cell.slice(0, 40)}" is not a number. Write it like ${mark === "comma" ? "0,25" : "0.25 or 2.5e-1"}, with no unit or grouping`,
    );
  }

  number(row: Row, column: number): number {
    return this.optional(row, column) ?? this.fail(row, column, "the value is missing. Fill it in, or remove the row");
  }

  fail(row: Row, column: number, complaint: string): never {
    throw new InputError(`${this.path}, line ${row.line}, column ${this.name(column)}: ${complaint}.`);
  }

  private unambiguous(cell: string, row: Row, column: number): string {
    const or = this.marking.flag ? `, or give ${this.marking.flag}` : "";
    const refuse = (beside = ""): never =>
      this.fail(
        row,
        column,
        `"${cell}"${beside} could be a fraction or have its thousands marked. Use a decimal point throughout, and no grouping${or}`,
      );
    if (COULD_BE_GROUPED[this.decimal[","] ? "." : ","].test(cell)) refuse();
    if (!this.decimal["."] && COULD_BE_GROUPED["."].test(cell)) {
      if (!this.wholeBeside.has(column)) this.wholeBeside.set(column, this.signOfGrouping(column));
      if (this.wholeBeside.get(column)) refuse(`, beside ${this.wholeBeside.get(column)},`);
      if (this.separator === ";")
        this.doubts.add(`${this.path}: the points in numbers such as 1.234 are read as decimal points.`);
    }
    return cell.replace(",", ".");
  }

  /** 990 beside 1.200 is no way to write fractions: a program gives every number its three decimals, or none a last zero. */
  private signOfGrouping(column: number): string | undefined {
    const cells = this.rows.map(({ cells }) => cells[column] ?? "");
    if (cells.some((cell) => /^[-+]?\d{4,}$/.test(cell))) return undefined;
    const whole = cells.some((cell) => /\.\d\d0$/.test(cell)) ? /^[-+]?[1-9]\d\d?$/ : /^[-+]?[1-9]\d\d$/;
    return cells.findLast((cell) => whole.test(cell));
  }
}

/** With the decimal mark known, the other can only group digits. */
function asMarked(cell: string, mark: DecimalMark): string {
  const [decimal, other] = mark === "point" ? [".", ","] : [",", "."];
  const ungrouped = GROUPED[mark].test(cell) ? cell.replaceAll(other, "").replace(/[' ]/g, "") : cell;
  return ungrouped.includes(other) ? "" : ungrouped.replace(decimal, ".");
}

export function readTable(path: string, marking?: Marking): Table {
  return new Table(readText(path), path, marking);
}
