/** What is known of a run once it has stopped. */

import type { Triple } from "../../solver/lattice.js";
import type { Outcome } from "../../solver/running/run.js";
import type { Subject } from "../case/subject.js";
import type { Watch } from "./settle.js";
import type { Simulation } from "./simulation.js";

export interface Ending {
  readonly subject: Subject;
  readonly simulation: Simulation;
  readonly outcome: Outcome;
  readonly watch: Watch;
  /** The mean velocity at the start. */
  readonly drift?: Triple;
}
