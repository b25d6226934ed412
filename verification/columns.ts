/** Parts of small cases that lie along any axis. */
import { AXES, type Axis, triple } from "../solver/lattice.js";
import { FACE_NAMES } from "../solver/problem.js";
import type { Case, CaseFace, CaseRegion } from "../workbench/case/schema.js";

export class Column {
  /** The next axis, and the one after it. */
  readonly across: Axis;
  readonly third: Axis;

  constructor(readonly axis: Axis) {
    [this.across, this.third] = [AXES[(axis + 1) % 3], AXES[(axis + 2) % 3]];
  }

  /** Along the column, across it, and in the third direction. */
  vector(along: number, across = 0, third = 0): [number, number, number] {
    return [...triple((a) => (a === this.axis ? along : a === this.across ? across : third))];
  }

  cells(along: number, across = 1, third = 1): Case["grid"] {
    return { cells: this.vector(along, across, third) };
  }

  ends(low: CaseFace, high: CaseFace = low, axis: Axis = this.axis): Case["boundaries"] {
    return { [FACE_NAMES[2 * axis]]: low, [FACE_NAMES[2 * axis + 1]]: high };
  }

  sides(low: CaseFace, high: CaseFace = low): Case["boundaries"] {
    return this.ends(low, high, this.across);
  }

  /** From one place along the column to another, and as far across it as is given. */
  part(from: number, to: number, width = 1e3): CaseRegion {
    return { box: { min: this.vector(from, -1e3, -1e3), max: this.vector(to, width, 1e3) } };
  }
}
