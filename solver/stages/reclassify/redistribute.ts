/**
 * A cell that has filled or emptied holds a little too much or too little. That goes along its links to interface cells,
 * in equal parts, but to a front cell in proportion to 1/(1 + c·K⁻¹c); where it has none, to all interface cells; and where no interface is left, to all the liquid.
 * Nothing is dropped, and nothing is rescaled.
 */

import { all, type Expr, inTurn, lift, not, overLinks, type Store, type Work } from "../../kernel/index.js";
import { resistanceOf } from "../../model.js";
import { type Declared, declare, field, tally, views } from "../../state/arrays.js";
import { type Cell, CORE, cellAt, type Domain, listOf, sumOf } from "../../state/index.js";
import { EMPTIES, FILLS, GAS, INTERFACE, LIQUID, STAYS, SURFACE, VENTED, WAKES } from "../../state/surface.js";
import { cellsOf, reachedFrom, SOURCE, type Tracer, tallied, VIA } from "../../state/tracer.js";
import { SOLUTE } from "../solute/index.js";
import { SOLUTE_SURFACE, solventOf } from "../solute/surface.js";
import { velocityAlong } from "../stream/index.js";

export const REDISTRIBUTION = declare({
  share: field("f64"),
  strayMass: tally,
  /** Counts of the interface cells, and of the cell updates so far. */
  receivers: tally,
  updates: tally,
});

/** What interface cells hold and must hand on; what a converted cell gives along each link; and what no link takes. */
interface Stock extends Record<"held" | "share" | "stray", Declared<"f64">> {
  /** What a cell keeps when it turns liquid, and the populations that then hold it. */
  readonly kept: Expr;
  readonly populations: Declared<"real">;
}

/** The liquid, and the solute in it. */
function stocksOf(here: Cell): Stock[] {
  const { solute: held, soluteShare: share, straySolute: stray, surfaceConcentration } = SOLUTE_SURFACE;
  const liquid = { held: SURFACE.mass, share: REDISTRIBUTION.share, stray: REDISTRIBUTION.strayMass };
  const kept = here.get(surfaceConcentration).times(solventOf(here));
  const solute = here.physics.solute ? [{ held, share, stray, kept, populations: SOLUTE.h }] : [];
  return [{ ...liquid, kept: here.capacity, populations: CORE.f }, ...solute];
}

function weightOf(receiver: Cell, link: Expr): Expr {
  const [c, resistance] = [velocityAlong(link), resistanceOf(receiver.physics, receiver.number)];
  return receiver.isDarcy.choose(lift(1).over(c.dot(resistance.on(c)).plus(1)), 1);
}

function converted(here: Cell, stocks: readonly Stock[]): Store[] {
  const [{ to, code }, fills] = [here.link(), here.get(SURFACE.fate).equals(FILLS)];
  // This holds whether or not that cell's layer has yet been given its new kinds.
  const willBeInterface = to
    .get(SURFACE.fate)
    .equals(STAYS)
    .choose(to.isInterface, to.get(SURFACE.fate).above(EMPTIES));
  const outlets = overLinks(willBeInterface.choose(weightOf(to, code)));
  return [
    ...stocks.flatMap(({ held, kept, share, stray }) => {
      const excess = here.get(held).minus(fills.choose(kept));
      return [here.at(share).set(excess.dividedBy(outlets), outlets), tallied(stray).add(excess, not(outlets))];
    }),
    here.at(SURFACE.kind).set(fills.choose(LIQUID, GAS)),
    here.at(SURFACE.colour).set(fills),
    tallied(SURFACE.wet).add(-1, not(fills)),
  ];
}

/** The list stays in order, so that no sum over it depends on how the run got here. */
function createRelisting(domain: Domain): Work {
  const { cells, start, end } = listOf(domain, SURFACE.boundary);
  const [converting, recruits] = [listOf(domain, SURFACE.converting), listOf(domain, SURFACE.recruits)];
  const { kind, fate, wet, changed, receivers } = views(domain, { ...SURFACE, ...REDISTRIBUTION });
  return (first, last) => {
    for (let layer = first, plane = first + domain.layerOffset; layer < last; layer++, plane++) {
      const before = end[layer];
      changed[plane] = converting.end[layer] + recruits.end[layer] - 2 * start[layer];
      if (converting.end[layer] > start[layer]) end[layer] = start[layer];
      for (let k = end[layer]; k < before; k++) if (kind[cells[k]] === INTERFACE) cells[end[layer]++] = cells[k];
      for (let k = start[layer]; k < recruits.end[layer]; k++) {
        const cell = recruits.cells[k];
        kind[cell] = INTERFACE;
        if (fate[cell] === WAKES) wet[plane]++;
        let place = end[layer]++;
        for (; place > start[layer] && cells[place - 1] > cell; place--) cells[place] = cells[place - 1];
        cells[place] = cell;
      }
      receivers[plane] = end[layer] - start[layer];
    }
  };
}

function createSpreading(domain: Domain, { kept: _, ...stock }: Stock): Work {
  const { held, stray, populations, receivers, wet } = views(domain, { ...SURFACE, ...REDISTRIBUTION, ...stock });
  const { cells, start, end } = listOf(domain, SURFACE.boundary);
  return (first, last) => {
    const amount = sumOf(stray);
    if (amount === 0) return;
    const [count, each] = [sumOf(receivers), amount / (sumOf(receivers) || sumOf(wet))];
    for (let layer = first; layer < last; layer++)
      for (let k = start[layer]; k < end[layer]; k++) held[cells[k]] += each;
    for (let cell = start[first]; count === 0 && cell < start[last]; cell++) populations[cell] += each;
  };
}

/** Brings the colour and the menisci up to date. At a vent they flatten as the cell fills, so that suction pumps nothing out. */
function painted(here: Cell): Store[] {
  const [drawn, room] = [here.suction.times(-3), here.get(SURFACE.mass).minus(here.capacityAt(0))];
  const meniscus = all(here.has(VENTED), drawn.below(0)).choose(drawn.atLeast(room.atMost(0)), drawn);
  const colour = here.fill.above(0).choose(here.fill.atMost(1));
  return [here.at(SURFACE.colour).set(colour), ...(drawn.is(0) ? [] : [here.at(SURFACE.meniscus).set(meniscus)])];
}

/** `apportion` gives cells their new kinds, and works out what each converted cell hands on. */
export function createRedistribution(tracer: Tracer): Record<"apportion" | "settle", Work> {
  const [{ here, domain }, stocks, donor] = [tracer, stocksOf(tracer.here), cellAt(tracer.domain, SOURCE)];
  const { converting, recruits, boundary, fate, wet } = SURFACE;
  const fresh = [
    tallied(REDISTRIBUTION.updates).add(tallied(wet).value),
    ...stocks.map(({ stray }) => tallied(stray).set(0)),
  ];
  const received = stocks.map(({ held, share }) => here.at(held).add(donor.get(share).times(weightOf(here, VIA))));
  return {
    apportion: inTurn(tracer.over(fresh, ...cellsOf(converting), converted(here, stocks)), createRelisting(domain)),
    settle: inTurn(
      ...stocks.map((stock) => createSpreading(domain, stock)),
      tracer.over(...reachedFrom(converting), here.isInterface, received),
      ...[converting, recruits].map((list) => tracer.over(...cellsOf(list), [here.at(fate).set(STAYS)])),
      tracer.over(...cellsOf(boundary), painted(here)),
    ),
  };
}
