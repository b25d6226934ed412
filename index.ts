/** The library. Everything that is exported here keeps working in later releases. */

export { InputError, RunError } from "./solver/errors.js";
export type { CellValues, Fields } from "./solver/fields.js";
export type { Triple } from "./solver/lattice.js";
export type { Face, Field, GlueLine, Medium, Patch, Problem } from "./solver/problem.js";
export type { Outcome } from "./solver/running/run.js";
export type { Stop } from "./solver/running/watch.js";
export type { Options } from "./solver/state/layout.js";
export type { Passage } from "./solver/state/ledger.js";
export type { Evidence, Gates } from "./verification/gates.js";
export type { Circumstances } from "./verification/gci.js";
export { type Convergence, type GridValue, gridConvergence } from "./verification/gci.js";
export type { Lab, Tolerance } from "./verification/lab.js";
export { errorNorms, fittedOrder } from "./verification/numerics.js";
export type { Demands, PortableLab } from "./verification/portable/lab.js";
export type { Solution, SolvedCell } from "./verification/portable/solution.js";
export { defineStudy, type Figure, type Series, type Study } from "./verification/study.js";
export { interpretCase, type LoadedCase, loadCase, validateCase } from "./workbench/case/case.js";
export { coverage } from "./workbench/case/coverage.js";
export type { Region } from "./workbench/case/regions.js";
export type { Case } from "./workbench/case/schema.js";
export { openImage } from "./workbench/formats/images/open.js";
export type { ImageOptions, Volume } from "./workbench/formats/images/volume.js";
export {
  measurePermeability,
  type Permeability,
  type PermeabilityOptions,
  type Specimen,
} from "./workbench/permeability/measure.js";
export { type Observer, type Progress, type RunOptions, run } from "./workbench/run/drive.js";
export { type CaseOptions, type CaseResult, runCase } from "./workbench/run/run-case.js";
export { Simulation } from "./workbench/run/simulation.js";
export type { Summary } from "./workbench/run/summary.js";
