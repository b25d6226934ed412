/**
 * Collision with two relaxation rates and Guo's forcing T. For the even (+) and odd (−) part of each pair,
 *
 *     f*± = (1 − ω±) f± + ω± feq± + (1 − ω±/2) T±
 *
 * With ω⁺ = ω⁻ this is the paper's BGK. It needs 0 < ω < 2, and a velocity well below the sound speed.
 */

import { type Expr, type Store, sum } from "../../kernel/expression.js";
import { OPPOSITE, PAIRS } from "../../lattice.js";
import type { Coefficients } from "../../model.js";
import type { Declared } from "../../state/arrays.js";
import { equilibrium, forcing, parts } from "./equilibrium.js";
import { moments, pairDifference, pairSum, total } from "./moments.js";

const complement = (value: Expr): Expr => value.negated().plus(1);

export function collide(f: readonly Expr[], local: Coefficients): Expr[] {
  const flow = moments(f, local);
  const [evenRate, oddRate] = [local.evenRate, local.oddRate(flow.velocity)];
  const source = forcing(flow.force, local);
  const gained = [equilibrium(flow.excessDensity, flow.massFlux, local), evenRate, oddRate] as const;
  const forced = [source, complement(evenRate.over(2)), complement(oddRate.over(2))] as const;
  const gain = parts([gained, forced], flow.velocity, local.isCorrected);

  const after: Expr[] = [];
  const evenParts = PAIRS.map((i) => {
    const even = pairSum(f, i).times(complement(evenRate).over(2)).plus(gain.even(i));
    const odd = pairDifference(f, i).times(complement(oddRate).over(2)).plus(gain.odd(i));
    after[i] = even.plus(odd);
    after[OPPOSITE[i]] = even.minus(odd);
    return even;
  });
  // The rest population takes what is left, so that no rounding of the weights can leak mass.
  after[0] = total(f).plus(source.mass).minus(sum(evenParts).times(2));
  return after;
}

/** Each population goes to the slot that its opposite came from. That is the whole of streaming: see stream/. */
export function storeReversed({ name: array }: Declared, after: readonly Expr[]): Store[] {
  const order = [...PAIRS.flatMap((i) => [i, OPPOSITE[i]]), 0];
  return order.map((i) => ({ array, direction: OPPOSITE[i], value: after[i] }));
}
