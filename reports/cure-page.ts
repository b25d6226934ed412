/** Fits of the hardening law, with their residuals. */

import type { Figure, Series } from "../verification/study.js";
import type { FluidBlock } from "../workbench/materials/cure-block.js";
import { type CureFit, fittedViscosity } from "../workbench/materials/cure-fit.js";
import type { Curve } from "../workbench/materials/cure-table.js";
import { formatNumber } from "./format.js";
import { markup, page, table } from "./html.js";
import { withUnit } from "./measures.js";
import { plotAll } from "./plot.js";

export type FittedCurve = Curve & { readonly fit: CureFit; readonly fluid: FluidBlock };

const MOST_DRAWN = 6;
export const FIT_COLUMNS = [
  "curve",
  "readings",
  "viscosity ν_g",
  "a",
  "alpha",
  "gelTime",
  "beta",
  "rms residual",
  "worst residual",
];

export function fitRow({ name, readings, fit, units }: FittedCurve): string[] {
  const worst = fit.residuals.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const after = ["", units.viscosity, "", units.time && `/${units.time}`, units.time];
  const numbers = [readings.length, fit.viscosity, fit.a, fit.alpha, fit.gelTime].map((value, k) =>
    `${formatNumber(value, 4)} ${after[k] ?? ""}`.trim(),
  );
  return [
    name,
    ...numbers,
    fit.hasBeta ? formatNumber(fit.beta, 4) : "not known",
    formatNumber(fit.rms, 2),
    formatNumber(worst, 2),
  ];
}

export const FIT_LEGEND = "The units are the table's own. A residual is ln(measured/fitted), so 0.1 is about 10 %.";

export async function curePage(
  curves: readonly FittedCurve[],
  subject: string,
  { warnings, rules, paste }: { warnings: readonly string[]; rules: readonly string[]; paste: string },
  out: string,
): Promise<string> {
  const drawn = curves.slice(0, MOST_DRAWN);
  const which = curves.length > MOST_DRAWN ? ` The first ${MOST_DRAWN} curves are drawn.` : "";
  const fits = drawn.flatMap(({ name, readings, fit }, colour): Series[] => [
    { label: name, colour, points: readings.map(({ time, viscosity }) => [time, viscosity]) },
    ...[...new Set(readings.map(({ concentration }) => concentration))].slice(0, 20).map(
      (c): Series => ({
        label: "",
        colour,
        style: "line",
        points: readings
          .filter(({ concentration }) => concentration === c)
          .map((reading) => [reading.time, fittedViscosity(fit, reading)]),
      }),
    ),
  ]);
  const residuals = drawn.map(({ name, readings, fit }) => ({
    label: name,
    points: readings.map(({ time }, k) => [time, fit.residuals[k]]),
  }));
  const [{ units }] = drawn;
  const x = { label: withUnit("time", units.time) };
  const isOneUnit = drawn.every((curve) => curve.units.viscosity === units.viscosity);
  const figures: Figure[] = [
    {
      name: "fit",
      caption: `Readings (points) and the fitted law (lines).${which}`,
      x,
      y: { label: withUnit("viscosity", isOneUnit ? units.viscosity : "each curve's own unit"), log: true },
      series: fits,
    },
    {
      name: "residuals",
      caption: "Residuals. A trend means that the law does not have the curve's shape.",
      x,
      y: { label: "ln(measured / fitted)" },
      series: residuals,
    },
  ];
  const notes = warnings.map((warning) => markup`<p class="bad">${warning}</p>`);
  return page(`The hardening law, fitted to ${subject}`, [
    notes,
    markup`<p>${rules.join(" ")}</p><pre>${paste}</pre>`,
    await plotAll(figures, out),
    table(FIT_COLUMNS, curves.map(fitRow), FIT_LEGEND),
  ]);
}
