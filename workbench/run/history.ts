/** A run over time: its totals at up to 200 steps, and pictures at up to 24. It thins itself as the run goes on. */

import type { Fields } from "../../solver/fields.js";
import type { Problem } from "../../solver/problem.js";
import type { Stop } from "../../solver/running/watch.js";
import { GLUE_LINE_SIDES } from "../../solver/state/openings.js";
import type { LoadedCase } from "../case/case.js";
import { type Direction, directionOfPenetration } from "../case/direction.js";
import type { Observer } from "./drive.js";
import { type Penetration, penetrationOf, penetrationOnSides } from "./penetration.js";
import { planesOf, type Slice } from "./slice.js";

export const DEPTHS = ["meanDepth", "greatestDepth", "uptake"] as const;
export const SIDES = ["low", "high"] as const;
type Depth = (typeof DEPTHS)[number];
export type DepthKey = Depth | `${(typeof SIDES)[number]}.${Depth}`;

/** In lattice units. With a glue line, the depths are those of its two sides. */
export interface Entry extends Partial<Record<DepthKey, number>> {
  readonly step: number;
  readonly time: number;
  readonly mass: number;
  readonly inflow: number;
  readonly soluteMass: number;
  /** The mass that a glue line has given. */
  readonly spent?: number;
}

export interface Frame {
  readonly step: number;
  readonly time: number;
  /** Its values are the concentration. */
  readonly slice: Slice;
  /** In three dimensions, the other two middle planes. */
  readonly others: readonly Slice[];
}

export interface HistoryState {
  every: number;
  entries: Entry[];
  frames: Frame[];
}

const FIRST_EVERY = 10;
const MOST_ENTRIES = 192;
/** Frames go into checkpoints and the page, so large ones are fewer. */
const [MOST_FRAMES, MOST_LARGE_FRAMES, LARGE] = [24, 12, 2 ** 15];

const directionIn = (problem: Problem): Direction | undefined =>
  problem.liquid && problem.medium && directionOfPenetration(problem);

export function penetrationIn(problem: Problem, fields: Fields): Penetration | undefined {
  const direction = directionIn(problem);
  return direction && penetrationOf(fields, direction);
}

/** The filled share of the pores against depth: into the medium, or into each side of a glue line. */
export function saturationsIn(problem: Problem, fields: Fields): [string, readonly number[]][] {
  const sides = problem.glueLine && penetrationOnSides(problem.glueLine, fields);
  if (sides) return SIDES.map((side) => [side, sides[side].saturation]);
  const whole = penetrationIn(problem, fields);
  return whole ? [["saturation", whole.saturation]] : [];
}

/** The thickness that is left in a glue line, as a list of one; of none, where its supply has no end. */
export function glueLeft({ supply }: LoadedCase, { spent }: Entry): number[] {
  const isLimited = spent !== undefined && supply?.from.includes(GLUE_LINE_SIDES[0]);
  return supply && isLimited ? [Math.max(0, supply.thickness - spent / supply.area)] : [];
}

function depthsIn(problem: Problem, direction: Direction | undefined, fields: Fields): Partial<Entry> {
  if (!problem.glueLine) {
    if (!direction) return {};
    const { meanDepth, greatestDepth, uptake } = penetrationOf(fields, direction);
    return { meanDepth, greatestDepth, uptake };
  }
  const sides = penetrationOnSides(problem.glueLine, fields);
  const passing = fields.passages.filter(({ name }) => GLUE_LINE_SIDES.some((side) => side === name));
  return {
    ...Object.fromEntries(SIDES.flatMap((side) => DEPTHS.map((depth) => [`${side}.${depth}`, sides[side][depth]]))),
    spent: passing.reduce((all, { inflow }) => all + inflow, 0),
  };
}

/** The steps between entries that a run of a known length ends up with. To begin with them saves samples that would be dropped. */
export function firstEvery({ steps = 0, ...others }: Stop): number {
  let every = FIRST_EVERY;
  while (Object.values(others).every((rule) => rule === undefined) && steps >= MOST_ENTRIES * every) every *= 2;
  return every;
}

export class History implements Observer {
  private readonly direction?: Direction;

  constructor(
    private readonly problem: Problem,
    readonly state: HistoryState = { every: FIRST_EVERY, entries: [], frames: [] },
  ) {
    this.direction = directionIn(problem);
  }

  /** Only a free surface or a solute has a history worth its cost. */
  get every(): number {
    return this.problem.liquid || this.problem.solute ? this.state.every : 2 ** 31;
  }

  observe(fields: Fields): void {
    const { state } = this;
    const stride = this.strideOfFrames(fields.step);
    this.add(fields, fields.step % stride === 0);
    state.frames = state.frames.filter(({ step }) => step % stride === 0);
    if (state.entries.length <= MOST_ENTRIES) return;
    state.every *= 2;
    state.entries = state.entries.filter(({ step }) => step % state.every === 0);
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

  private strideOfFrames(step: number): number {
    const [, middle, longest] = this.problem.cells.toSorted((a, b) => a - b);
    const most = middle * longest > LARGE ? MOST_LARGE_FRAMES : MOST_FRAMES;
    // A history that begins sparse, since its length is known, takes no frames that it would drop.
    let stride = this.state.every > FIRST_EVERY ? (this.state.every * MOST_ENTRIES) / MOST_FRAMES : FIRST_EVERY;
    while (step >= most * stride) stride *= 2;
    return stride;
  }

  private add(fields: Fields, withFrame: boolean): void {
    const { step, time, mass, soluteMass, flowed } = fields;
    const inflow = flowed.in - flowed.out;
    this.state.entries.push({
      step,
      time,
      mass,
      inflow,
      soluteMass,
      ...depthsIn(this.problem, this.direction, fields),
    });
    if (!withFrame) return;
    const [slice, ...others] = planesOf(fields);
    this.state.frames.push({ step, time, slice, others });
  }
}
