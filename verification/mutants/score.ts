/** mutants.json, and the share that is caught. */
import { type Static, Type } from "@sinclair/typebox";
import { RevisionSchema } from "../../workbench/formats/provenance.js";
import { Measured, oneOf, record } from "../../workbench/formats/schema-parts.js";

export const OUTCOMES = ["oracle", "invariant", "golden", "crash", "missed", "silent", "unreached"] as const;
export type Outcome = (typeof OUTCOMES)[number];

export const MEANINGS: Readonly<Record<Outcome, string>> = {
  oracle: "caught by an oracle",
  invariant: "caught by an invariant",
  golden: "seen only by a golden file, or a regression or experiment gate",
  crash: "seen only as a crash, a refusal, a divergence or a hang",
  missed: "changes a result, and nothing fails",
  silent: "reached, and changes no bit of any result in the studies tried",
  unreached: "no study reaches it",
};

const MutantResultSchema = record({
  file: Type.String(),
  line: Type.Integer(),
  kind: Type.String(),
  from: Type.String(),
  to: Type.String(),
  outcome: oneOf(OUTCOMES),
  /** The study that decided the outcome, and its gate, golden record or error. */
  study: Type.Optional(Type.String()),
  detail: Type.Optional(Type.String()),
  /** The studies in which the mutated expression has another value, and how many of them were run. */
  candidates: Type.Integer(),
  tried: Type.Integer(),
  /** Of CPU time. */
  seconds: Type.Number(),
});
export type MutantResult = Static<typeof MutantResultSchema>;

const ScoreSchema = record({
  counts: Type.Record(Type.String(), Type.Integer()),
  /** By an oracle or an invariant. */
  caught: Type.Integer(),
  /** Those that were seen to change a result, with the crashes. */
  changing: Type.Integer(),
  share: Measured,
  /** Wilson's 95 % interval of the share. */
  interval: Type.Array(Measured),
});
export type Score = Static<typeof ScoreSchema>;

export const MutationSchema = record({
  version: Type.Literal(1),
  date: Type.String(),
  revision: RevisionSchema,
  backend: Type.String(),
  seed: Type.Integer(),
  /** How many mutants the sample is drawn from. */
  population: Type.Integer(),
  seconds: Type.Number(),
  /** On the sound code. Only those that pass are witnesses. */
  studies: Type.Array(record({ name: Type.String(), verdict: Type.String(), seconds: Type.Number() })),
  score: ScoreSchema,
  mutants: Type.Array(MutantResultSchema),
});
export type Mutation = Static<typeof MutationSchema>;

export function scoreOf(results: readonly Pick<MutantResult, "outcome">[]): Score {
  const counts = Object.fromEntries(
    OUTCOMES.map((name) => [name, results.filter(({ outcome }) => outcome === name).length]),
  );
  const caught = counts.oracle + counts.invariant;
  const changing = results.length - counts.silent - counts.unreached;
  if (changing === 0) return { counts, caught, changing, share: null, interval: [null, null] };
  const z = 1.96;
  const spread = z * Math.sqrt((caught * (changing - caught)) / changing + z ** 2 / 4);
  const interval = [-spread, spread].map((side) => (caught + z ** 2 / 2 + side) / (changing + z ** 2));
  return { counts, caught, changing, share: caught / changing, interval };
}
