import { basename } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { curePage, FIT_COLUMNS, FIT_LEGEND, type FittedCurve, fitRow } from "../reports/cure-page.js";
import { textTable } from "../reports/format.js";
import { withUnit } from "../reports/measures.js";
import { inSI } from "../workbench/case/units.js";
import { blockText, fluidBlock } from "../workbench/materials/cure-block.js";
import { fitCure } from "../workbench/materials/cure-fit.js";
import { kindOfUnit, readCureTable, type Selection } from "../workbench/materials/cure-table.js";
import { addCommand, answer, anyNumber, tell, writePage } from "./options.js";

interface Flags extends Selection {
  readonly density?: string;
  readonly json?: boolean;
  readonly out?: string;
}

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

function unitFlag(kinds: readonly string[], example: string): (text: string) => string {
  return (text) => {
    if (kinds.includes(kindOfUnit(text) ?? "")) return text.trim();
    throw new InvalidArgumentError(`Give a unit such as ${example}.`);
  };
}

/** What to paste, and what it still lacks. */
function pasteText([{ name, fluid, units }, ...others]: readonly FittedCurve[]): string {
  const lacking = [
    !units.time && "--time-unit",
    !units.viscosity && "--viscosity-unit",
    !fluid.density && "--density",
  ].filter(Boolean);
  const which = others.length > 0 ? ` (this is "${name}"; choose another with --column)` : "";
  const rest =
    lacking.length > 0
      ? `\nThe table does not state all that a case needs. Complete the block by hand, or add ${lacking.join(", ")}.`
      : "";
  return `For a case in SI${which}:\n${blockText(fluid)}${rest}`;
}

async function fitViscosity(path: string, flags: Flags): Promise<void> {
  if (flags.density !== undefined) inSI(flags.density, "density", "--density");
  const { rules, doubts, ...table } = readCureTable(path, flags);
  const curves = table.curves.map((curve) => {
    const fit = fitCure(curve.readings);
    return { ...curve, fit, fluid: fluidBlock(fit, curve.units, flags.density) };
  });
  const warnings = [...doubts, ...warningsAbout(curves)];
  const paste = pasteText(curves);
  await writePage(flags.out, (out) => curePage(curves, basename(path), { warnings, rules, paste }, out));
  const [{ readings, fit, units }] = curves;
  const residuals = [
    [withUnit("time", units.time), withUnit("viscosity", units.viscosity), "residual"],
    ...readings.map(({ time, viscosity }, k) => [time, viscosity, fit.residuals[k].toFixed(4)]),
  ];
  const result = {
    version: 1,
    columns: rules,
    curves: curves.map(({ name, fit, readings, units, fluid }) => ({
      name,
      ...fit,
      times: readings.map(({ time }) => time),
      units,
      fluid,
    })),
    warnings,
  };
  const fits = `${textTable([FIT_COLUMNS, ...curves.map(fitRow)])}\n${FIT_LEGEND}`;
  answer(
    flags,
    result,
    [rules.join("\n"), ...(curves.length > 1 ? [] : [textTable(residuals)]), fits, paste].join("\n\n"),
  );
  for (const warning of warnings) tell(`warning: ${warning}`);
}

export function addFitViscosity(program: Command): void {
  addCommand(program, "fit-viscosity <table>", {
    summary: "fit the hardening law to measured viscosities, and print a fluid block to paste into a case",
    example: 'fit-viscosity cure.csv --below 1e4 --density "1200 kg/m^3" --out out/fit',
    flags: ["json"],
  })
    .option("--column <name>", "fit only this curve: its heading, or its number from 1")
    .option("--time-column <name>", "the column of times: its heading, or its number from 1")
    .option("--time-unit <unit>", "in place of the one that the table states", unitFlag(["time"], "s or min"))
    .option("--viscosity-unit <unit>", "likewise", unitFlag(["dynamic", "kinematic"], "mPa*s, cP or cSt"))
    .addOption(
      new Option("--decimal <mark>", "the decimal mark; the other then marks thousands").choices(["point", "comma"]),
    )
    .option("--density <density>", 'for the fluid block, such as "1200 kg/m^3"')
    .option("--from <time>", "leave out earlier readings", anyNumber)
    .option("--until <time>", "leave out later readings", anyNumber)
    .option("--below <viscosity>", "end each curve where it passes this", anyNumber)
    .option("--out <dir>", "also write a page with plots there")
    .action(fitViscosity);
}
