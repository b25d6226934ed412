/** The words in which stages are written. */

export * from "./algebra.js";
export * from "./expression.js";
export { inTurn, type Stage, stage, type Work } from "./slabs.js";
