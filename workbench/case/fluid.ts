/** A case's fluid and solute, in lattice units. */

import { InputError } from "../../solver/errors.js";
import { log } from "../../solver/kernel/portable.js";
import { tensionPerParameter } from "../../solver/model.js";
import type { Field, Hardening, Problem } from "../../solver/problem.js";
import { coverage } from "./coverage.js";
import { type Context, regionOf } from "./geometry.js";
import { regionIndex } from "./region-index.js";
import type { Case } from "./schema.js";
import { type Converter, degreesOf } from "./units.js";

/** So small that the viscosity hardly rises until shortly before the gel time. */
const PAPERS_A = 2.05e-9;

function viscosityOf(
  { kinematicViscosity: kinematic, dynamicViscosity: dynamic }: Case["fluid"],
  convert: Converter,
): number {
  if (kinematic !== undefined && dynamic === undefined)
    return convert.positive(kinematic, "kinematicViscosity", "fluid.kinematicViscosity");
  if (dynamic !== undefined && kinematic === undefined)
    return convert.positive(dynamic, "dynamicViscosity", "fluid.dynamicViscosity");
  throw new InputError("fluid must have exactly one of kinematicViscosity and dynamicViscosity.");
}

function tensionOf({ fluid, model }: Case, viscosity: number, convert: Converter): number {
  const { surfaceTension, tensionParameter } = fluid;
  if (tensionParameter === undefined)
    return convert.notNegative(surfaceTension ?? 0, "surfaceTension", "fluid.surfaceTension");
  if (model === "paper" && convert.units === "lattice" && surfaceTension === undefined)
    return tensionParameter * tensionPerParameter(viscosity) * convert.scales.length;
  throw new InputError(
    "fluid.tensionParameter stands in for surfaceTension in the paper model in lattice units. Here, give surfaceTension alone.",
  );
}

function hardeningOf(
  { a: given, alpha, gelTime, beta = 0 }: NonNullable<Case["fluid"]["hardening"]>,
  convert: Converter,
): Hardening {
  const a = given ?? PAPERS_A;
  if (given === undefined && gelTime === undefined)
    throw new InputError("fluid.hardening.a is missing. Give it with alpha, or give gelTime alone.");
  if (alpha !== undefined && gelTime === undefined)
    return { a, beta, alpha: convert.notNegative(alpha, "rate", "fluid.hardening.alpha") };
  if (gelTime === undefined || alpha !== undefined)
    throw new InputError("fluid.hardening must have exactly one of alpha and gelTime.");
  if (!(a > 0 && a < 1)) throw new InputError(`fluid.hardening.a is ${a}; with gelTime it must lie between 0 and 1.`);
  return { a, beta, alpha: -log(a) / convert.positive(gelTime, "time", "fluid.hardening.gelTime") };
}

export function fluidOf(
  source: Case,
  convert: Converter,
): Pick<Problem, "viscosity" | "effectiveViscosityRatio" | "surfaceTension" | "contactAngle" | "hardening"> {
  const { effectiveViscosity: effective, contactAngle, hardening } = source.fluid;
  const viscosity = viscosityOf(source.fluid, convert);
  const degrees = contactAngle === undefined ? undefined : degreesOf(contactAngle, "fluid.contactAngle");
  if (degrees !== undefined && !(degrees >= 1 && degrees <= 179))
    throw new InputError(`fluid.contactAngle is ${JSON.stringify(contactAngle)}; it must be from 1 to 179 degrees.`);
  return {
    viscosity,
    effectiveViscosityRatio:
      effective === undefined
        ? 1
        : convert.positive(effective, "kinematicViscosity", "fluid.effectiveViscosity") / viscosity,
    surfaceTension: tensionOf(source, viscosity, convert),
    contactAngle: degrees,
    hardening: hardening && hardeningOf(hardening, convert),
  };
}

/** A region that covers a part of a cell gives its concentration to that part of the cell's liquid. */
export function soluteOf({ solute }: Case, liquid: Field<number> | undefined, context: Context): Problem["solute"] {
  if (!solute) return undefined;
  const given = solute.initial ?? [];
  const regions = given.map(({ region }, k) => region && regionOf(region, `solute.initial[${k}].region`, context));
  const [near, covers] = [
    regionIndex(regions, context.cells),
    regions.map((region) => region && coverage([region], context.cells)),
  ];
  const initial: Field<number> = (centre) =>
    near(centre).reduce((sofar, k) => {
      const share = Math.min(1, (covers[k]?.(centre) ?? 1) / (liquid?.(centre) || 1));
      return share === 1 ? given[k].concentration : sofar + share * (given[k].concentration - sofar);
    }, 0);
  return { diffusivity: context.convert.notNegative(solute.diffusivity, "diffusivity", "solute.diffusivity"), initial };
}
