/** Measured cure curves: a column of times, and either one column for each curve or columns viscosity and concentration. */
import { InputError } from "../../solver/errors.js";
import { type DecimalMark, readTable, type Table } from "../formats/table.js";
import { isUnit, parseUnit } from "../formats/unit-strings.js";
import { LEAST_READINGS, type Reading } from "./cure-fit.js";

export interface Curve {
  readonly name: string;
  readonly readings: readonly Reading[];
  /** As the table or the user states them, if either does. */
  readonly units: { readonly time?: string; readonly viscosity?: string };
}

export interface Selection {
  readonly column?: string;
  readonly timeColumn?: string;
  readonly timeUnit?: string;
  readonly viscosityUnit?: string;
  readonly decimal?: DecimalMark;
  /** Readings outside these times are left out, and so is all of a curve from where it first passes `below`. */
  readonly from?: number;
  readonly until?: number;
  readonly below?: number;
}

export interface CureTable {
  readonly curves: readonly Curve[];
  /** Which columns were taken, and why. */
  readonly rules: readonly string[];
  readonly doubts: readonly string[];
}

interface Choice {
  readonly columns: readonly number[];
  readonly why: string;
}

const POWERS = { time: "0,1,0", dynamic: "-1,-1,1", kinematic: "2,-1,0" };
const word = (words: string): RegExp => new RegExp(`(^|\\P{L})(${words})($|\\P{L})`, "iu");
const TIME = word("times?|elapsed|duration|zeit|temps|tiempo|tempo|seconds|minutes|hours");
const VISCOSITY = /vis[ck]os|(^|\P{L})(visc|eta|η)($|\P{L})/iu;
/** What rheometers export beside the two. */
const OTHER = word(
  "temp|temperat\\p{L}*|point|no|nr|index|step|shear|torque|speed|rpm|stress|strain|gap|force|frequency|modulus|status|date",
);

export function kindOfUnit(unit: string | undefined): keyof typeof POWERS | undefined {
  const powers = unit && isUnit(unit) ? `${parseUnit(unit).powers}` : "";
  return (["time", "dynamic", "kinematic"] as const).find((kind) => POWERS[kind] === powers);
}

const isOfViscosity = (unit: string | undefined): boolean => (kindOfUnit(unit) ?? "time") !== "time";
const isOther = (table: Table, k: number): boolean =>
  (OTHER.test(table.headings[k] ?? "") && !/^no\W*\d/i.test(table.headings[k])) ||
  table.headings[k] === "#" ||
  /^([°º] ?[CF]|deg ?[CF]|K|%)$/.test(table.unit(k) ?? "");

/** The first rule that some column meets. */
function choose(candidates: readonly number[], rules: readonly [string, (k: number) => boolean][]): Choice {
  const choices = rules.map(([why, meets]) => ({ why, columns: candidates.filter(meets) }));
  return choices.find(({ columns }) => columns.length > 0) ?? { why: "", columns: [] };
}

function timeIn(table: Table, candidates: readonly number[]): Choice {
  const heading = (k: number): string => table.headings[k] ?? "";
  const possible = candidates.filter((k) => !isOfViscosity(table.unit(k)));
  const choice = choose(possible, [
    ["by its heading", (k) => /^time\s*($|[([/,])/i.test(heading(k))],
    ["by its unit", (k) => kindOfUnit(table.unit(k)) === "time" && TIME.test(heading(k))],
    ["by its heading", (k) => TIME.test(heading(k)) || (/^t($|[^a-z])/.test(heading(k)) && !isOther(table, k))],
    ["by its unit", (k) => kindOfUnit(table.unit(k)) === "time"],
    [
      "as the first that can be one",
      (k) => k === possible.find((other) => !isOther(table, other) && !VISCOSITY.test(heading(other))),
    ],
  ]);
  if (choice.columns.length === 1) return choice;
  const found =
    choice.columns.length > 0
      ? `${choice.columns.map((k) => table.name(k)).join(" and ")} could each be`
      : "no column looks like";
  throw new InputError(`${table.path}: ${found} the time. Name its column with --time-column.`);
}

function viscositiesIn(table: Table, candidates: readonly number[]): Choice {
  const plain = table.find("viscosity");
  const isTime = (k: number): boolean => kindOfUnit(table.unit(k)) === "time" && TIME.test(table.headings[k]);
  const choice = choose(candidates, [
    ["by its heading", (k) => k === plain],
    ["by heading or unit", (k) => VISCOSITY.test(table.headings[k] ?? "") || isOfViscosity(table.unit(k))],
    ["as what is left", (k) => !isOther(table, k) && !isTime(k)],
  ]);
  if (choice.columns.length > 0) return choice;
  throw new InputError(
    `${table.path}: there is no column of viscosities. Give the time first, then a column for each curve, or name one with --column.`,
  );
}

function within(readings: readonly Reading[], { from, until, below }: Selection): Reading[] {
  const passedAt = new Map<number, number>();
  for (const { time, viscosity, concentration } of readings)
    if (below !== undefined && viscosity > below)
      passedAt.set(concentration, Math.min(time, passedAt.get(concentration) ?? time));
  return readings
    .filter(({ time }) => time >= (from ?? time) && time <= (until ?? time))
    .filter(({ time, concentration }) => time < (passedAt.get(concentration) ?? Number.POSITIVE_INFINITY))
    .sort((a, b) => a.concentration - b.concentration || a.time - b.time);
}

export function readCureTable(path: string, selection: Selection): CureTable {
  const table = readTable(path, { mark: selection.decimal, flag: "--decimal" });
  const asked = (name: string | undefined): Choice | undefined =>
    name === undefined ? undefined : { columns: [table.column(name)], why: "as asked" };
  const [askedTime, askedCurve] = [asked(selection.timeColumn), asked(selection.column)];
  const all = Array.from({ length: table.width }, (_, k) => k).filter((k) =>
    table.headings.length > 0 ? table.headings[k] : table.rows.some(({ cells }) => cells[k]),
  );
  // "C" among curves A, B and C is one of them.
  const named = table.find("concentration", ...(table.find("B") === undefined ? ["C"] : []));
  const concentrations = askedCurve?.columns[0] === named ? undefined : named;
  const time =
    askedTime ??
    timeIn(
      table,
      all.filter((k) => k !== concentrations && k !== askedCurve?.columns[0]),
    );
  const [times] = time.columns;
  const viscosity =
    askedCurve ??
    viscositiesIn(
      table,
      all.filter((k) => k !== times && k !== concentrations),
    );
  if (viscosity.columns.includes(times))
    throw new InputError(
      `${path}: column ${table.name(times)} cannot be both the time and the viscosity. Name another.`,
    );

  const perCent = concentrations !== undefined && table.unit(concentrations)?.includes("%") ? 100 : 1;
  const curves = viscosity.columns.map((k): Curve => {
    const name = table.headings[k] ?? `column ${k + 1}`;
    const readings = table.rows.flatMap((row): Reading[] => {
      const value = table.optional(row, k);
      if (value === undefined) return [];
      if (value <= 0)
        table.fail(row, k, `the viscosity is ${value}; it must be above 0. Leave the cell empty to pass over it`);
      const concentration = concentrations === undefined ? 1 : table.number(row, concentrations) / perCent;
      return [{ viscosity: value, time: table.number(row, times), concentration }];
    });
    const kept = within(readings, selection);
    const count = new Set(kept.map(({ time }) => time)).size;
    if (count < LEAST_READINGS)
      throw new InputError(
        `${path}: "${name}" has readings at ${count} times, and a fit needs ${LEAST_READINGS}. Add some, widen the window, or choose a --column.`,
      );
    const [timeUnit, unit] = [selection.timeUnit ?? table.unit(times), selection.viscosityUnit ?? table.unit(k)];
    return {
      name,
      readings: kept,
      units: {
        time: kindOfUnit(timeUnit) === "time" ? timeUnit : undefined,
        viscosity: isOfViscosity(unit) ? unit : undefined,
      },
    };
  });

  const list = (columns: readonly number[]): string =>
    `column${columns.length > 1 ? "s" : ""} ${columns
      .slice(0, 6)
      .map((k) => table.name(k))
      .join(", ")}${columns.length > 6 ? ` and ${columns.length - 6} more` : ""}`;
  const unused = all.filter((k) => k !== times && k !== concentrations && !viscosity.columns.includes(k));
  const rules = [
    `Time: ${list([times])}, ${time.why} (--time-column).`,
    `Viscosity: ${list(viscosity.columns)}, ${viscosity.why} (--column).`,
    ...(concentrations === undefined
      ? []
      : [`Concentration: ${list([concentrations])}${perCent > 1 ? ", in per cent" : ""}.`]),
    ...(unused.length > 0 ? [`Not used: ${list(unused)}.`] : []),
  ];
  return {
    curves,
    rules,
    doubts: [...table.doubts].map((doubt) => `${doubt} If they mark thousands, add --decimal comma.`),
  };
}
