/**
 * A cell that has filled or emptied holds a little too much or too little. That goes along its links to interface cells,
 * in equal parts, but to a front cell in proportion to 1/(1 + c·K⁻¹c); where it has none, to all interface cells; and where no interface is left, to all the liquid.
 * Nothing is dropped, and nothing is rescaled.
 */

import type { Reals } from "../../kernel/arena.js";
import { Q, VELOCITIES } from "../../lattice.js";
import { COEFFICIENTS, RESISTANCE } from "../../model.js";
import { declare, field, tally, view, viewIfAny } from "../../state/arrays.js";
import { CORE } from "../../state/domain.js";
import { Tally } from "../../state/layers.js";
import {
  DARCY,
  EMPTIES,
  FILLS,
  GAS,
  INTERFACE,
  LIQUID,
  STAYS,
  SURFACE,
  type Surface,
  WAKES,
} from "../../state/surface.js";
import { cellOf, directionAlong } from "../stream/index.js";

export const REDISTRIBUTION = declare({
  share: field("f64"),
  strayMass: tally,
  /** Counts of the interface cells, and of the cell updates so far. */
  receivers: tally,
  updates: tally,
});

/** Something that interface cells hold and must hand on: the liquid, or the solute in it. */
export interface Stock {
  readonly held: Float64Array;
  /** What a cell keeps when it turns liquid. */
  kept(cell: number): number;
  /** What a converted cell gives along each link to the interface. */
  readonly share: Float64Array;
  readonly stray: Tally;
  /** The populations that hold it in liquid cells. */
  readonly populations: Reals;
}

export function liquidStock(surface: Surface): Stock {
  const { domain, mass } = surface;
  const stray = new Tally(domain, REDISTRIBUTION.strayMass);
  return {
    held: mass,
    kept: (cell) => surface.capacity(cell),
    share: view(domain, REDISTRIBUTION.share),
    stray,
    populations: view(domain, CORE.f),
  };
}

interface Redistribution {
  /** Gives cells their new kinds, and works out what each converted cell hands on. */
  apportion(layer: number): void;
  settle(first: number, last: number): void;
}

export function createRedistribution(surface: Surface, stocks: readonly Stock[]): Redistribution {
  const { domain, links, kind, fate, boundary, converting, recruits, wet, around } = surface;
  const [receivers, updates] = [new Tally(domain, REDISTRIBUTION.receivers), new Tally(domain, REDISTRIBUTION.updates)];

  const changed = new Tally(domain, SURFACE.changed);

  /** Holds whether or not the cell's own layer has yet been given its new kinds. */
  const willBeInterface = (cell: number): boolean =>
    fate[cell] === STAYS ? kind[cell] === INTERFACE : fate[cell] > EMPTIES;

  const resistances = RESISTANCE.map((row) =>
    row.map((name) => viewIfAny(domain, COEFFICIENTS[name]) ?? domain.parameters[name]),
  );
  function weightOf(link: number): number {
    const [cell, c] = [cellOf(link), VELOCITIES[directionAlong(link)]];
    let resistance = 1;
    for (let n = 0; surface.traits[cell] & DARCY && n < 9; n++) {
      const [a, b] = [n % 3, Math.floor(n / 3)];
      const r = resistances[a][b];
      resistance += c[a] * c[b] * (typeof r === "number" ? r : r[cell]);
    }
    return 1 / resistance;
  }

  function convert(layer: number, cell: number): void {
    let outlets = 0;
    for (let i = 1; i < Q; i++)
      if (links[cell * Q + i] >= 0 && willBeInterface(cellOf(links[cell * Q + i])))
        outlets += weightOf(links[cell * Q + i]);
    for (const { held, kept, share, stray } of stocks) {
      const excess = held[cell] - (fate[cell] === FILLS ? kept(cell) : 0);
      if (outlets > 0) share[cell] = excess / outlets;
      else stray.add(layer, excess);
    }
    kind[cell] = fate[cell] === FILLS ? LIQUID : GAS;
    if (kind[cell] === GAS) wet.add(layer, -1);
    surface.paint(cell);
  }

  /** The list stays in order, so that no sum over it depends on how the run got here. */
  function relist(layer: number): void {
    const { cells, start, end } = boundary;
    const before = end[layer];
    boundary.clear(layer);
    for (let k = start[layer]; k < before; k++) if (kind[cells[k]] === INTERFACE) boundary.add(layer, cells[k]);
    for (let k = recruits.start[layer]; k < recruits.end[layer]; k++) {
      const cell = recruits.cells[k];
      kind[cell] = INTERFACE;
      if (fate[cell] === WAKES) wet.add(layer, 1);
      let place = end[layer]++;
      for (; place > start[layer] && cells[place - 1] > cell; place--) cells[place] = cells[place - 1];
      cells[place] = cell;
    }
  }

  function receiveFrom(donor: number, layer: number): void {
    for (let i = 1; i < Q; i++) {
      const cell = cellOf(links[donor * Q + i]);
      if (!boundary.holds(layer, cell) || kind[cell] !== INTERFACE) continue;
      for (const { held, share } of stocks) held[cell] += share[donor] * weightOf(links[donor * Q + i]);
    }
  }

  function spreadStrays({ held, stray, populations }: Stock, first: number, last: number): void {
    const amount = stray.total();
    if (amount === 0) return;
    const each = amount / (receivers.total() || wet.total());
    const [target, wanted] = receivers.total() > 0 ? [held, INTERFACE] : [populations, LIQUID];
    for (let layer = first; layer < last; layer++) {
      if (wanted === INTERFACE)
        for (let k = boundary.start[layer]; k < boundary.end[layer]; k++) target[boundary.cells[k]] += each;
      else for (let cell = boundary.start[layer]; cell < boundary.start[layer + 1]; cell++) target[cell] += each;
    }
  }

  return {
    apportion(layer) {
      updates.add(layer, wet.get(layer));
      for (const { stray } of stocks) stray.set(layer, 0);
      for (let k = converting.start[layer]; k < converting.end[layer]; k++) convert(layer, converting.cells[k]);
      changed.set(layer, converting.size(layer) + recruits.size(layer));
      if (changed.get(layer) > 0) relist(layer);
      receivers.set(layer, boundary.size(layer));
    },

    settle(first, last) {
      for (const stock of stocks) spreadStrays(stock, first, last);
      for (let layer = first; layer < last; layer++) {
        for (const near of around[layer]) {
          for (let k = converting.start[near]; k < converting.end[near]; k++) receiveFrom(converting.cells[k], layer);
        }
        for (let k = converting.start[layer]; k < converting.end[layer]; k++) fate[converting.cells[k]] = STAYS;
        for (let k = recruits.start[layer]; k < recruits.end[layer]; k++) fate[recruits.cells[k]] = STAYS;
        for (let k = boundary.start[layer]; k < boundary.end[layer]; k++) surface.paint(boundary.cells[k]);
      }
    },
  };
}
