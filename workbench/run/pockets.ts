/** Follows the gas that has no way out. The solver lets it vanish, where real gas would hold the liquid back. */

import type { Fields } from "../../solver/fields.js";
import { gather } from "../../solver/kernel/ranks.js";
import { dot } from "../../solver/lattice.js";
import type { Opening } from "../../solver/state/openings.js";
import { dryVolume } from "../case/forecast.js";
import { cellsOn } from "../case/openings.js";
import type { Subject } from "../case/subject.js";
import { exitsOf, feedersOf, trappedGasWarning } from "../case/warnings.js";
import type { Observer } from "./drive.js";

export type PocketState = {
  /** The volume of all gas at the last search; that of the trapped gas at its greatest, and at the last search. */
  gas: number;
  most: number;
  last: number;
};

/** The gas is searched each time that this share of the pores has been filled. */
const STRIDE = 0.02;
const [WET, DRY, FREE] = [0, 1, 2];

/** The gas in each site of the whole grid that is less than half full, x fastest. */
function gasOf(fields: Fields): Float32Array {
  const { cells, ranks } = fields.grid;
  const own = new Float32Array(cells[0] * cells[1] * cells[2]);
  fields.grid.forEachCell((cell, centre) => {
    const fill = fields.fill(cell);
    const site = centre[0] - 0.5 + cells[0] * (centre[1] - 0.5 + cells[1] * (centre[2] - 0.5));
    if (fill < 0.5) own[site] = (1 - fill) * fields.porosity(cell);
  });
  return gather(ranks, own).reduce((all, part) => all.map((volume, site) => volume + part[site]));
}

function trappedVolume(fields: Fields, exits: readonly Opening[]): number {
  const { grid } = fields;
  const { cells, faces, openings } = grid;
  const gas = gasOf(fields);
  const state = new Uint8Array(gas.length);
  for (let site = 0; site < gas.length; site++) state[site] = gas[site] > 0 ? DRY : WET;
  const strides = [1, cells[0], cells[0] * cells[1]];
  const queue: number[] = [];
  const reach = (site: number): void => {
    if (state[site] !== DRY) return;
    state[site] = FREE;
    queue.push(site);
  };
  for (const { name, side } of exits) {
    for (const centre of cellsOn(side, cells)) {
      const at = centre.map(Math.floor);
      if (openings[Number(grid.borderAt(side, at))]?.name === name) reach(dot(at, strides));
    }
  }
  for (let site = queue.pop(); site !== undefined; site = queue.pop()) {
    for (let axis = 0; axis < 3; axis++) {
      const count = cells[axis];
      const stride = strides[axis];
      const at = Math.floor(site / stride) % count;
      const wraps = faces[2 * axis] === "periodic";
      if (at > 0 || wraps) reach(site + (at > 0 ? -1 : count - 1) * stride);
      if (at < count - 1 || wraps) reach(site + (at < count - 1 ? 1 : 1 - count) * stride);
    }
  }
  let trapped = 0;
  for (let site = 0; site < gas.length; site++) if (state[site] === DRY) trapped += gas[site];
  return trapped;
}

export class Pockets implements Observer {
  private readonly exits: readonly Opening[];
  private readonly pores: number;
  private readonly dry: number;
  private readonly isFed: boolean;

  /** `cadence` is that of samples that are taken anyway. */
  constructor(
    private readonly subject: Subject,
    private readonly cadence: Pick<Observer, "every">,
    readonly state: PocketState = { gas: 0, most: 0, last: 0 },
  ) {
    this.exits = exitsOf(subject);
    this.pores = subject.terrain.planes[0].reduce((all, { pores }) => all + pores, 0);
    this.dry = dryVolume(subject.terrain);
    this.isFed = feedersOf(subject).length > 0;
  }

  get every(): number {
    return this.isFed && this.exits.length > 0 ? this.cadence.every : 2 ** 31;
  }

  observe(fields: Fields): void {
    const gas = this.gasLeft(fields);
    if (this.isFed && Math.abs(gas - this.state.gas) > STRIDE * this.pores)
      Object.assign(this.state, this.searched(fields));
  }

  warningAt(fields: Fields): string | false {
    if (!this.isFed) return false;
    const { most, last } = this.searched(fields);
    const taken = fields.flowed.in - fields.flowed.out;
    return most - last > Math.max(2, 0.02 * taken) && trappedGasWarning(most, last, this.subject);
  }

  private gasLeft({ flowed }: Fields): number {
    return Math.max(0, this.dry - (flowed.in - flowed.out));
  }

  private searched(fields: Fields): PocketState {
    const gas = this.gasLeft(fields);
    const last = this.exits.length > 0 ? trappedVolume(fields, this.exits) : gas;
    return { gas, most: Math.max(this.state.most, last), last };
  }
}
