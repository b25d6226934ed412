/** The library. Everything that is exported here keeps working in later releases. */

export { coverage } from "./solver/coverage.js";
export { InputError, RunError } from "./solver/errors.js";
export type { CellValues, Fields } from "./solver/fields.js";
export { interpretCase, type LoadedCase, loadCase, validateCase } from "./solver/io/case.js";
export { type CaseOptions, type CaseResult, runCase } from "./solver/io/case-run.js";
export type { Case } from "./solver/io/case-schema.js";
export { openImage } from "./solver/io/images/open.js";
export type { ImageOptions, Volume } from "./solver/io/images/volume.js";
export type { Summary } from "./solver/io/summary.js";
export type { Triple } from "./solver/lattice.js";
export type { Options } from "./solver/layout.js";
export {
  measurePermeability,
  type Permeability,
  type PermeabilityOptions,
  type Specimen,
} from "./solver/permeability/measure.js";
export type { Face, Field, Medium, Problem } from "./solver/problem.js";
export type { Region } from "./solver/regions.js";
export { type Observer, type Outcome, type Progress, type RunOptions, run, type Stop } from "./solver/run.js";
export { Simulation } from "./solver/simulation.js";
export { type Convergence, type GridValue, gridConvergence } from "./verification/gci.js";
export type { Lab, Tolerance } from "./verification/lab.js";
export { errorNorms, fittedOrder } from "./verification/numerics.js";
export { defineStudy, type Figure, type Series, type Study } from "./verification/study.js";
