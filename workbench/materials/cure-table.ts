/** Measured cure curves: a column of times, and either one column for each curve or columns viscosity and concentration. */
import { InputError } from "../../solver/errors.js";
import { readTable } from "../formats/table.js";
import { LEAST_READINGS, type Reading } from "./cure-fit.js";

export interface Curve {
  readonly name: string;
  readonly readings: readonly Reading[];
}

export interface Selection {
  readonly column?: string;
  /** Readings outside these times are left out, and so is all of a curve from where it first passes `below`. */
  readonly from?: number;
  readonly until?: number;
  readonly below?: number;
}

export function readCureCurves(
  path: string,
  {
    column,
    from = Number.NEGATIVE_INFINITY,
    until = Number.POSITIVE_INFINITY,
    below = Number.POSITIVE_INFINITY,
  }: Selection,
): Curve[] {
  const table = readTable(path);
  const named = table.headings.findIndex((heading) => /^(time|t)($|[^a-z])/i.test(heading));
  const [times, concentrations] = [Math.max(0, named), table.find("concentration", "C")];
  const all = Array.from({ length: table.width }, (_, k) => k).filter(
    (k) => k !== times && k !== concentrations && (table.headings.length === 0 || table.headings[k]),
  );
  const viscosities = table.find("viscosity");
  const columns = column !== undefined ? [table.column(column)] : viscosities === undefined ? all : [viscosities];
  if (columns.length === 0)
    throw new InputError(
      `${path}: there is no column of viscosities. Give the time first, then a column for each curve.`,
    );

  return columns.map((k) => {
    const name = table.headings[k] ?? `column ${k + 1}`;
    const readings = table.rows.flatMap((row): Reading[] => {
      const viscosity = table.optional(row, k);
      if (viscosity === undefined) return [];
      if (viscosity <= 0)
        table.fail(row, k, `the viscosity is ${viscosity}; it must be above 0. Leave the cell empty to pass over it`);
      return [
        {
          viscosity,
          time: table.number(row, times),
          concentration: concentrations === undefined ? 1 : table.number(row, concentrations),
        },
      ];
    });
    const hasPassed = ({ time, concentration }: Reading): boolean =>
      readings.some((other) => other.viscosity > below && other.time <= time && other.concentration === concentration);
    const kept = readings.filter(
      (reading) => reading.time >= from && reading.time <= until && !(Number.isFinite(below) && hasPassed(reading)),
    );
    const count = new Set(kept.map(({ time }) => time)).size;
    if (count >= LEAST_READINGS)
      return { name, readings: kept.sort((a, b) => a.concentration - b.concentration || a.time - b.time) };
    throw new InputError(
      `${path}: "${name}" has readings at ${count} times, and a fit needs ${LEAST_READINGS}. Add some, widen the window, or choose a --column.`,
    );
  });
}
