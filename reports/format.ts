/** Numbers and tables as text. */
import type { Difference, Gate } from "../verification/results.js";

export function formatNumber(value: number, digits = 5): string {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) < 1e9)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6
    ? String(rounded)
    : rounded.toExponential().replace("+", "");
}

export function formatCell(value: string | number | null, digits?: number): string {
  return typeof value === "number" ? formatNumber(value, digits) : (value ?? "–");
}

export function formatPercent(fraction: number, digits = 3): string {
  return `${formatNumber(100 * fraction, digits)} %`;
}

/** A share of a tolerance, in whole per cent. */
export function formatShare(share: number | undefined): string {
  return share === undefined || Number.isNaN(share) ? "–" : formatPercent(Math.round(100 * share) / 100);
}

export function formatDuration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export const GATE_COLUMNS = ["gate", "kind", "expected", "computed", "error", "tolerance", "verdict"];

export function gateRow({ name, kind, evidence, expected, computed, error, tolerance, passed }: Gate): string[] {
  const sign = { "at most": "≤ ", "at least": "≥ ", relative: "", absolute: "" }[kind];
  const allowed = formatCell(tolerance, 3) + (kind === "relative" ? " rel." : "");
  const digits = sign ? 4 : 7;
  return [
    name,
    evidence ?? "–",
    sign + formatCell(expected, digits),
    formatCell(computed, digits),
    formatCell(error, 2),
    allowed,
    passed ? "pass" : "FAIL",
  ];
}

export const orphanLine = (name: string): string => `golden/${name} belongs to no study or case. Remove it`;

export const DIFFERENCE_COLUMNS = ["golden file", "quantity", "place", "old", "new", "tolerance"];

export function differenceRow({ file, quantity, place, old, new: now, tolerance }: Difference): string[] {
  return [file, quantity, place, formatCell(old, 9), formatCell(now, 9), formatCell(tolerance, 2)];
}

/** Columns padded for a terminal. */
export function textTable(rows: readonly (readonly (string | number | null)[])[], indent = ""): string {
  const cells = rows.map((row) => row.map((cell) => formatCell(cell)));
  const widths = cells[0]?.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  return cells
    .map(
      (row) =>
        indent +
        row
          .map((cell, column) => cell.padEnd(widths[column]))
          .join("  ")
          .trimEnd(),
    )
    .join("\n");
}
