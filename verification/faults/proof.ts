import type { Gate } from "../gates.js";

/** Only these gates catch a fault. A regression gate shows a change, and an experiment tests the model. */
export const isProof = ({ evidence = "oracle" }: Gate): boolean => evidence === "oracle" || evidence === "invariant";
