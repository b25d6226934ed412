/** Fits the hardening law to measured viscosities, by least squares on their logarithm. */
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import type { Hardening } from "../../solver/problem.js";
import { cureFactor } from "../../solver/stages/harden.js";

export interface Reading {
  readonly time: number;
  readonly viscosity: number;
  readonly concentration: number;
}

/** In the units of the readings. */
export interface CureFit extends Hardening {
  /** ν_g. */
  readonly viscosity: number;
  /** When the viscosity has doubled. */
  readonly gelTime: number;
  /** Whether there were several concentrations, without which β is not known and is given as 0. */
  readonly hasBeta: boolean;
  /** ln(measured/fitted) for each reading, and its root mean square. */
  readonly residuals: readonly number[];
  readonly rms: number;
}

export const LEAST_READINGS = 5;

export function fittedViscosity(
  fit: Hardening & { viscosity: number },
  { time, concentration }: Omit<Reading, "viscosity">,
): number {
  return fit.viscosity * cureFactor(fit, time) * Math.exp(fit.beta * (1 - concentration));
}

export function fitCure(readings: readonly Reading[]): CureFit {
  const logs = readings.map(({ viscosity }) => Math.log(viscosity));
  const [least, most] = [Math.min, Math.max].map((pick) => logs.reduce((a, b) => pick(a, b)));
  const span = readings.reduce((latest, { time }) => Math.max(latest, Math.abs(time)), 0);
  const hasBeta = readings.some(({ concentration }) => concentration !== readings[0].concentration);
  // The unknowns are of order one: ln ν_g, the gel time over the span, α times the span, and β.
  const law = ([level, gel, rate, beta]: number[]): Hardening & { viscosity: number } => ({
    viscosity: Math.exp(level),
    a: Math.exp(-rate * gel),
    alpha: rate / span,
    beta: hasBeta ? beta : 0,
  });
  const model = (unknowns: number[]) => (k: number) => Math.log(fittedViscosity(law(unknowns), readings[k]));
  const attempts = [0.1, 0.4, 0.8].map((gel) => {
    const initialValues = [least, gel, Math.min(300, Math.max(1, (most - least) / (1 - gel))), ...(hasBeta ? [0] : [])];
    const bounds = {
      minValues: [least - 30, -1, 0, -30].slice(0, initialValues.length),
      maxValues: [most + 30, 2, 300, 30].slice(0, initialValues.length),
    };
    const settings = {
      damping: 0.1,
      gradientDifference: 1e-5,
      centralDifference: true,
      maxIterations: 300,
      errorTolerance: 1e-20,
      improvementThreshold: 0,
    };
    return levenbergMarquardt({ x: logs.map((_, k) => k), y: logs }, model, { initialValues, ...bounds, ...settings });
  });
  const [{ parameterValues }] = attempts.toSorted((a, b) => a.parameterError - b.parameterError);
  const residuals = logs.map((value, k) => value - model(parameterValues)(k));
  const rms = Math.sqrt(residuals.reduce((all, value) => all + value * value, 0) / residuals.length);
  return { ...law(parameterValues), gelTime: parameterValues[1] * span, hasBeta, residuals, rms };
}
