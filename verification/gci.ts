/**
 * The grid convergence index by the procedure of Celik, Ghia, Roache, Freitas, Coleman & Raad,
 * J. Fluids Eng. 130, 078001 (2008). The error bar is wider than the index:
 * its order is at most the formal one, and its factor is 3 until a fourth grid confirms the order.
 */

export interface GridValue {
  /** The cell size. */
  readonly h: number;
  readonly value: number;
}

/** What is known of the method and the runs, beyond their values. */
export interface Circumstances {
  /** The order of the method on a smooth problem; 2 by default. */
  readonly formalOrder?: number;
  /** The error of a run that a finer grid does not reduce, in the values' units. It is added to the bar. */
  readonly noise?: number;
  /** Reasons for distrust that the values cannot show. They become warnings. */
  readonly doubts?: readonly string[];
}

type Behaviour = "converging" | "settled" | "oscillating" | "diverging" | "identical" | "too few";

export interface Convergence {
  readonly status: Behaviour;
  readonly explanation: string;
  /** Whether the error bar may be quoted. For values that oscillate they follow Celik, but are only indicative. */
  readonly reliable: boolean;
  /** Celik's figures, with the order as it is found; null where there is none. The errors and the index are fractions. */
  readonly order: number | null;
  readonly extrapolated: number | null;
  readonly gciFine: number | null;
  readonly extrapolatedError: number | null;
  /** The half-width of the error bar round the finest value, in that value's units; null unless they converge or have settled. */
  readonly errorBar: number | null;
  /** The order and the factor that the error bar is made with. */
  readonly barOrder: number | null;
  readonly safetyFactor: number | null;
  /** The part of the bar that a finer grid would not reduce. */
  readonly noise: number;
  /** The relative change between the two finest grids. */
  readonly approximateError: number | null;
  /** Finest first. */
  readonly grids: readonly GridValue[];
  /** Each set of three successive grids, finest first. */
  readonly triplets: readonly { readonly h: number; readonly status: Behaviour; readonly order: number | null }[];
  readonly warnings: readonly string[];
}

const [CELIK_FACTOR, CONFIRMED_FACTOR, CAUTIOUS_FACTOR] = [1.25, 1.5, 3];
const LOWEST_ORDER = 1e-3;

/**
 * Solves |ε₃₂/ε₂₁| = r₂₁ᵖ (r₃₂ᵖ − s)/(r₂₁ᵖ − s), which is Celik's equation 3 without its outer absolute value: with it,
 * values that diverge get a positive order too. The right side rises with p, so bisection cannot fail.
 */
function apparentOrder(r21: number, r32: number, ratio: number): number | undefined {
  const s = Math.sign(ratio);
  const excess = (p: number): number => (r32 ** p - s) / (1 - s * r21 ** -p) - Math.abs(ratio);
  let [low, high] = [LOWEST_ORDER, 200];
  if (!(excess(low) < 0)) return undefined;
  for (let halving = 0; halving < 60; halving++) {
    if (excess((low + high) / 2) < 0) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

function analyseThree([fine, medium, coarse]: readonly GridValue[]): { status: Behaviour; order?: number } {
  const [e21, e32] = [medium.value - fine.value, coarse.value - medium.value];
  const roundOff = 4 * Number.EPSILON * Math.max(...[fine, medium, coarse].map(({ value }) => Math.abs(value)));
  if (Math.abs(e21) <= roundOff || Math.abs(e32) <= roundOff) return { status: "identical" };
  const order = apparentOrder(medium.h / fine.h, coarse.h / medium.h, e32 / e21);
  if (e32 / e21 < 0) return { status: "oscillating", order };
  return { status: order === undefined ? "diverging" : "converging", order };
}

const EXPLANATIONS: Record<Behaviour, string> = {
  converging: "The three finest values converge monotonically.",
  settled: "The three finest values differ by little more than the error that each run has on any grid.",
  oscillating:
    "The three finest values oscillate: any order and index are only indicative, and there is no error bar. Add a finer grid.",
  diverging: "The values diverge: their differences do not shrink as the grid is refined, so there is no error bar.",
  identical:
    "Successive grids give identical values, so no order can be found. Give more digits, or use coarser grids.",
  "too few": "There are too few grids: an order and an error bar need three.",
};

/** Why the order that was found may be an accident. Three values always fit some order, so theirs must be an expected one. */
function doubtAbout(order: number, [, next]: Convergence["triplets"], formalOrder: number): string | false {
  const found = `An order of ${order.toFixed(2)}`;
  if (order < 0.5 || order > Math.max(6, 1.1 * formalOrder))
    return `${found} suggests that the grids are not in the asymptotic range.`;
  if (next)
    return (
      !(Math.abs((next.order ?? Number.NaN) / order - 1) < 0.25) &&
      "The coarser grids do not show the same order, so the asymptotic range is not confirmed."
    );
  const isExpected = (order > 0.75 * formalOrder && order < 1.1 * formalOrder) || Math.abs(order - 1) < 0.1;
  return !isExpected && `${found} is not the formal order, ${formalOrder}. Add a fourth grid, to see whether it holds.`;
}

/**
 * Noise hides the order of values that have all but converged. The grid's error is then taken at first order, from
 * whichever pair gives more. Nothing where they differ by more than noise explains.
 */
function errorUnderNoise([fine, medium, coarse]: readonly GridValue[], noise: number): number | undefined {
  if (!coarse || noise === 0) return undefined;
  const fromPair = (a: GridValue, b: GridValue): number => (Math.abs(a.value - b.value) * fine.h) / (b.h - a.h);
  const [near, far] = [fromPair(fine, medium), fromPair(medium, coarse)];
  return near <= noise && far <= 2 * noise ? Math.max(near, far) : undefined;
}

function cautions([fine, medium, coarse]: readonly GridValue[]): (string | false)[] {
  return [
    Math.min(medium.h / fine.h, coarse.h / medium.h) < 1.3 &&
      "A refinement ratio is below 1.3, where other errors easily mask the grid's.",
    fine.value === 0 && "The finest value is 0, so only the absolute error bar is defined.",
  ];
}

/** Takes any number of grids of different sizes, in any order, and judges by the three finest. */
export function gridConvergence(values: readonly GridValue[], circumstances: Circumstances = {}): Convergence {
  const { formalOrder = 2, noise = 0, doubts = [] } = circumstances;
  if (!(formalOrder > 0 && noise >= 0))
    throw new RangeError("the formal order must be above 0, and the noise 0 or more");
  if (
    !values.every(({ h, value }) => h > 0 && Number.isFinite(h + value)) ||
    new Set(values.map(({ h }) => h)).size < values.length
  ) {
    throw new RangeError("each grid needs its own positive h and a finite value");
  }
  const grids = values.toSorted((a, b) => a.h - b.h);
  const analyses = grids.slice(2).map((_, k) => analyseThree(grids.slice(k)));
  const triplets = analyses.map(({ status, order }, k) => ({
    h: grids[k].h,
    status,
    order: (status === "converging" && order) || null,
  }));
  const { status, order } = analyses[0] ?? { status: "too few" };
  const [fine, medium] = grids;
  const fraction = (part: number, whole: number): number | null => (whole === 0 ? null : Math.abs(part / whole));
  const none = { order: null, extrapolated: null, gciFine: null, extrapolatedError: null, errorBar: null };
  const approximateError = medium ? fraction(fine.value - medium.value, fine.value) : null;
  const common = {
    status,
    reliable: false,
    explanation: EXPLANATIONS[status],
    ...none,
    barOrder: null,
    safetyFactor: null,
    noise,
    approximateError,
    grids,
    triplets,
    warnings: doubts,
  };
  const hidden = errorUnderNoise(grids, noise);
  if (hidden !== undefined) {
    const errorBar = CAUTIOUS_FACTOR * hidden + noise;
    const bar = { errorBar, barOrder: 1, safetyFactor: CAUTIOUS_FACTOR, reliable: doubts.length === 0 };
    return { ...common, status: "settled", explanation: EXPLANATIONS.settled, ...bar };
  }
  if (order === undefined) return common;

  const stillToCome = (p: number): number => (fine.value - medium.value) / ((medium.h / fine.h) ** p - 1);
  const correction = stillToCome(order);
  const extrapolated = fine.value + correction;
  const gciFine = fraction(CELIK_FACTOR * correction, fine.value);
  const extrapolatedError = fraction(correction, extrapolated);
  const figures = { ...common, order, extrapolated, gciFine, extrapolatedError };
  if (status !== "converging") return figures;

  const warnings = [...doubts, doubtAbout(order, triplets, formalOrder), ...cautions(grids)].filter(
    (warning) => warning !== false,
  );
  const reliable = warnings.length === 0;
  const safetyFactor = reliable && grids.length > 3 ? CONFIRMED_FACTOR : CAUTIOUS_FACTOR;
  const barOrder = Math.min(order, formalOrder);
  const errorBar = safetyFactor * Math.abs(stillToCome(barOrder)) + noise;
  return { ...figures, errorBar, barOrder, safetyFactor, warnings, reliable };
}
