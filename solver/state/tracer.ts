/** Turns what a stage has traced into work over lists of cells, for one thread, and keeps all its kernels in tune with the step. */

import { untypedView, type View } from "../kernel/arena.js";
import type { Tunable } from "../kernel/evaluate.js";
import { all, counter, type Expr, lift, parameter, type Store, shifted, type Work } from "../kernel/index.js";
import { bindList, type Level } from "../kernel/lists.js";
import { Q } from "../lattice.js";
import { type Declared, type Place, placeIn } from "./arrays.js";
import { CELL, type Cell, cellAt, LAYER, PLACE, STRIDE } from "./cell.js";
import { CORE, type Domain } from "./domain.js";
import { type Gear, Gearbox } from "./gear.js";
import { sumOf } from "./layers.js";
import { openingTable } from "./openings.js";
import { SURFACE } from "./surface.js";

const startOf = (layer: Expr): Expr => placeIn(CORE.firstCells, layer).value;
const endOf = (list: Declared, layer: Expr = LAYER): Place => placeIn(list, STRIDE.plus(layer));

/** The time at the end of the step, and a total over all layers: see `totalling`. */
export const [END_TIME, TOTAL] = [0, 1].map((n) => placeIn({ name: "moment" }, lift(n)).value);
/** The layer's number in the whole grid; and in `reachedFrom`, the listed cell and its link to the cell at hand. */
export const [PLANE, SOURCE, VIA] = ["plane", "source", "via"].map(counter);
export const tallied = (tally: Declared): Place => placeIn(tally, PLANE);
export const emptied = (list: Declared): Store => endOf(list).set(startOf(LAYER));
export const appended = (list: Declared, when?: Expr): Store[] => [
  placeIn(list, endOf(list).value).set(CELL, when),
  endOf(list).add(1, when),
];

const COUNTS: Level[] = [
  { name: "plane", from: LAYER.plus(parameter("layerOffset")) },
  { name: "openings", from: parameter("openings") },
];
export const EVERY_CELL: Level = { name: "cell", from: startOf(LAYER), to: startOf(LAYER.plus(1)) };

/** With `empties` the list is emptied first, so that the cells that are to stay in it can be appended again. */
export const cellsOf = (list: Declared, { name = "cell", layer = LAYER, empties = false } = {}): Level[] => [
  { name: "end", from: endOf(list, layer).value },
  empties ? [emptied(list)] : [],
  { name: "k", from: startOf(layer), to: counter("end") },
  { name, from: placeIn(list, PLACE).value },
];

/** The cells of the layer that the cells of a list are linked to, once for each link. So no work strays into another layer. */
export const reachedFrom = (list: Declared, sources: Expr = lift(1)): Level[] => [
  { name: "n", from: LAYER.times(3), to: LAYER.times(3).plus(3) },
  { name: "near", from: placeIn(CORE.around, counter("n")).value },
  counter("near").above(-1),
  ...cellsOf(list, { name: "source", layer: counter("near") }),
  sources,
  { name: "j", from: SOURCE.times(Q), to: SOURCE.times(Q).plus(Q) },
  { name: "via", from: placeIn(SURFACE.links, counter("j")).value },
  { name: "cell", from: shifted(VIA, 5) },
  all(CELL.above(startOf(LAYER).minus(1)), CELL.below(startOf(LAYER.plus(1)))),
];

export class Tracer {
  /** The cell at hand. */
  readonly here: Cell;
  readonly gearbox: Gearbox;
  private readonly kernels: Tunable[] = [];
  private readonly openings: ReturnType<typeof openingTable>;
  private readonly moment = new Float64Array(new SharedArrayBuffer(16));
  /** What the kernels were last tuned to. */
  private gear?: Gear;
  private step = 0;
  private now?: Record<string, number>;

  constructor(readonly domain: Domain) {
    [this.here, this.gearbox, this.openings] = [cellAt(domain), new Gearbox(domain), openingTable(domain.openings)];
  }

  over(...levels: Level[]): Work {
    return this.bind(levels, 0);
  }

  /** The same, on the populations of the next step, which the collision of this one has left. */
  afterCollision(...levels: Level[]): Work {
    return this.bind(levels, 1);
  }

  private bind(levels: readonly Level[], ahead: number): Work {
    const { arena, stride, backend } = this.domain;
    const own: Record<string, View> = { openings: this.openings.values, moment: this.moment };
    const arrayOf = (name: string): View => own[name] ?? untypedView(arena, name);
    const { run } = this.keep(bindList([...COUNTS, ...levels], { arrayOf, stride, isNative: backend === "native" }));
    return (first, last, time) => {
      this.tune(time);
      run(first, last, time + ahead);
    };
  }

  /** Work that sets TOTAL. */
  totalling(tally: Float64Array): Work {
    return () => this.moment.fill(sumOf(tally), 1);
  }

  keep<T extends Tunable>(kernel: T): T {
    this.kernels.push(kernel);
    this.gear = undefined;
    return kernel;
  }

  tune(step: number): void {
    const { gearbox, domain, kernels } = this;
    const isShifted = this.gear !== gearbox.gear;
    if (!isShifted && this.step === step) return;
    if (isShifted || domain.hardening) {
      this.now = gearbox.parametersAt(step, isShifted ? undefined : this.now);
      for (const kernel of kernels) kernel.setParameters(this.now);
    }
    if (domain.openings.length > 0) this.openings.setTime(gearbox.timeAt(step + 0.5));
    if (domain.physics.freeSurface) this.moment[0] = gearbox.timeAt(step + 1);
    this.gear = gearbox.gear;
    this.step = step;
  }
}
