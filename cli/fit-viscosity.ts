import { basename } from "node:path";
import type { Command } from "commander";
import { curePage, FIT_COLUMNS, FIT_LEGEND, type FittedCurve, fitRow } from "../reports/cure-page.js";
import { textTable } from "../reports/format.js";
import { fitCure } from "../workbench/materials/cure-fit.js";
import { readCureCurves, type Selection } from "../workbench/materials/cure-table.js";
import { addCommand, answer, anyNumber, tell, writePage } from "./options.js";

const POOR_FIT = 0.25;

function warningsAbout(curves: readonly FittedCurve[]): string[] {
  const poor = curves.filter(({ fit }) => !(fit.rms <= POOR_FIT)).length;
  const flat = curves.filter(
    ({ fit, readings }) => readings.every(({ time }) => time < fit.gelTime) || fit.alpha === 0,
  ).length;
  return [
    poor > 0 &&
      `${poor} of ${curves.length} curves are off by more than ${POOR_FIT} (rms). The law neither dips nor levels off: fit the rise alone, with --from, --until or --below.`,
    flat > 0 &&
      `${flat} of ${curves.length} curves do not double, so their a and alpha are poorly known. Measure for longer.`,
  ].filter((warning) => typeof warning === "string");
}

export function addFitViscosity(program: Command): void {
  addCommand(program, "fit-viscosity <table>", {
    summary: "fit the hardening law to measured viscosities, and show the residuals",
    example: "fit-viscosity cure.csv --below 1e4 --out out/fit",
    flags: ["json"],
  })
    .option("--column <name>", "fit only this curve")
    .option("--from <time>", "leave out earlier readings", anyNumber)
    .option("--until <time>", "leave out later readings", anyNumber)
    .option("--below <viscosity>", "end each curve where it passes this", anyNumber)
    .option("--out <dir>", "also write a page with plots there")
    .action(async (path: string, flags: Selection & { json?: boolean; out?: string }) => {
      const curves = readCureCurves(path, flags).map((curve) => ({ ...curve, fit: fitCure(curve.readings) }));
      const warnings = warningsAbout(curves);
      await writePage(flags.out, (out) => curePage(curves, basename(path), warnings, out));
      const [{ readings, fit }] = curves;
      const residuals =
        curves.length > 1
          ? ""
          : `${textTable([["time", "viscosity", "residual"], ...readings.map(({ time, viscosity }, k) => [time, viscosity, fit.residuals[k].toFixed(4)])])}\n\n`;
      const result = {
        version: 1,
        curves: curves.map((curve) => ({
          name: curve.name,
          ...curve.fit,
          times: curve.readings.map(({ time }) => time),
        })),
        warnings,
      };
      answer(flags, result, `${residuals}${textTable([FIT_COLUMNS, ...curves.map(fitRow)])}\n${FIT_LEGEND}`);
      for (const warning of warnings) tell(`warning: ${warning}`);
    });
}
