/** What can be said of a case before it runs: its lattice numbers, its cost, and where it leaves the verified range. */

import type { Triple } from "../../solver/lattice.js";
import { type Model, restPressureOf } from "../../solver/problem.js";
import type { Options } from "../../solver/state/layout.js";
import { openingsOf } from "../../solver/state/openings.js";
import type { LoadedCase } from "./case.js";
import { expectedSteps } from "./forecast.js";
import { type LatticeNumbers, latticeNumbers } from "./lattice-numbers.js";
import { planOf } from "./plan.js";
import type { ClockName } from "./scales.js";
import { isDamped } from "./settling-clock.js";
import { stopOnClock } from "./stopping.js";
import type { Subject } from "./subject.js";
import { terrainOf } from "./terrain.js";
import { unitOf } from "./units.js";
import { foreseen, textsOf } from "./warnings.js";

export interface Assessment {
  readonly cells: Triple;
  readonly fluidCells: number;
  readonly model: Model;
  readonly clock: ClockName;
  readonly lattice: LatticeNumbers;
  /** Bytes. The total is that of `run`, which holds two samples of the fields, and in a damped sweep the populations twice. */
  readonly memory: { readonly stepping: number; readonly total: number };
  readonly expectedSteps: { readonly steps: number; readonly exact: boolean };
  readonly warnings: readonly string[];
}

const ATMOSPHERE = 101_325;

export function subjectOf({
  problem,
  source,
  scales,
  stop,
  timing,
  terrain = terrainOf(problem),
}: LoadedCase): Subject {
  const atmosphere =
    source.units === "SI"
      ? Math.max(0, ATMOSPHERE / unitOf("pressure", scales) + restPressureOf(problem)) + Number.MIN_VALUE
      : undefined;
  return {
    problem,
    terrain,
    numbers: latticeNumbers(problem, terrain),
    stop: stopOnClock(stop, source),
    timing,
    flowRates: Object.entries(source.boundaries ?? {}).flatMap(([name, face]) =>
      typeof face === "object" && face.flowRate !== undefined ? [name] : [],
    ),
    atmosphere,
  };
}

export function assess(loaded: LoadedCase, options: Options = {}): Assessment {
  const { fluidCells, memory } = planOf(loaded.problem, options);
  const subject = subjectOf(loaded);
  const { problem, terrain, numbers, stop, timing } = subject;
  const steps = expectedSteps(problem, terrain, stop, timing?.clock);
  const isCopied = timing?.name === "steady" && isDamped(openingsOf(problem));
  return {
    cells: problem.cells,
    fluidCells,
    model: problem.model ?? "physical",
    clock: timing?.name ?? "true",
    lattice: numbers,
    memory: { stepping: memory.stepping, total: (isCopied ? 2 : 1) * memory.stepping + 2 * memory.sample },
    expectedSteps: { steps, exact: steps === stop.steps },
    warnings: [
      ...(loaded.slips ?? []),
      ...textsOf(foreseen(subject)),
      ...(steps * fluidCells > 1e13
        ? ["this run will take days on one machine. Use a coarser grid or a thinner slice."]
        : []),
    ],
  };
}
