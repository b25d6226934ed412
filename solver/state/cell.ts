/** A cell as a traced stage sees it: its own values, its neighbours', its populations, and the openings that its links pass. */

import { Vector } from "../kernel/algebra.js";
import { counter, type Expr, lift, load, type Scalar, type Store } from "../kernel/expression.js";
import { atLink, I, ofDirection, some } from "../kernel/per-link.js";
import { AXES, type Axis, DIRECTIONS, directionOf, type Triple, triple, VELOCITIES } from "../lattice.js";
import { COEFFICIENTS, type Flow, quantity, restMass } from "../model.js";
import { weight } from "../stages/collide/equilibrium.js";
import { OPEN, tracedLink } from "../stages/stream/index.js";
import { type Declared, FLOW_WIDTH } from "./arrays.js";
import type { Domain } from "./domain.js";
import { type TracedOpening, tracedOpening } from "./openings.js";
import { DARCY, GAS, INTERFACE, LIQUID, SURFACE } from "./surface.js";

/** PLACE is the cell's place in its list. */
export const [CELL, LAYER, PLACE, TIME, STRIDE] = ["cell", "layer", "k", "time", "stride"].map(counter);

/** An element of an array. */
export interface Place {
  readonly value: Expr;
  set(value: Scalar, when?: Expr): Store;
  add(value: Scalar, when?: Expr): Store;
}

export function placeIn({ name: array }: { name: string }, index: Expr): Place {
  const set = (value: Scalar, when?: Expr): Store => ({ array, direction: 0, index, value: lift(value), when });
  return { value: load(array, 0, index), set, add: (value, when) => ({ ...set(value, when), adds: true }) };
}

/** The density and the velocity at a row of an array of flows. */
export function flowIn(array: Declared, row: Expr): Flow & { set(flow: Flow, when?: Expr): Store[] } {
  const [density, ...velocity] = [0, 1, 2, 3].map((part) => placeIn(array, row.times(FLOW_WIDTH).plus(part)));
  return {
    excessDensity: density.value,
    velocity: Vector.of((axis) => velocity[axis].value),
    set: (flow, when) => [
      density.set(flow.excessDensity, when),
      ...AXES.map((axis) => velocity[axis].set(flow.velocity.at(axis), when)),
    ],
  };
}

/** A link that points back at its cell leads to that cell. */
export interface Link {
  /** Its direction, and that direction's velocity and weight. */
  readonly i: Expr;
  readonly c: Vector;
  readonly weight: Expr;
  readonly code: Expr;
  readonly isLinked: Expr;
  readonly to: Cell;
  /** Where the cell finds fᵢ at this step, and where it has left f*₋ᵢ for this step. */
  incoming(populations: Declared): Place;
  outgoing(populations: Declared): Place;
}

export class Cell {
  private readonly known = new Map<Expr, Link>();

  constructor(
    readonly domain: Domain,
    readonly number: Expr = CELL,
    private readonly codeOf = (i: Expr): Expr => this.at(SURFACE.links, i).value,
  ) {}

  at(array: Declared, part: Scalar = 0): Place {
    return placeIn(array, this.number.times(array.width ?? 1).plus(part));
  }

  get(array: Declared): Expr {
    return this.at(array).value;
  }

  /** By default each of them. */
  link(direction: Scalar = I): Link {
    const i = lift(direction);
    if (!this.known.has(i)) {
      const code = this.codeOf(i);
      const { isLinked, cell, slotAt } = tracedLink(code, i, this.number, STRIDE);
      const [incoming, outgoing] = [TIME, TIME.plus(1)].map(
        (time) => (array: Declared) => placeIn(array, slotAt(time)),
      );
      const [c, to] = [Vector.of((axis) => ofDirection(i, (k) => VELOCITIES[k][axis])), new Cell(this.domain, cell)];
      this.known.set(i, { i, c, weight: ofDirection(i, weight), code, isLinked, to, incoming, outgoing });
    }
    return this.known.get(i) as Link;
  }

  /** As they come in at this step. */
  populations(array: Declared): Expr[] {
    return withRest(this.link(0).incoming(array).value, this.link().incoming(array).value);
  }

  /** What a population is once it has been stored. */
  stored(value: Expr): Expr {
    return this.domain.precision === "f32" ? value.single() : value;
  }

  /** Whether any cell that it is linked to passes a test. */
  touches(test: (other: Cell) => Expr): Expr {
    return some(this.link().isLinked.and(test(this.link().to)));
  }

  /** The link to the cell at an offset along at most two axes. Along a thin axis that is the same cell. */
  toward(offset: Triple): Link {
    return this.link(directionOf(triple((axis) => (this.domain.realAxes.includes(axis) ? 0 - offset[axis] : 0))));
  }

  /** The side towards an axis's high end, or with `sign` −1 its low end. */
  side(axis: Axis, sign = 1): Link {
    return this.toward(triple((a) => (a === axis ? sign : 0)));
  }

  has(trait: number): Expr {
    return this.get(SURFACE.traits).bits(trait);
  }

  is(kind: number): Expr {
    return this.domain.physics.freeSurface ? this.get(SURFACE.kind).equals(kind) : lift(Number(kind === LIQUID));
  }

  get isDarcy(): Expr {
    return this.domain.physics.fronts ? this.has(DARCY) : lift(0);
  }

  get isFront(): Expr {
    return this.is(INTERFACE).and(this.isDarcy);
  }

  get isOpenFluid(): Expr {
    return this.porosity.below(1).or(this.isDarcy).not();
  }

  get colour(): Expr {
    return this.get(SURFACE.colour);
  }

  get porosity(): Expr {
    return quantity("porosity", this.domain.physics.medium, 1, this.number);
  }

  get suction(): Expr {
    return COEFFICIENTS.suction.name in this.domain.arena.arrays ? this.get(COEFFICIENTS.suction) : lift(0);
  }

  get meniscus(): Expr {
    return this.suction.is(0) ? this.suction : this.get(SURFACE.meniscus);
  }

  /** Of an interface cell, at its last step. */
  get flow(): ReturnType<typeof flowIn> {
    return flowIn(SURFACE.surfaceFlow, this.number);
  }

  /** The mass that an interface cell holds when it is full. */
  capacity(excessDensity: Expr = this.flow.excessDensity): Expr {
    return excessDensity.plus(restMass(this.domain.physics.model, this.porosity));
  }

  /** Of an interface cell. */
  fill(): Expr {
    return this.get(SURFACE.mass).dividedBy(this.capacity());
  }
}

/** All 19 populations, from the one at rest and that of each link. */
export const withRest = (rest: Expr, moving: Expr): Expr[] =>
  DIRECTIONS.map((i) => (i === 0 ? rest : atLink(moving, i)));

export const kindsTouched = (touchesGas: Expr, touchesLiquid: Expr): Expr =>
  touchesGas.choose(1 << GAS, 0).plus(touchesLiquid.choose(1 << LIQUID, 0));

/** Whether a link's code passes an opening, and the two that it then passes, which are the same but at an edge. */
export function crossed(
  { openings }: Domain,
  code: Expr,
): { isOpen: Expr; first: TracedOpening; second: TracedOpening } {
  const both = lift(OPEN).minus(code.atMost(OPEN));
  const [first, later] = [both.bits(255), both.shifted(8)];
  return {
    isOpen: openings.length > 0 ? code.below(OPEN + 1) : lift(0),
    first: tracedOpening(openings, first),
    second: tracedOpening(openings, later.choose(later.minus(1), first)),
  };
}

export function leadsToVent(domain: Domain, code: Expr): Expr {
  const { isOpen, first, second } = crossed(domain, code);
  return isOpen.and(first.isVent.or(second.isVent));
}
