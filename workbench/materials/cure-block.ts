/** A fit as the `fluid` of a case. Every quantity carries its unit, so that none can be taken for SI by mistake. */
import type { CureFit } from "./cure-fit.js";
import { type Curve, kindOfUnit } from "./cure-table.js";

export interface FluidBlock {
  readonly dynamicViscosity?: string;
  readonly kinematicViscosity?: string;
  readonly density?: string;
  readonly hardening: {
    readonly a: number;
    readonly gelTime?: string;
    readonly alpha?: string;
    readonly beta?: number;
  };
}

const rounded = (value: number): number => Number(value.toPrecision(6));

/** A unit that is not known is written as a word that no case accepts. */
export function fluidBlock(fit: CureFit, units: Curve["units"], density?: string): FluidBlock {
  const { time = "TIMEUNIT", viscosity = "VISCOSITYUNIT" } = units;
  const a = rounded(fit.a);
  const pace = a < 1 ? { gelTime: `${rounded(fit.gelTime)} ${time}` } : { alpha: `${rounded(fit.alpha)} /${time}` };
  return {
    [kindOfUnit(viscosity) === "kinematic" ? "kinematicViscosity" : "dynamicViscosity"]:
      `${rounded(fit.viscosity)} ${viscosity}`,
    density,
    hardening: { a, ...pace, beta: fit.hasBeta ? rounded(fit.beta) : undefined },
  };
}

export function blockText(block: FluidBlock): string {
  const text = (value: unknown): string =>
    typeof value === "object" ? `{ ${pairs(value ?? {}).join(", ")} }` : JSON.stringify(value);
  const pairs = (object: object): string[] =>
    Object.entries(object).flatMap(([key, value]) => (value === undefined ? [] : [`"${key}": ${text(value)}`]));
  return `"fluid": {\n  ${pairs(block).join(",\n  ")}\n}`;
}
