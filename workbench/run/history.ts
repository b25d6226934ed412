/** A run over time: its totals at up to 200 steps, and pictures at up to 12. It thins itself as the run goes on. */

import type { Fields } from "../../solver/fields.js";
import type { Problem } from "../../solver/problem.js";
import type { Observer } from "../../solver/running/run.js";
import { directionOfPenetration } from "../case/direction.js";
import { type Penetration, penetrationOf } from "./penetration.js";
import { type Slice, sliceOf } from "./slice.js";

/** In lattice units. */
export interface Entry extends Partial<Omit<Penetration, "saturation">> {
  readonly step: number;
  readonly time: number;
  readonly mass: number;
  readonly inflow: number;
  readonly soluteMass: number;
}

export interface HistoryState {
  every: number;
  entries: Entry[];
  frames: { readonly step: number; readonly slice: Slice }[];
}

const MOST_ENTRIES = 192;
const ENTRIES_PER_FRAME = 16;

export function penetrationIn(problem: Problem, fields: Fields): Penetration | undefined {
  return problem.liquid && problem.medium ? penetrationOf(fields, directionOfPenetration(problem)) : undefined;
}

export class History implements Observer {
  constructor(
    private readonly problem: Problem,
    readonly state: HistoryState = { every: 10, entries: [], frames: [] },
  ) {}

  /** Only a free surface or a solute has a history worth its cost. */
  get every(): number {
    return this.problem.liquid || this.problem.solute ? this.state.every : 2 ** 31;
  }

  observe(fields: Fields): void {
    const { state } = this;
    this.add(fields, fields.step % (ENTRIES_PER_FRAME * state.every) === 0);
    if (state.entries.length <= MOST_ENTRIES) return;
    state.every *= 2;
    state.entries = state.entries.filter(({ step }) => step % state.every === 0);
    state.frames = state.frames.filter(({ step }) => step % (ENTRIES_PER_FRAME * state.every) === 0);
  }

  /** The history with the final fields added. This one is left as it is, for the run may be resumed. */
  endingWith(fields: Fields): HistoryState {
    const before = <T extends { step: number }>(items: T[]): T[] => items.filter(({ step }) => step < fields.step);
    const whole = new History(this.problem, {
      ...this.state,
      entries: before(this.state.entries),
      frames: before(this.state.frames),
    });
    whole.add(fields, true);
    return whole.state;
  }

  private add(fields: Fields, withFrame: boolean): void {
    const { step, time, mass, soluteMass, flowed } = fields;
    const { saturation: _, ...depths } = penetrationIn(this.problem, fields) ?? {};
    this.state.entries.push({ step, time, mass, inflow: flowed.in - flowed.out, soluteMass, ...depths });
    if (withFrame) this.state.frames.push({ step, slice: sliceOf(fields, (cell) => cell.concentration) });
  }
}
