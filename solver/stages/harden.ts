/**
 * The viscosity of a hardening adhesive, cell by cell:
 *
 *     ν(C, t) = ν_g [1 + a exp(αt)] exp(β(1 − C))
 *
 * Neither factor can overflow: the first is capped, at a value at which nothing moves, and so is the second's exponent.
 */

import { type Expr, lift, parameter } from "../kernel/expression.js";
import { exp, log, log1p } from "../kernel/portable.js";
import type { Hardening } from "../problem.js";

const STIFFEST = 1e12;
const LARGEST_EXPONENT = 30;
const [HALVINGS, TERMS] = [8, 8];

/** From sums and products alone, since a library's exp would round differently on each back end. Good to 1e-12. */
export function exponential(exponent: Expr): Expr {
  const small = exponent
    .atMost(LARGEST_EXPONENT)
    .atLeast(-LARGEST_EXPONENT)
    .over(2 ** HALVINGS);
  let lessOne = lift(0);
  for (let n = TERMS; n > 0; n--) lessOne = lessOne.plus(1).times(small.over(n));
  let value = lessOne;
  // (1 + e)² − 1 keeps the digits of a small e; the last squarings are plain, which keeps those of a small result.
  for (let n = 0; n < HALVINGS / 2; n++) value = value.times(value.plus(2));
  value = value.plus(1);
  for (let n = 0; n < HALVINGS / 2; n++) value = value.times(value);
  return value;
}

/** ν/ν_g. Without a solute, C is 1. */
export function thickening(concentration?: Expr): Expr {
  const cure = parameter("cure");
  return concentration ? cure.times(exponential(parameter("beta").times(concentration.negated().plus(1)))) : cure;
}

/** 1 + a exp(αt). */
export function cureFactor({ a, alpha }: Pick<Hardening, "a" | "alpha">, time: number): number {
  return 1 + exp(log(a) + alpha * time);
}

/** The parameter `cure` at a step. It is the same in every cell. */
export function cureAt(hardening: Hardening, time: number): number {
  return Math.min(STIFFEST, cureFactor(hardening, time));
}

/** ∫ dt/(1 + a exp(αt)) from a time on. */
const exposureLeft = ({ a, alpha }: Hardening, time: number): number => log1p(exp(-log(a) - alpha * time)) / alpha;

/** Whether the law is as good as level over so long a time. The closed forms would then lose their digits. */
const isLevel = ({ a, alpha }: Hardening, span: number): boolean =>
  a === 0 || alpha === 0 || alpha * Math.abs(span) < 1e-4;

/** That integral over a stretch of time: as long as glue that does not harden would take to flow as far. */
export function exposure(hardening: Hardening | undefined, from: number, to: number): number {
  if (!hardening) return to - from;
  if (!isLevel(hardening, to - from)) return exposureLeft(hardening, from) - exposureLeft(hardening, to);
  return (to - from) / cureAt(hardening, hardening.a * hardening.alpha > 0 ? (from + to) / 2 : 0);
}

/** The time at which an exposure is reached, which may be negative. */
export function timeAfter(hardening: Hardening, from: number, given: number): number {
  const span = given * cureAt(hardening, from);
  if (isLevel(hardening, span)) return from + given * cureAt(hardening, from + span / 2);
  const left = hardening.alpha * (exposureLeft(hardening, from) - given);
  const growth = left > 1e-5 ? left + log1p(-exp(-left)) : log(Math.max(0, left)) + left / 2;
  return -(growth + log(hardening.a)) / hardening.alpha;
}

/** When `cureAt` reaches this value, if it ever does. */
export function timeOfCure({ a, alpha }: Hardening, cure: number): number {
  return a > 0 && alpha > 0 && cure < STIFFEST ? (log(cure - 1) - log(a)) / alpha : Number.POSITIVE_INFINITY;
}
