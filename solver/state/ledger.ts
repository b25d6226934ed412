/** What has crossed the openings: in all, and through each of them in the last two steps. */
import { declare, tally, view } from "./arrays.js";
import type { Domain } from "./domain.js";
import { Tally } from "./layers.js";
import { pressureOf, setsPressure } from "./openings.js";

/** Sums over an opening's cells in one step: inflow; its size; that times the concentration; pressure; their number. */
const READINGS = 5;
const [NET, MOVED, CARRIED, PRESSURE, CELLS] = [0, 1, 2, 3, 4];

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

/** A stage enters each cell's share of each opening, and then closes the layer. */
export class Ledger {
  private readonly totals: Tally[];
  private readonly through: Float64Array;
  private readonly last: Float64Array;
  /** Of the layer at hand. Sums that are taken here first lose no digits to the running totals. */
  private readonly readings: Float64Array;
  private entered = 0;
  private left = 0;
  private solute = 0;
  private work = 0;

  constructor(private readonly domain: Domain) {
    this.totals = [LEDGER.flowedIn, LEDGER.flowedOut, LEDGER.soluteInflow, LEDGER.faceWork].map(
      (total) => new Tally(domain, total),
    );
    [this.through, this.last] = [view(domain, LEDGER.flowedThrough), view(domain, LEDGER.lastReadings)];
    this.readings = new Float64Array(READINGS * domain.openings.length);
  }

  enter(opening: number, mass: number, pressure: number, concentration: number): void {
    const at = READINGS * opening;
    if (mass > 0) this.entered += mass;
    else this.left -= mass;
    this.work += mass * pressure;
    this.readings[at + NET] += mass;
    this.readings[at + MOVED] += Math.abs(mass);
    this.readings[at + CARRIED] += Math.abs(mass) * concentration;
    this.readings[at + PRESSURE] += pressure;
    this.readings[at + CELLS]++;
  }

  enterSolute(amount: number): void {
    this.solute += amount;
  }

  /** For mass that is no flow through any one opening. */
  correct(layer: number, mass: number): void {
    this.totals[mass > 0 ? 0 : 1].add(layer, Math.abs(mass));
  }

  /** Before a step's first entry. */
  open(layer: number, time: number): void {
    this.last.fill(0, this.placeOf(layer, time), this.placeOf(layer, time) + this.readings.length);
  }

  close(layer: number, time: number): void {
    const { readings, totals, domain } = this;
    const count = domain.openings.length;
    for (let k = 0; k < count; k++)
      this.through[(layer + domain.layerOffset) * count + k] += readings[READINGS * k + NET];
    for (let k = 0, at = this.placeOf(layer, time); k < readings.length; k++) {
      this.last[at + k] += readings[k];
      readings[k] = 0;
    }
    totals[0].add(layer, this.entered);
    totals[1].add(layer, this.left);
    totals[2].add(layer, this.solute);
    totals[3].add(layer, this.work);
    this.entered = this.left = this.solute = this.work = 0;
  }

  get flowed(): { in: number; out: number; solute: number } {
    const [entered, left, solute] = this.totals.map((total) => total.total());
    return { in: entered, out: left, solute };
  }

  passages(velocityUnit: number, step: number, time: number): Passage[] {
    const { openings, parameters } = this.domain;
    const sum = (values: Float64Array, first: number, stride: number): number => {
      let total = 0;
      for (let at = first; at < values.length; at += stride) total += values[at];
      return total;
    };
    return openings.map((opening, k) => {
      const reading = (which: number): number => sum(this.last, READINGS * k + which, this.readings.length);
      const pressure = setsPressure(opening) ? pressureOf(opening, time) : reading(PRESSURE) / (reading(CELLS) || 1);
      return {
        name: opening.name,
        inflow: sum(this.through, k, openings.length),
        flowRate: (reading(NET) * velocityUnit) / (step > 1 ? 2 : 1),
        pressure: parameters.restPressure + pressure,
        concentration: reading(CARRIED) / (reading(MOVED) || 1),
      };
    });
  }

  private placeOf(layer: number, time: number): number {
    return (2 * (layer + this.domain.layerOffset) + (time & 1)) * this.readings.length;
  }
}
