/** Which way liquid goes into a medium. */
import { AXES, type Axis } from "../../solver/lattice.js";
import type { Problem } from "../../solver/problem.js";
import { feeds, type Opening, openingsOf } from "../../solver/state/openings.js";
import { gravityOf } from "./lattice-numbers.js";

export interface Direction {
  readonly axis: Axis;
  /** Whether depth grows as the coordinate falls. */
  readonly reversed: boolean;
  /** The plane that depth is taken from, if only one side of it counts. */
  readonly from?: number;
}

/** Inwards from the opening that pushes hardest; without one, along gravity; without that, down the last long axis. */
export function directionOfPenetration(problem: Problem): Direction {
  const gravity = gravityOf(problem);
  const push = (opening: Opening): number => (opening.kind === "inflow" ? Number.MAX_VALUE : opening.pressure);
  const [hardest] = openingsOf(problem)
    .filter((opening) => opening.kind === "reservoir" || feeds(opening, 0, gravity))
    .sort((a, b) => push(b) - push(a));
  if (hardest) return { axis: AXES[hardest.side >> 1], reversed: hardest.side % 2 === 1 };
  const [axis] = AXES.toSorted(
    (a, b) =>
      Math.abs(gravity[b]) - Math.abs(gravity[a]) ||
      Number(problem.cells[b] > 1) - Number(problem.cells[a] > 1) ||
      b - a,
  );
  return { axis, reversed: gravity[axis] <= 0 };
}
