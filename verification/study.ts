/** What a study is: a claim, an oracle that does not depend on the solver, some runs, and gates. */
import type { Evidence } from "./gates.js";
import type { Lab } from "./lab.js";
import type { PortableLab } from "./portable/lab.js";

export type { Figure, Picture, PlotAxis, Series } from "./figures.js";
export { LEVELS, type Level } from "./levels.js";

export interface Study {
  readonly title: string;
  readonly claim: string;
  readonly oracle: string;
  readonly method: string;
  /** The label of the gates that name none, as `lab.within` does and `lab.invariant.within` does not. By default "oracle". */
  readonly evidence?: Evidence;
  /** Equations in TeX, which the report typesets below the oracle. */
  readonly formulas?: readonly string[];
  /** The numbers of the paper's equations that it tests. Only studies that have some are tried on seeded faults. */
  readonly equations?: readonly number[];
  /** False leaves it out of `verify --quick`, unless it is named. */
  readonly inQuick?: boolean;
  /** Roughly how long the default level takes on one core. Long studies are started first. */
  readonly seconds?: number;
  /** True runs it after the others, with the machine to itself. */
  readonly alone?: boolean;
  run(lab: Lab): Promise<void> | void;
  /** The part that any solver can be put through. It follows `run`; with `verify --solver` it runs alone. */
  portable?(lab: PortableLab): Promise<void> | void;
}

/** A study that is portable as a whole needs no `run`. */
export function defineStudy(study: Study | (Omit<Study, "run"> & Required<Pick<Study, "portable">>)): Study {
  return "run" in study ? study : { ...study, run() {} };
}
