/**
 * The grid convergence index by the procedure of Celik, Ghia, Roache, Freitas, Coleman & Raad,
 * J. Fluids Eng. 130, 078001 (2008). Only monotonic convergence is given an error bar.
 */

export interface GridValue {
  /** The cell size. */
  readonly h: number;
  readonly value: number;
}

export type Behaviour = "converging" | "oscillating" | "diverging" | "identical" | "too few";

export interface Convergence {
  readonly status: Behaviour;
  readonly explanation: string;
  /** Whether the figures below may be quoted. For values that oscillate they follow Celik, but are only indicative. */
  readonly reliable: boolean;
  /** Null where there is no order. The errors and the index are fractions. */
  readonly order: number | null;
  readonly extrapolated: number | null;
  readonly gciFine: number | null;
  readonly extrapolatedError: number | null;
  /** The half-width of the error bar round the finest value, in that value's units; null unless the values converge. */
  readonly errorBar: number | null;
  /** The relative change between the two finest grids. */
  readonly approximateError: number | null;
  /** Finest first. */
  readonly grids: readonly GridValue[];
  /** Each set of three successive grids, finest first. */
  readonly triplets: readonly { readonly h: number; readonly status: Behaviour; readonly order: number | null }[];
  readonly warnings: readonly string[];
}

const SAFETY_FACTOR = 1.25;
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
  oscillating:
    "The three finest values oscillate: any order and index are only indicative, and there is no error bar. Add a finer grid.",
  diverging: "The values diverge: their differences do not shrink as the grid is refined, so there is no error bar.",
  identical:
    "Successive grids give identical values, so no order can be found. Give more digits, or use coarser grids.",
  "too few": "There are too few grids: an order and an error bar need three.",
};

function cautions(grids: readonly GridValue[], triplets: Convergence["triplets"]): string[] {
  const [{ order }, next] = triplets;
  if (order === null) return [];
  const tooClose = Math.min(grids[1].h / grids[0].h, grids[2].h / grids[1].h) < 1.3;
  const drifts = next && !(Math.abs((next.order ?? Number.NaN) / order - 1) < 0.25);
  return [
    tooClose && "A refinement ratio is below 1.3, where other errors easily mask the grid's.",
    (order < 0.5 || order > 6) &&
      `An order of ${order.toFixed(2)} suggests that the grids are not in the asymptotic range.`,
    drifts && "The coarser grids do not show the same order, so the asymptotic range is not confirmed.",
    grids[0].value === 0 && "The finest value is 0, so only the absolute error bar is defined.",
  ].filter((warning) => typeof warning === "string");
}

/** Takes any number of grids of different sizes, in any order, and judges by the three finest. */
export function gridConvergence(values: readonly GridValue[]): Convergence {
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
    approximateError,
    grids,
    triplets,
    warnings: [],
  };
  if (order === undefined) return common;

  const correction = (fine.value - medium.value) / ((medium.h / fine.h) ** order - 1);
  const [extrapolated, errorBar] = [fine.value + correction, SAFETY_FACTOR * Math.abs(correction)];
  const gciFine = fraction(errorBar, fine.value);
  const extrapolatedError = fraction(correction, extrapolated);
  const figures = { ...common, order, extrapolated, gciFine, extrapolatedError };
  if (status !== "converging") return figures;
  const warnings = cautions(grids, triplets);
  return { ...figures, errorBar, warnings, reliable: warnings.length === 0 };
}
