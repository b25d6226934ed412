/** A cell as a traced stage sees it: its own values, its neighbours', its populations, and the openings that its links pass. */

import { Vector } from "../kernel/algebra.js";
import { all, atLink, bits, counter, EACH, type Expr, lift, not, pick, type Scalar, single } from "../kernel/index.js";
import { DIRECTIONS, directionOf, FLANKS, type Triple, triple, VELOCITIES } from "../lattice.js";
import { COEFFICIENTS, quantity, restMass } from "../model.js";
import { weight } from "../stages/collide/equilibrium.js";
import { tracedLink } from "../stages/stream/index.js";
import { type Declared, type FlowPlace, flowIn, type Place, placeIn } from "./arrays.js";
import { CORE, type Domain } from "./domain.js";
import { type Crossing, crossed } from "./openings.js";
import { DARCY, GAS, INTERFACE, LIQUID, SURFACE } from "./surface.js";

/** PLACE is the cell's place in its list. */
export const [CELL, LAYER, PLACE, TIME, STRIDE] = ["cell", "layer", "k", "time", "stride"].map(counter);
/** For each link, the directions along the axes that it is made of: twice its own, unless it is a diagonal. */
export const FLANK: readonly Expr[] = [0, 1].map((k) =>
  pick(
    FLANKS.map((flanks, i) => flanks[k] ?? i),
    EACH,
  ),
);

/** `i`, `c` and `weight` are those of its direction. A link that points back at its cell leads `to` that cell. */
export interface Link extends Crossing, Readonly<Record<"i" | "weight" | "code" | "isLinked" | "isDiagonal", Expr>> {
  readonly c: Vector;
  readonly to: Cell;
  of(item: (i: number) => Scalar): Expr;
  /** Where the cell finds fᵢ at this step, and where it has left f*₋ᵢ for this step. */
  incoming(populations?: Declared): Place;
  outgoing(populations?: Declared): Place;
}

type Kinds = "isGas" | "isInterface" | "isLiquid" | "isDarcy" | "isFront" | "isOpenFluid";
/** `capacity` is the mass that an interface cell holds when it is full; `fill` and `flow` too are an interface cell's. */
type Values = "number" | "colour" | "porosity" | "suction" | "meniscus" | "capacity" | "fill";

export interface Cell extends Pick<Domain, "physics">, Readonly<Record<Kinds | Values, Expr>> {
  readonly domain: Domain;
  readonly flow: FlowPlace;
  at(array: Declared, part?: Scalar): Place;
  get(array: Declared): Expr;
  has(trait: number): Expr;
  /** The mass of the full cell at another ρ − 1 than that of its flow. */
  capacityAt(excessDensity: Scalar): Expr;
  /** By default each of them. */
  link(i?: Scalar): Link;
}

function linkOf(domain: Domain, number: Expr, i: Expr, code: Expr): Link {
  const { isLinked, cell, slotAt } = tracedLink(code, i, number, STRIDE);
  const of: Link["of"] = (item) => (i.exact ? lift(item(i.exact.valueOf())) : pick(DIRECTIONS.map(item), i));
  const [c, to] = [Vector.of((axis) => of((k) => VELOCITIES[k][axis])), cellAt(domain, cell)];
  const direction = { i, c, of, isDiagonal: i.above(6), weight: of(weight) };
  const incoming: Link["incoming"] = (populations = CORE.f) => placeIn(populations, slotAt(TIME));
  const outgoing: Link["outgoing"] = (populations = CORE.f) => placeIn(populations, slotAt(TIME.plus(1)));
  return { code, isLinked, to, incoming, outgoing, ...direction, ...crossed(domain.openings, code) };
}

/** `codeOf` gives its links, where they are not those of the surface's table. */
export function cellAt(domain: Domain, number: Expr = CELL, codeOf?: (i: Expr) => Expr): Cell {
  const [{ physics }, links] = [domain, new Map<Scalar, Link>()];
  const at = (array: Declared, part: Scalar = 0): Place => placeIn(array, number.times(array.width ?? 1).plus(part));
  const get = (array: Declared): Expr => at(array).value;
  const has = (trait: number): Expr => bits(get(SURFACE.traits), trait);
  const is = (kind: number): Expr => (physics.freeSurface ? get(SURFACE.kind).equals(kind) : lift(kind === LIQUID));
  const [isGas, isInterface, isLiquid, isDarcy] = [is(GAS), is(INTERFACE), is(LIQUID), all(physics.fronts, has(DARCY))];
  const [porosity, flow] = [quantity("porosity", physics.medium, 1, number), flowIn(SURFACE.surfaceFlow, number)];
  const [isFront, isOpenFluid] = [all(isInterface, isDarcy), not(porosity.below(1), isDarcy)];
  const capacityAt = (excessDensity: Scalar): Expr => lift(excessDensity).plus(restMass(physics.model, porosity));
  const capacity = capacityAt(flow.excessDensity);
  const hasSuction = lift(COEFFICIENTS.suction.name in domain.arena.arrays);
  const [suction, meniscus] = [COEFFICIENTS.suction, SURFACE.meniscus].map((array) => hasSuction.choose(get(array)));
  const [colour, fill] = [get(SURFACE.colour), get(SURFACE.mass).dividedBy(capacity)];
  function link(i: Scalar = EACH): Link {
    if (!links.has(i)) links.set(i, linkOf(domain, number, lift(i), codeOf?.(lift(i)) ?? at(SURFACE.links, i).value));
    return links.get(i) as Link;
  }
  const kinds = { isGas, isInterface, isLiquid, isDarcy, isFront, isOpenFluid };
  const values = { number, colour, porosity, suction, meniscus, capacity, fill, flow };
  return { domain, physics, at, get, has, link, capacityAt, ...kinds, ...values };
}

/** The link to the cell at an offset along at most two axes. Along a thin axis that is the same cell. */
export const toward = (cell: Cell, offset: Triple): Link =>
  cell.link(directionOf(triple((axis) => (cell.domain.realAxes.includes(axis) ? 0 - offset[axis] : 0))));

/** All 19 populations, from the one at rest and that of each link; and those that come in at this step. */
export const withRest = (rest: Expr, moving: Expr): Expr[] => DIRECTIONS.map((i) => (i ? atLink(moving, i) : rest));
export const arrivals = (cell: Cell, populations?: Declared): Expr[] =>
  withRest(cell.link(0).incoming(populations).value, cell.link().incoming(populations).value);

/** What a population is once it has been stored. */
export const stored = ({ domain }: Cell, value: Expr): Expr => (domain.precision === "f32" ? single(value) : value);
