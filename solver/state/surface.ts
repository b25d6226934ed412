/** The state of the free surface, which its stages share. It is in double precision, whatever the populations are. */

import type { Reals } from "../kernel/arena.js";
import type { Stage } from "../kernel/slabs.js";
import { Q } from "../lattice.js";
import { COEFFICIENTS, capacity } from "../model.js";
import { densityAt } from "../problem.js";
import { firstOpening, OPEN, secondOpening } from "../stages/stream/index.js";
import { cellList, declare, field, saved, table, tally, view, viewIfAny } from "./arrays.js";
import type { Domain } from "./domain.js";
import { FLOW_WIDTH, Flows } from "./flows.js";
import { CellLists, layersAround, Tally } from "./layers.js";

/** A cell's kind. Liquid never touches gas. The kernel passes over cells of kind 0. */
export const [GAS, INTERFACE, LIQUID] = [0, 1, 2];

/** What becomes of a cell at this step. An orphan is an interface cell with no liquid beside it. */
export const [STAYS, FILLS, EMPTIES, ORPHANED, WAKES, EXPOSED] = [0, 1, 2, 3, 4, 5];

/** An inlet feeds a cell, which then never empties; it lies on a vent, and never fills; its medium makes it a front; a link of it points back. */
export const [FED, VENTED, DARCY, WALLED] = [1, 2, 4, 8];

export const SURFACE = declare({
  /** The 19 links of every cell. */
  links: table("i32", ({ stride }) => Q * stride),
  kind: saved(field("u8")),
  fate: saved(field("u8")),
  /** What is fixed about a cell, as the bits below. */
  traits: field("u8"),
  /** A bit for each link that leads to a vent. */
  ventLinks: field("i32"),
  /** ρ − 1 behind the cell's menisci, where there is suction. */
  meniscus: field("f64"),
  /** A bit for each kind of cell that an interface cell touches. */
  touches: field("u8"),
  /** The liquid that an interface cell holds. */
  mass: saved(field("f64")),
  /** The fill, clamped to [0, 1]. */
  colour: saved(field("f64")),
  /** Of an interface cell, at its last step. */
  surfaceFlow: saved(field("f64", FLOW_WIDTH)),
  /** The interface cells, in order; those of them that are to fill or empty; and the cells that are to join them. */
  boundary: cellList,
  converting: cellList,
  recruits: cellList,
  /** Counts of the cells that are not gas, and of the interface cells that touch liquid. */
  wet: tally,
  anchored: tally,
  /** The count of the cells that changed their kind at this step. */
  changed: tally,
});

export class Surface {
  readonly links: Int32Array;
  readonly kind: Uint8Array;
  readonly fate: Uint8Array;
  readonly traits: Uint8Array;
  readonly touches: Uint8Array;
  readonly mass: Float64Array;
  readonly colour: Float64Array;
  readonly meniscus: Float64Array;
  readonly flow: Flows;
  readonly boundary: CellLists;
  readonly converting: CellLists;
  readonly recruits: CellLists;
  readonly wet: Tally;
  readonly anchored: Tally;
  readonly around: number[][];
  readonly suction?: Reals;
  private readonly porosities?: Reals;
  private readonly vents: boolean[];

  constructor(readonly domain: Domain) {
    const {
      links,
      kind,
      fate,
      traits,
      touches,
      mass,
      colour,
      surfaceFlow,
      boundary,
      converting,
      recruits,
      wet,
      anchored,
    } = SURFACE;
    this.links = view(domain, links);
    [this.kind, this.fate, this.traits, this.touches] = [kind, fate, traits, touches].map((array) =>
      view(domain, array),
    );
    [this.mass, this.colour, this.meniscus] = [mass, colour, SURFACE.meniscus].map((array) => view(domain, array));
    this.flow = new Flows(view(domain, surfaceFlow));
    [this.boundary, this.converting, this.recruits] = [boundary, converting, recruits].map(
      (list) => new CellLists(domain, list),
    );
    [this.wet, this.anchored] = [wet, anchored].map((counts) => new Tally(domain, counts));
    this.suction = viewIfAny(domain, COEFFICIENTS.suction);
    this.vents = domain.openings.map((opening) => opening.kind === "vent");
    this.around = layersAround(domain);
    this.porosities = viewIfAny(domain, COEFFICIENTS.porosity);
  }

  porosity(cell: number): number {
    return this.porosities ? this.porosities[cell] : this.domain.parameters.porosity;
  }

  isFed(cell: number): boolean {
    return (this.traits[cell] & FED) !== 0;
  }

  isFront(cell: number): boolean {
    return (this.traits[cell] & DARCY) !== 0 && this.kind[cell] === INTERFACE;
  }

  isOpenFluid(cell: number): boolean {
    return this.porosity(cell) === 1 && (this.traits[cell] & DARCY) === 0;
  }

  /** Whether a link, or a crossing, leads to a vent. */
  isVent(link: number): boolean {
    return link <= OPEN && (this.vents[firstOpening(link)] || this.vents[secondOpening(link)]);
  }

  /** ρ − 1 behind a cell's menisci. At a vent they flatten as the cell fills, so that suction pumps nothing out. */
  private meniscusDensity(cell: number): number {
    const drawn = this.suction ? -densityAt(this.suction[cell]) : 0;
    if ((this.traits[cell] & VENTED) === 0 || drawn >= 0) return drawn;
    return Math.max(drawn, Math.min(0, this.mass[cell] - capacity(this.domain.physics.model, 0, this.porosity(cell))));
  }

  /** The mass that an interface cell holds when it is full. */
  capacity(cell: number): number {
    return capacity(this.domain.physics.model, this.flow.density(cell), this.porosity(cell));
  }

  fill(cell: number): number {
    if (this.kind[cell] === INTERFACE) return this.mass[cell] / this.capacity(cell);
    return this.kind[cell] === LIQUID ? 1 : 0;
  }

  /** Brings a cell's colour and menisci up to date with its fill. */
  paint(cell: number): void {
    const fill = this.fill(cell);
    if (this.suction) this.meniscus[cell] = this.meniscusDensity(cell);
    this.colour[cell] = fill > 1 ? 1 : fill > 0 ? fill : 0;
  }
}

/** An interface moves by a layer a step at most, and its stages reach two layers further. */
const REACH = 3;

/** The same stages, but only on the layers near those that are wet, or were a step ago and may need tidying up. */
export function nearLiquid({ wet, domain }: Surface, stages: readonly Stage[]): Stage[] {
  const count = domain.layerStart.length - 1;
  let [from, to, low, high, latest] = [0, count, 0, count, -2];
  function look(time: number): void {
    [from, to] = time === latest + 1 ? [low, high] : [0, count];
    for (low = 0; low < count && !(wet.get(low) > 0); ) low++;
    for (high = count; high > low && !(wet.get(high - 1) > 0); ) high--;
    // Liquid may come in at the other end, or from another rank.
    const isOpen = domain.hasGhosts || (domain.wraps && (low < REACH || high > count - REACH));
    [low, high, latest] = isOpen ? [0, count, time] : [low - REACH, high + REACH, time];
    [from, to] = [Math.min(from, low), Math.max(to, high)];
  }
  return stages.map((stage, n) => ({
    ...stage,
    run(first, last, time) {
      if (n === 0) look(time);
      if (from < last && to > first) stage.run(Math.max(first, from), Math.min(last, to), time);
    },
  }));
}
