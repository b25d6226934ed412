/** The fields at one step, in the problem's units. Velocity is the Darcy velocity, as the mean of two successive steps. */

import type { Reals } from "./kernel/arena.js";
import { gather } from "./kernel/ranks.js";
import { type Triple, triple } from "./lattice.js";
import { restMass } from "./model.js";
import { type Model, pressureAt } from "./problem.js";
import type { Grid } from "./state/grid.js";
import type { Flowed, Passage } from "./state/ledger.js";

/** One value per cell, by the grid's numbering. `fill` is there with a free surface, and the last two with a solute. */
export type Sample = Readonly<Record<"excessDensity" | "vx" | "vy" | "vz", Reals>> &
  Readonly<Partial<Record<"fill" | "concentration" | "soluteMass", Reals>>>;

export interface Setting {
  readonly grid: Grid;
  readonly model: Model;
  readonly porosity: Reals | number;
  readonly restPressure: number;
  /** With a free surface. It is the simulation's own array, which later steps only add later times to. */
  readonly wetTime?: Float64Array;
}

/** All zero in a solid. */
export interface CellValues {
  readonly porosity: number;
  readonly fill: number;
  readonly pressure: number;
  readonly velocity: Triple;
  readonly concentration: number;
  /** With a free surface: the time at which the cell was first half full; −1 if it has not been. */
  readonly wetTime?: number;
}

const SOLID: CellValues = { porosity: 0, fill: 0, pressure: 0, velocity: [0, 0, 0], concentration: 0 };

export class Fields {
  readonly grid: Grid;

  constructor(
    readonly setting: Setting,
    readonly step: number,
    readonly sample: Sample,
    /** The mass that has come in and gone out through pressure and velocity faces, and the net solute that has come in. */
    readonly flowed: Flowed,
    /** It differs from the step only on a clock that adapts. */
    readonly time: number = step,
    /** What passes each open face, patch and side of a glue line. */
    readonly passages: readonly Passage[] = [],
  ) {
    this.grid = setting.grid;
  }

  at(x: number, y = 0, z = 0): CellValues {
    if (![x, y, z].every((n, axis) => Number.isInteger(n) && n >= 0 && n < this.grid.cells[axis])) {
      throw new RangeError(`cell (${x}, ${y}, ${z}) is not in a grid of ${this.grid.cells.join(" × ")}`);
    }
    return this.ofCell(this.grid.cellAt(x, y, z));
  }

  /** The cells at some positions, whichever rank holds them. Every rank must ask. */
  collect(count: number, position: (index: number) => Triple): (index: number) => CellValues {
    const { grid } = this;
    const local = (index: number): CellValues => this.ofCell(grid.cellAt(...position(index)));
    if (grid.ranks.size === 1) return local;
    const owned = new Map<number, CellValues>();
    for (let index = 0; index < count; index++) if (grid.owns(position(index))) owned.set(index, local(index));
    const parts = gather(grid.ranks, owned);
    return (index) => parts.find((part) => part.has(index))?.get(index) ?? this.ofCell(-1);
  }

  ofCell(cell: number): CellValues {
    if (cell < 0) return this.setting.wetTime ? { ...SOLID, wetTime: -1 } : SOLID;
    const { excessDensity, vx, vy, vz } = this.sample;
    return {
      porosity: this.porosity(cell),
      fill: this.fill(cell),
      pressure: this.setting.restPressure + pressureAt(excessDensity[cell]),
      velocity: [vx[cell], vy[cell], vz[cell]],
      concentration: this.sample.concentration?.[cell] ?? 0,
      ...(this.setting.wetTime && { wetTime: this.wetTime(cell) }),
    };
  }

  wetTime(cell: number): number {
    const time = this.setting.wetTime?.[cell] ?? 0;
    return time <= this.time ? time : -1;
  }

  /** A sum taken layer by layer, which is the same however the layers were shared out. */
  sumOfLayers(partial: (fromCell: number, toCell: number) => number): number {
    const { first, last, layerStart, ranks } = this.grid;
    const own = [...layerStart.subarray(first, last)].map((from, k) => partial(from, layerStart[first + k + 1]));
    const all = gather(ranks, own).flat();
    return compensatedSum(0, all.length, (layer) => all[layer]);
  }

  sum(term: (cell: number) => number): number {
    return this.sumOfLayers((from, to) => compensatedSum(from, to, term));
  }

  cellMass(cell: number): number {
    return this.fill(cell) * (this.sample.excessDensity[cell] + restMass(this.setting.model, this.porosity(cell)));
  }

  get mass(): number {
    const { fill } = this.sample;
    return this.sumOfLayers((from, to) => compensatedSum(from, to, (cell) => this.cellMass(cell), fill));
  }

  get soluteMass(): number {
    const { soluteMass } = this.sample;
    return soluteMass ? this.sum((cell) => soluteMass[cell]) : 0;
  }

  /** The mean over the whole grid, with solids and gas at rest: the superficial velocity. */
  get meanVelocity(): Triple {
    const [{ vx, vy, vz, fill }, [nx, ny, nz]] = [this.sample, this.grid.cells];
    const plainSum = (values: Reals, from: number, to: number): number => {
      let total = 0;
      for (let cell = from; cell < to; cell++) total += fill ? fill[cell] * values[cell] : values[cell];
      return total;
    };
    return triple((axis) => this.sumOfLayers((from, to) => plainSum([vx, vy, vz][axis], from, to)) / (nx * ny * nz));
  }

  /** A copy that later steps leave alone. It reuses the memory of `spare`, which must not be used afterwards. */
  copy(spare?: Fields): Fields {
    const copies = Object.entries(this.sample).map(([name, values]: [string, Reals]) => {
      const target = spare?.sample[name as keyof Sample];
      target?.set(values);
      return [name, target ?? values.slice()];
    });
    return new Fields(this.setting, this.step, Object.fromEntries(copies), this.flowed, this.time, this.passages);
  }

  /** The liquid's mass over that of a full cell. In an interface cell it can lie a little outside [0, 1]. */
  fill(cell: number): number {
    return this.sample.fill ? this.sample.fill[cell] : 1;
  }

  porosity(cell: number): number {
    const { porosity } = this.setting;
    return typeof porosity === "number" ? porosity : porosity[cell];
  }
}

/** Neumaier's summation. It passes over the places where `unless` is 0. */
function compensatedSum(from: number, to: number, term: (index: number) => number, unless?: Reals): number {
  let total = 0;
  let lost = 0;
  for (let index = from; index < to; index++) {
    if (unless && unless[index] === 0) continue;
    const value = term(index);
    const next = total + value;
    lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    total = next;
  }
  return total + lost;
}
