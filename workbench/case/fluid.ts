/** A case's fluid, solute and faces, in lattice units. */

import { InputError } from "../../solver/errors.js";
import { tensionPerParameter } from "../../solver/model.js";
import type { Hardening } from "../../solver/problem.js";
import { FACE_NAMES, type Face, type Field, type Problem } from "../../solver/problem.js";
import { coverage } from "./coverage.js";
import { type Context, regionOf } from "./geometry.js";
import type { Case, CaseFace } from "./schema.js";
import type { Converter } from "./units.js";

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
  { a, alpha, gelTime, beta = 0 }: NonNullable<Case["fluid"]["hardening"]>,
  convert: Converter,
): Hardening {
  if (alpha !== undefined && gelTime === undefined)
    return { a, beta, alpha: convert.notNegative(alpha, "rate", "fluid.hardening.alpha") };
  if (gelTime === undefined || alpha !== undefined)
    throw new InputError("fluid.hardening must have exactly one of alpha and gelTime.");
  if (!(a > 0 && a < 1)) throw new InputError(`fluid.hardening.a is ${a}; with gelTime it must lie between 0 and 1.`);
  return { a, beta, alpha: -Math.log(a) / convert.positive(gelTime, "time", "fluid.hardening.gelTime") };
}

export function fluidOf(
  source: Case,
  convert: Converter,
): Pick<Problem, "viscosity" | "effectiveViscosityRatio" | "surfaceTension" | "contactAngle" | "hardening"> {
  const { effectiveViscosity: effective, contactAngle, hardening } = source.fluid;
  const viscosity = viscosityOf(source.fluid, convert);
  return {
    viscosity,
    effectiveViscosityRatio:
      effective === undefined
        ? 1
        : convert.positive(effective, "kinematicViscosity", "fluid.effectiveViscosity") / viscosity,
    surfaceTension: tensionOf(source, viscosity, convert),
    contactAngle,
    hardening: hardening && hardeningOf(hardening, convert),
  };
}

function faceOf(face: CaseFace | undefined, key: string, source: Case, convert: Converter): Face {
  if (typeof face !== "object") return face ?? "periodic";
  const { pressure, velocity, concentration, layer } = face;
  if (concentration !== undefined && !source.solute)
    throw new InputError(`${key}.concentration needs a solute. Add "solute", or remove it.`);
  if (layer !== undefined && (pressure === undefined || !source.liquid))
    throw new InputError(`${key}.layer needs a pressure on that face, and "liquid": [] for a dry start.`);
  if (pressure !== undefined && !velocity)
    return { pressure: convert.scalar(pressure, "pressure", `${key}.pressure`), concentration };
  if (pressure === undefined && (velocity || concentration !== undefined)) {
    return { velocity: convert.vector(velocity ?? [0, 0, 0], "velocity", `${key}.velocity`), concentration };
  }
  throw new InputError(`${key} must have exactly one of pressure and velocity.`);
}

export function boundariesOf(source: Case, convert: Converter): Problem["boundaries"] {
  return Object.fromEntries(
    FACE_NAMES.map((name) => [name, faceOf(source.boundaries?.[name], `boundaries.${name}`, source, convert)]),
  );
}

/** The mass of the layer of glue under a press, where there is one. */
export function supplyOf({ boundaries, grid: { cells } }: Case, convert: Converter): number | undefined {
  const layers = FACE_NAMES.flatMap((name, index) => {
    const face = boundaries?.[name];
    if (typeof face !== "object" || face.layer === undefined) return [];
    return [
      (convert.positive(face.layer, "length", `boundaries.${name}.layer`) * cells[0] * cells[1] * cells[2]) /
        cells[index >> 1],
    ];
  });
  if (layers.length > 1)
    throw new InputError("boundaries: only one face may have a layer. For a bond line, model one half.");
  return layers[0];
}

/** A region that covers a part of a cell gives its concentration to that part of the cell's liquid. */
export function soluteOf({ solute }: Case, liquid: Field<number> | undefined, context: Context): Problem["solute"] {
  if (!solute) return undefined;
  const patches = (solute.initial ?? []).map(({ region, concentration }, k) => ({
    concentration,
    covers: region && coverage([regionOf(region, `solute.initial[${k}].region`, context)], context.cells),
  }));
  const initial: Field<number> = (centre) =>
    patches.reduce((sofar, { concentration, covers }) => {
      const share = covers ? Math.min(1, covers(centre) / (liquid?.(centre) || 1)) : 1;
      return share === 1 ? concentration : sofar + share * (concentration - sofar);
    }, 0);
  return { diffusivity: context.convert.notNegative(solute.diffusivity, "diffusivity", "solute.diffusivity"), initial };
}
