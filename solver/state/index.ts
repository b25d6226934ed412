/** What stages see of the memory. */

export * from "./arrays.js";
export * from "./cell.js";
export * from "./domain.js";
export * from "./layers.js";
export * from "./ledger.js";
export * from "./surface.js";
export * from "./tracer.js";
