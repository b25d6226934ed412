/** Turns what a stage has traced into work over lists of cells, for one thread, and keeps all its kernels in tune with the step. */

import { untypedView } from "../kernel/arena.js";
import { counter, type Expr, lift, parameter, type Store } from "../kernel/expression.js";
import type { Tunable } from "../kernel/kernel.js";
import { bindList, type Listing } from "../kernel/lists.js";
import type { Work } from "../kernel/slabs.js";
import { Q } from "../lattice.js";
import type { Declared } from "./arrays.js";
import { CELL, Cell, LAYER, PLACE, type Place, placeIn, STRIDE } from "./cell.js";
import { CORE, type Domain } from "./domain.js";
import { type Gear, Gearbox } from "./gear.js";
import { OPENING_TABLE, openingTable } from "./openings.js";
import { SURFACE } from "./surface.js";

const startOf = (layer: Expr): Expr => placeIn(CORE.firstCells, layer).value;
const endOf = (list: Declared, layer: Expr): Place => placeIn(list, STRIDE.plus(layer));

/** Two numbers that change with every step: the time at its end, and one that a stage has set as `given`. */
export const [END_TIME, GIVEN] = [0, 1].map((n) => placeIn({ name: "moment" }, lift(n)).value);
/** The layer's number in the whole grid, and the number of openings. */
export const [PLANE, OPENINGS] = ["plane", "openings"].map(counter);
export const tallied = (tally: Declared): Place => placeIn(tally, PLANE);

const COUNTS: Listing = [
  { name: "plane", from: LAYER.plus(parameter("layerOffset")) },
  { name: "openings", from: parameter("openings") },
];

export const EVERY_CELL: Listing = [{ name: "cell", from: startOf(LAYER), to: startOf(LAYER.plus(1)) }];

/** Every cell of the layers that are not all gas. */
export const wetLayers = ({ physics }: Domain): Listing =>
  physics.freeSurface ? [{ only: tallied(SURFACE.wet).value }, ...EVERY_CELL] : EVERY_CELL;

/** With `empties` the list is emptied first, so that the cells that are to stay in it can be appended again. */
export const cellsOf = (list: Declared, { name = "cell", layer = LAYER, empties = false } = {}): Listing => [
  { name: "end", from: endOf(list, layer).value },
  { stores: empties ? [emptied(list)] : [] },
  { name: "k", from: startOf(layer), to: counter("end") },
  { name, from: placeIn(list, PLACE).value },
];

export const emptied = (list: Declared): Store => endOf(list, LAYER).set(startOf(LAYER));

export function appended(list: Declared, when?: Expr): Store[] {
  const end = endOf(list, LAYER);
  return [placeIn(list, end.value).set(CELL, when), end.add(1, when)];
}

/** In `reachedFrom`: the listed cell, and the link that leads from it to the cell at hand. */
export const [SOURCE, VIA] = ["source", "via"].map(counter);

/** The cells of the layer that the cells of a list are linked to, once for each link. So no work strays into another layer. */
export const reachedFrom = (list: Declared, sources: Expr = lift(1)): Listing => [
  { name: "n", from: LAYER.times(3), to: LAYER.times(3).plus(3) },
  { name: "near", from: placeIn(CORE.around, counter("n")).value },
  { only: counter("near").above(-1) },
  ...cellsOf(list, { name: "source", layer: counter("near") }),
  { only: sources },
  { name: "j", from: SOURCE.times(Q), to: SOURCE.times(Q).plus(Q) },
  { name: "via", from: placeIn(SURFACE.links, counter("j")).value },
  { name: "cell", from: VIA.shifted(5) },
  {
    only: CELL.below(startOf(LAYER))
      .not()
      .and(CELL.below(startOf(LAYER.plus(1)))),
  },
];

export class Tracer {
  /** The cell at hand. */
  readonly here: Cell;
  readonly gearbox: Gearbox;
  private readonly kernels: Tunable[] = [];
  private readonly openings: ReturnType<typeof openingTable>;
  private readonly moment = new Float64Array(new SharedArrayBuffer(16));
  private tuned?: { gear: Gear; step: number };

  constructor(readonly domain: Domain) {
    [this.here, this.gearbox, this.openings] = [new Cell(domain), new Gearbox(domain), openingTable(domain.openings)];
  }

  /** `ahead` is 1 for the populations of the next step, which the collision of this one has left. */
  over(listing: Listing, stores: readonly Store[], ahead = 0): Work {
    const own: Record<string, Float64Array> = { [OPENING_TABLE.name]: this.openings.values, moment: this.moment };
    const arrayOf = (name: string) => own[name] ?? untypedView(this.domain.arena, name);
    const kernel = this.keep(
      bindList([...COUNTS, ...listing, { stores }], arrayOf, this.domain.stride, this.domain.backend === "native"),
    );
    return (first, last, time) => {
      this.tune(time);
      kernel.run(first, last, time + ahead);
    };
  }

  set given(value: number) {
    this.moment[1] = value;
  }

  keep<T extends Tunable>(kernel: T): T {
    this.kernels.push(kernel);
    this.tuned = undefined;
    return kernel;
  }

  tune(step: number): void {
    const { gearbox, domain, tuned } = this;
    const { gear } = gearbox;
    if (tuned?.gear === gear && tuned.step === step) return;
    if (tuned?.gear !== gear || domain.hardening) {
      const now = {
        ...gearbox.parametersAt(step),
        layerOffset: domain.layerOffset,
        openings: domain.openings.length,
        allLayers: domain.arena.arrays.faceWork.length,
      };
      for (const kernel of this.kernels) kernel.setParameters(now);
    }
    this.openings.setTime(gearbox.timeAt(step + 0.5));
    this.moment[0] = gearbox.timeAt(step + 1);
    this.tuned = { gear, step };
  }
}
