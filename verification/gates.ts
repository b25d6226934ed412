/** Gates: comparisons that pass only if they hold, so that NaN fails, each labelled with what it proves. */
import { type Static, Type } from "@sinclair/typebox";
import { Measured, oneOf, record } from "../workbench/formats/schema-parts.js";
import { demand } from "./misuse.js";

export const EVIDENCE = ["oracle", "invariant", "experiment", "regression"] as const;
export type Evidence = (typeof EVIDENCE)[number];

export const MEANINGS: Readonly<Record<Evidence, string>> = {
  oracle: "The answer is right: it meets a closed form, a published computation or another method.",
  invariant: "A law is kept: conservation, symmetry, bounds, or the same answer by two routes.",
  experiment: "The model describes nature: it meets a published measurement.",
  regression: "Nothing has got worse: the bound comes from the solver's own results, or is a budget.",
};

export const GateSchema = record({
  name: Type.String(),
  /** A relative or absolute error must be within the tolerance; "at most" and "at least" compare with `expected`. */
  kind: oneOf(["relative", "absolute", "at most", "at least"]),
  /** The results of darcylab 0.1.0 have none. */
  evidence: Type.Optional(oneOf(EVIDENCE)),
  expected: Measured,
  computed: Measured,
  error: Measured,
  tolerance: Measured,
  passed: Type.Boolean(),
});
export type Gate = Static<typeof GateSchema>;

export type Tolerance = { readonly relative: number } | { readonly absolute: number };

/** How much of its allowance a gate uses. A lower bound has no natural zero, and so no share. */
export function shareUsed({ kind, error, tolerance, computed, expected }: Gate): number | undefined {
  if (kind === "at most")
    return expected && expected > 0 && computed !== null ? Math.max(0, computed / expected) : undefined;
  return tolerance && error !== null ? error / tolerance : undefined;
}

function demandNumbers(method: string, name: string, numbers: Record<string, unknown>): string {
  demand(typeof name === "string", `lab.${method}`, "the first argument", name, "Give the gate's name first");
  const call = `lab.${method}(${JSON.stringify(name)}, …)`;
  for (const [argument, given] of Object.entries(numbers))
    demand(typeof given === "number", call, `the ${argument}`, given, "Give one number");
  return call;
}

/** The gates of one label. */
export class Gates {
  constructor(
    private readonly evidence: Evidence,
    private readonly add: (gate: Gate) => void,
  ) {}

  within(name: string, computed: number, expected: number, tolerance: Tolerance): void {
    const call = demandNumbers("within", name, { "computed value": computed, "expected value": expected });
    const { relative, absolute }: { relative?: number; absolute?: number } = tolerance ?? {};
    const [kind, allowed] =
      relative === undefined ? (["absolute", absolute] as const) : (["relative", relative] as const);
    const size = typeof tolerance === "number" ? tolerance : 0.01;
    const forms = `Write { relative: ${size} } or { absolute: ${size} }`;
    demand(typeof allowed === "number", call, "the tolerance", tolerance, forms);
    const error = Math.abs(computed - expected) / (kind === "relative" ? Math.abs(expected) : 1);
    const passed = error <= Number(allowed);
    this.add({ name, kind, evidence: this.evidence, expected, computed, error, tolerance: Number(allowed), passed });
  }

  atMost(name: string, computed: number, bound: number): void {
    demandNumbers("atMost", name, { "computed value": computed, bound });
    this.bounded(name, "at most", computed, bound, computed <= bound);
  }

  atLeast(name: string, computed: number, bound: number): void {
    demandNumbers("atLeast", name, { "computed value": computed, bound });
    this.bounded(name, "at least", computed, bound, computed >= bound);
  }

  private bounded(name: string, kind: Gate["kind"], computed: number, expected: number, holds: boolean): void {
    const passed = holds && Number.isFinite(computed);
    this.add({ name, kind, evidence: this.evidence, expected, computed, error: null, tolerance: null, passed });
  }
}
