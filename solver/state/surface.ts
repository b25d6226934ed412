/** The state of the free surface, which its stages share. It is in double precision, whatever the populations are. */

import { bytes, doubles, integers, type Reals, reals, type Shapes } from "../kernel/arena.js";
import { Q } from "../lattice.js";
import { capacity } from "../model.js";
import type { Domain } from "./domain.js";
import { CellLists, layersAround, Tally } from "./layers.js";

/** A cell's kind. Liquid never touches gas. The kernel passes over cells of kind 0. */
export const [GAS, INTERFACE, LIQUID] = [0, 1, 2];

/** What becomes of a cell at this step. An orphan is an interface cell with no liquid beside it. */
export const [STAYS, FILLS, EMPTIES, ORPHANED, WAKES, EXPOSED] = [0, 1, 2, 3, 4, 5];

const CELL_BYTES = ["kind", "fate", "fed"];
const CELL_DOUBLES = ["mass", "colour", "share"];
const LISTS = ["boundary", "converting", "recruits"];
const TALLIES = ["wet", "updates", "anchored", "receivers", "strayMass"];

export function surfaceShapes(cells: number, layers: number, allLayers: number): Shapes {
  return {
    links: { type: "i32", length: Q * cells },
    surfaceFlow: { type: "f64", length: 4 * cells, width: 4 },
    ...Object.fromEntries(CELL_BYTES.map((name) => [name, { type: "u8", length: cells + 16 }])),
    ...Object.fromEntries(CELL_DOUBLES.map((name) => [name, { type: "f64", length: cells }])),
    ...Tally.shapes(TALLIES, allLayers),
    ...Object.assign({}, ...LISTS.map((name) => CellLists.shapes(name, cells, layers))),
  };
}

export class Surface {
  /** The 19 links of every cell. */
  readonly links: Int32Array;
  readonly kind: Uint8Array;
  readonly fate: Uint8Array;
  /** 1 where an inlet feeds the cell, which then never empties. */
  readonly fed: Uint8Array;
  /** Of interface cells: the liquid that they hold, and [ρ − 1, V] at their last step. */
  readonly mass: Float64Array;
  readonly flow: Float64Array;
  /** The fill, clamped to [0, 1]. */
  readonly colour: Float64Array;
  /** The interface cells, in order; those of them that are to fill or empty; and the cells that are to join them. */
  readonly boundary: CellLists;
  readonly converting: CellLists;
  readonly recruits: CellLists;
  /** Counts of the cells that are not gas, and of the interface cells that touch liquid. */
  readonly wet: Tally;
  readonly anchored: Tally;
  readonly around: number[][];
  private readonly porosities?: Reals;

  constructor(readonly domain: Domain) {
    const { arena } = domain;
    this.links = integers(arena, "links");
    [this.kind, this.fate, this.fed] = CELL_BYTES.map((name) => bytes(arena, name));
    [this.mass, this.colour, this.flow] = ["mass", "colour", "surfaceFlow"].map((name) => doubles(arena, name));
    [this.boundary, this.converting, this.recruits] = LISTS.map((name) => new CellLists(domain, name));
    [this.wet, this.anchored] = ["wet", "anchored"].map((name) => new Tally(domain, name));
    this.around = layersAround(domain);
    this.porosities = arena.arrays.porosity && reals(arena, "porosity");
  }

  porosity(cell: number): number {
    return this.porosities ? this.porosities[cell] : this.domain.parameters.porosity;
  }

  /** The mass that an interface cell holds when it is full. */
  capacity(cell: number): number {
    return capacity(this.domain.physics.model, this.flow[4 * cell], this.porosity(cell));
  }

  fill(cell: number): number {
    if (this.kind[cell] === INTERFACE) return this.mass[cell] / this.capacity(cell);
    return this.kind[cell] === LIQUID ? 1 : 0;
  }

  /** Brings a cell's colour up to date with its fill. */
  paint(cell: number): void {
    const fill = this.fill(cell);
    this.colour[cell] = fill > 1 ? 1 : fill > 0 ? fill : 0;
  }
}
