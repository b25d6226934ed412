/** What a traced stage over a list of cells reads and writes: the cell's own values, its neighbours', and its populations. */

import { Vector } from "../../kernel/algebra.js";
import { type Expr, lift, load } from "../../kernel/expression.js";
import { bindList } from "../../kernel/lists.js";
import { type Program, type Store, trace } from "../../kernel/program.js";
import type { Stage } from "../../kernel/slabs.js";
import { AXES, type Axis, directionOf, Q, type Triple, triple, VELOCITIES } from "../../lattice.js";
import type { Declared } from "../../state/arrays.js";
import { CORE, type Domain } from "../../state/domain.js";
import { Gearbox } from "../../state/gear.js";
import { DARCY, SURFACE } from "../../state/surface.js";

/** An element of an array, which a stage can read or store to. */
export class Place {
  constructor(
    private readonly array: Declared,
    private readonly index?: string,
  ) {}

  get value(): Expr {
    return load(this.array.name, 0, this.index);
  }

  store(value: Expr): Store {
    return { array: this.array.name, direction: 0, place: this.index, value };
  }
}

const linkAt = (path: readonly number[]): string => `links[${Q} * ${cellAt(path.slice(0, -1))} + ${path.at(-1)}]`;
const cellAt = (path: readonly number[]): string => (path.length > 0 ? `n${path.join("_")}` : "cell");

/** Of the cell, or of the one that some links lead to. A link that points back at its cell stays there. */
export const fieldAt = (array: Declared, path: readonly number[] = [], part = 0): Place =>
  new Place(
    array,
    path.length + (array.width ?? 1) > 1 ? `${array.width ?? 1} * ${cellAt(path)} + ${part}` : undefined,
  );

/** The links that lead to the cell at an offset of up to one along each axis. Along a thin axis that is the same cell. */
export function pathTo({ realAxes }: Domain, offset: Triple): number[] {
  const towards = (axes: readonly Axis[]): number => directionOf(triple((a) => (axes.includes(a) ? 0 - offset[a] : 0)));
  const axes = realAxes.filter((axis) => offset[axis] !== 0);
  return axes.length === 3 ? [towards([0, 1]), towards([2])] : axes.length > 0 ? [towards(axes)] : [];
}

/** Whether the last link of a path leads to a cell. */
export const isLinked = (...path: number[]): Expr =>
  lift(-1).below(new Place(SURFACE.links, linkAt(path).slice(6, -1)).value);

/** A component of the direction in which the cell across link i sends along it: that of cᵢ, unless a mirror lies between. */
export function signAcross(i: number, axis: Axis): Expr {
  const rising = VELOCITIES.reduce((bits, c, direction) => bits | (c[axis] < 0 ? 1 << direction : 0), 0);
  return new Place(SURFACE.links, `${Q} * cell + ${i}`).value.isAmong(rising).choose(1, -1);
}

/** As `incomingSlot` and `outgoingSlot` have them. */
export const incoming = (populations: Declared, i: number): Place =>
  new Place(populations, i === 0 ? undefined : `in${i}`);
export const outgoing = (populations: Declared, i: number): Place => new Place(populations, `out${i}`);

/** A cell's flow, as `Flows` lays it out. */
export function flowAt(flows: Declared, path: readonly number[] = []): { density: Place; velocity: Place[] } {
  return { density: fieldAt(flows, path), velocity: AXES.map((axis) => fieldAt(flows, path, 1 + axis)) };
}

export const vectorOf = (places: readonly Place[]): Vector => Vector.of((axis) => places[axis].value);

function definitionsFor({ streams }: Program): string[] {
  const lines = new Set<string>();
  function defineCell(path: readonly number[]): void {
    if (path.length === 0) return;
    defineCell(path.slice(0, -1));
    lines.add(`${cellAt(path)} = ${linkAt(path)} < 0 ? ${cellAt(path.slice(0, -1))} : ${linkAt(path)} >> 5`);
  }
  for (const { place = "" } of streams) {
    const [, path] = /\bn([\d_]+)/.exec(place) ?? [];
    if (path) defineCell(path.split("_").map(Number));
    const [, i] = /^(?:in|out)(\d+)/.exec(place) ?? [];
    if (!i) continue;
    const link = linkAt([Number(i)]);
    lines
      .add(`own${i} = ${i} * stride + cell`)
      .add(`far${i} = ${link} < 0 ? own${i} : (${link} & 31) * stride + (${link} >> 5)`);
    lines.add(`in${i} = time & 1 ? far${i} : own${i}`).add(`out${i} = time & 1 ? own${i} : far${i}`);
  }
  return [...lines];
}

/** `ahead` is added to the step whose populations are meant. `fronts` takes only front cells, or only the others. */
export function overList(
  domain: Domain,
  list: Declared,
  stores: readonly Store[],
  { ahead = 0, fronts }: { ahead?: number; fronts?: boolean } = {},
): Stage["run"] {
  const program = trace(stores, true);
  const listing = {
    list: list.name,
    starts: CORE.firstCells.name,
    tables: [SURFACE.links.name, SURFACE.traits.name],
    definitions: definitionsFor(program),
    only: fronts === undefined ? undefined : `${fronts ? "" : "!"}(traits[cell] & ${DARCY})`,
    stride: domain.stride,
  };
  const kernel = bindList(program, domain.arena, listing, domain.backend === "native");
  const tune = new Gearbox(domain).tuner([kernel]);
  return (first, last, time) => {
    tune(time);
    kernel.run(first, last, time + ahead);
  };
}
