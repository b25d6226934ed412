/** What has crossed the openings: in all, and through each of them in the last two steps. */

import { bits, counter, type Expr, lift, type Scalar, type Store, type Work } from "../kernel/index.js";
import { declare, type Place, placeIn, table, tally, views } from "./arrays.js";
import { LAYER, TIME } from "./cell.js";
import type { Domain } from "./domain.js";
import { sumOf } from "./layers.js";
import { pressureOf, setsPressure } from "./openings.js";
import { PLANE, type Tracer, tallied } from "./tracer.js";

/** Sums over an opening's cells in one step: inflow; its size; that times the concentration; pressure; their number. */
const [NET, MOVED, CARRIED, PRESSURE, CELLS, WORK, SOLUTE] = [0, 1, 2, 3, 4, 5, 6];
const [READINGS, SUMS, OPENINGS] = [5, 7, counter("openings")];

const perOpening = (width: number): typeof tally => ({
  ...tally,
  length: ({ allLayers, openings }) => width * openings * allLayers,
});

export const LEDGER = declare({
  flowedIn: tally,
  flowedOut: tally,
  soluteInflow: tally,
  /** Σ p dV. */
  faceWork: tally,
  flowedThrough: perOpening(1),
  lastReadings: perOpening(2 * READINGS),
  /** Of the step at hand. Sums that are taken here first lose no digits to the running totals. */
  entries: table("f64", ({ layers, openings }) => SUMS * openings * layers),
});

/** The mean of the last two steps. */
export interface Passage {
  readonly name: string;
  /** The net mass that has come in so far, and the volume that now comes in for each unit of time. */
  readonly inflow: number;
  readonly flowRate: number;
  /** The gauge pressure, averaged over the wet area; and the concentration of what passes. */
  readonly pressure: number;
  readonly concentration: number;
}

const rowOf = (layer: Expr, opening: Scalar, width: number): Expr => layer.times(OPENINGS).plus(opening).times(width);
const entry = (opening: Scalar, n: number): Place => placeIn(LEDGER.entries, rowOf(LAYER, opening, SUMS).plus(n));

/** One cell's share of an opening. */
export function entered(opening: Expr, mass: Expr, pressure: Expr, concentration: Expr, when: Expr): Store[] {
  const size = mass.atLeast(mass.negated());
  const sums = [mass, size, size.times(concentration), pressure, lift(1), mass.times(pressure)];
  return sums.map((value, which) => entry(opening, which).add(value, when));
}

export const enteredSolute = (amount: Expr, when?: Expr): Store => entry(0, SOLUTE).add(amount, when);

/** Ends a step's entries. */
export function createClosing(tracer: Tracer): Work | undefined {
  if (tracer.domain.openings.length === 0) return undefined;
  const opening = counter("opening");
  const sums = Array.from({ length: SUMS }, (_, which) => entry(opening, which));
  const [net, moved] = [sums[NET].value, sums[MOVED].value];
  const last = rowOf(PLANE.times(2).plus(bits(TIME, 1)), opening, READINGS);
  return tracer.over({ name: "opening", from: lift(0), to: OPENINGS }, [
    ...sums.slice(0, READINGS).map(({ value }, which) => placeIn(LEDGER.lastReadings, last.plus(which)).set(value)),
    placeIn(LEDGER.flowedThrough, rowOf(PLANE, opening, 1)).add(net),
    tallied(LEDGER.flowedIn).add(moved.plus(net).over(2)),
    tallied(LEDGER.flowedOut).add(moved.minus(net).over(2)),
    tallied(LEDGER.faceWork).add(sums[WORK].value),
    tallied(LEDGER.soluteInflow).add(sums[SOLUTE].value),
    ...sums.map((sum) => sum.set(0)),
  ]);
}

export type Flowed = { readonly in: number; readonly out: number; readonly solute: number };

export function readLedger(domain: Domain, velocityUnit: number, step: number, time: number): [Flowed, Passage[]] {
  const [{ openings, parameters }, ledger] = [domain, views(domain, LEDGER)];
  const passages = openings.map((opening, k): Passage => {
    const reading = (which: number): number =>
      sumOf(ledger.lastReadings, READINGS * k + which, READINGS * openings.length);
    const pressure = setsPressure(opening) ? pressureOf(opening, time) : reading(PRESSURE) / (reading(CELLS) || 1);
    return {
      name: opening.name,
      inflow: sumOf(ledger.flowedThrough, k, openings.length),
      flowRate: (reading(NET) * velocityUnit) / (step > 1 ? 2 : 1),
      pressure: parameters.restPressure + pressure,
      concentration: reading(CARRIED) / (reading(MOVED) || 1),
    };
  });
  return [{ in: sumOf(ledger.flowedIn), out: sumOf(ledger.flowedOut), solute: sumOf(ledger.soluteInflow) }, passages];
}
