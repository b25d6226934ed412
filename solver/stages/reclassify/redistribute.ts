/**
 * A cell that has filled or emptied holds a little too much or too little. That goes along its links to interface cells,
 * in equal parts, but to a front cell in proportion to 1/(1 + c·K⁻¹c); where it has none, to all interface cells; and where no interface is left, to all the liquid.
 * Nothing is dropped, and nothing is rescaled.
 */

import { type Expr, lift, type Store } from "../../kernel/expression.js";
import { total } from "../../kernel/per-link.js";
import { eachLayer, inTurn, type Work } from "../../kernel/slabs.js";
import { resistanceOf, restMass } from "../../model.js";
import { type Declared, declare, field, tally, views } from "../../state/arrays.js";
import { Cell } from "../../state/cell.js";
import { CORE, type Domain } from "../../state/domain.js";
import { CellLists, Tally } from "../../state/layers.js";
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
  const solute = {
    held,
    share,
    stray,
    kept: here.get(surfaceConcentration).times(solventOf(here)),
    populations: SOLUTE.h,
  };
  return [{ ...liquid, kept: here.capacity(), populations: CORE.f }, ...(here.domain.physics.solute ? [solute] : [])];
}

function weightOf(receiver: Cell, link: Expr): Expr {
  const [c, resistance] = [velocityAlong(link), resistanceOf(receiver.domain.physics, receiver.number)];
  return receiver.isDarcy.choose(lift(1).over(c.dot(resistance.on(c)).plus(1)), 1);
}

function converted(here: Cell, stocks: readonly Stock[]): Store[] {
  const fills = here.get(SURFACE.fate).equals(FILLS);
  const [{ to, code }, fate] = [here.link(), here.link().to.get(SURFACE.fate)];
  // This holds whether or not that cell's layer has yet been given its new kinds.
  const willBeInterface = fate.equals(STAYS).choose(to.is(INTERFACE), fate.above(EMPTIES));
  const outlets = total(willBeInterface.choose(weightOf(to, code), 0));
  return [
    ...stocks.flatMap(({ held, kept, share, stray }) => {
      const excess = here.get(held).minus(fills.choose(kept, 0));
      return [here.at(share).set(excess.dividedBy(outlets), outlets), tallied(stray).add(excess, outlets.not())];
    }),
    here.at(SURFACE.kind).set(fills.choose(LIQUID, GAS)),
    here.at(SURFACE.colour).set(fills),
    tallied(SURFACE.wet).add(-1, fills.not()),
  ];
}

/** The list stays in order, so that no sum over it depends on how the run got here. */
function createRelisting(domain: Domain): Work {
  const [boundary, converting, recruits] = [SURFACE.boundary, SURFACE.converting, SURFACE.recruits].map(
    (list) => new CellLists(domain, list),
  );
  const [wet, changed, receivers] = [SURFACE.wet, SURFACE.changed, REDISTRIBUTION.receivers].map(
    (counts) => new Tally(domain, counts),
  );
  const [{ kind, fate }, { cells, start, end }] = [views(domain, SURFACE), boundary];
  return eachLayer((layer) => {
    changed.set(layer, converting.size(layer) + recruits.size(layer));
    const before = end[layer];
    if (converting.size(layer) > 0) boundary.clear(layer);
    for (let k = end[layer]; k < before; k++) if (kind[cells[k]] === INTERFACE) boundary.add(layer, cells[k]);
    for (let k = start[layer]; k < recruits.end[layer]; k++) {
      const cell = recruits.cells[k];
      kind[cell] = INTERFACE;
      if (fate[cell] === WAKES) wet.add(layer, 1);
      let place = end[layer]++;
      for (; place > start[layer] && cells[place - 1] > cell; place--) cells[place] = cells[place - 1];
      cells[place] = cell;
    }
    receivers.set(layer, boundary.size(layer));
  });
}

function createSpreading(domain: Domain, { held, stray, populations }: Stock): Work {
  const [strays, receivers, wet] = [stray, REDISTRIBUTION.receivers, SURFACE.wet].map(
    (counts) => new Tally(domain, counts),
  );
  const [{ cells, start, end }, arrays] = [
    new CellLists(domain, SURFACE.boundary),
    views(domain, { held, populations }),
  ];
  return (first, last) => {
    const amount = strays.total();
    if (amount === 0) return;
    const count = receivers.total();
    const each = amount / (count || wet.total());
    for (let layer = first; layer < last; layer++)
      for (let k = start[layer]; k < end[layer]; k++) arrays.held[cells[k]] += each;
    for (let cell = start[first]; count === 0 && cell < start[last]; cell++) arrays.populations[cell] += each;
  };
}

/** Brings the colour and the menisci up to date. At a vent they flatten as the cell fills, so that suction pumps nothing out. */
function painted(here: Cell): Store[] {
  const [drawn, mass] = [here.suction.times(-3), here.get(SURFACE.mass)];
  const flattened = drawn.atLeast(mass.minus(restMass(here.domain.physics.model, here.porosity)).atMost(0));
  const meniscus = here.at(SURFACE.meniscus).set(here.has(VENTED).and(drawn.below(0)).choose(flattened, drawn));
  return [
    here.at(SURFACE.colour).set(here.fill().above(0).choose(here.fill().atMost(1), 0)),
    ...(drawn.is(0) ? [] : [meniscus]),
  ];
}

/** `apportion` gives cells their new kinds, and works out what each converted cell hands on. */
export function createRedistribution(tracer: Tracer): Record<"apportion" | "settle", Work> {
  const [{ here, domain }, stocks] = [tracer, stocksOf(tracer.here)];
  const fresh = [
    tallied(REDISTRIBUTION.updates).add(tallied(SURFACE.wet).value),
    ...stocks.map(({ stray }) => tallied(stray).set(0)),
  ];
  const received = stocks.map(({ held, share }) =>
    here.at(held).add(new Cell(domain, SOURCE).get(share).times(weightOf(here, VIA))),
  );
  return {
    apportion: inTurn(
      tracer.over([{ stores: fresh }, ...cellsOf(SURFACE.converting)], converted(here, stocks)),
      createRelisting(domain),
    ),
    settle: inTurn(
      ...stocks.map((stock) => createSpreading(domain, stock)),
      tracer.over([...reachedFrom(SURFACE.converting), { only: here.is(INTERFACE) }], received),
      ...[SURFACE.converting, SURFACE.recruits].map((list) =>
        tracer.over(cellsOf(list), [here.at(SURFACE.fate).set(STAYS)]),
      ),
      tracer.over(cellsOf(SURFACE.boundary), painted(here)),
    ),
  };
}
