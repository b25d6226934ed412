/** results.json. */

import { type Static, Type } from "@sinclair/typebox";
import { MachineSchema, RevisionSchema } from "../workbench/formats/provenance.js";
import { Measured, oneOf, record } from "../workbench/formats/schema-parts.js";
import type { Figure, Picture } from "./figures.js";
import { type Gate, GateSchema } from "./gates.js";
import type { GoldenRecord } from "./golden/records.js";
import { LEVELS } from "./levels.js";

export type { Gate };

const TableSchema = record({
  caption: Type.String(),
  columns: Type.Array(Type.String()),
  rows: Type.Array(Type.Array(Type.Union([Type.String(), Type.Number(), Type.Null()]))),
});
export type Table = Static<typeof TableSchema>;

/** A departure from a golden file. Where a value is missing on either side, `place` says what is wrong. */
const DifferenceSchema = record({
  file: Type.String(),
  quantity: Type.String(),
  place: Type.String(),
  old: Measured,
  new: Measured,
  tolerance: Measured,
});
export type Difference = Static<typeof DifferenceSchema>;

const FaultResultSchema = record({
  name: Type.String(),
  file: Type.String(),
  caught: Type.Boolean(),
  /** By study. "broke" is a crash, a divergence or a time-out with no failed gate, which does not count. */
  outcomes: Type.Record(Type.String(), oneOf(["caught", "passed", "broke"])),
});
export type FaultResult = Static<typeof FaultResultSchema>;

const StudyResultSchema = record({
  name: Type.String(),
  title: Type.String(),
  claim: Type.String(),
  oracle: Type.String(),
  method: Type.String(),
  /** In TeX. */
  formulas: Type.Optional(Type.Array(Type.String())),
  verdict: oneOf(["passed", "failed", "not run"]),
  /** Why it did not run, or how it crashed. */
  reason: Type.Optional(Type.String()),
  seconds: Type.Number(),
  gates: Type.Array(GateSchema),
  tables: Type.Array(TableSchema),
  /** Absent for a study that has no golden file. */
  golden: Type.Optional(Type.Array(DifferenceSchema)),
});
export type StudyResult = Static<typeof StudyResultSchema>;

/** A result with what only the report needs. */
export interface StudyReport extends StudyResult {
  figures: Figure[];
  pictures: Picture[];
  kept: (GoldenRecord & { file?: string })[];
}

export const ResultsSchema = record(
  {
    $schema: Type.Optional(Type.String()),
    version: Type.Literal(1),
    date: Type.String(),
    revision: RevisionSchema,
    machine: MachineSchema,
    backend: Type.String(),
    level: oneOf(LEVELS),
    seconds: Type.Number(),
    passed: Type.Boolean(),
    studies: Type.Array(StudyResultSchema),
    /** Files in the golden folder that belong to nothing. */
    orphans: Type.Array(Type.String()),
    faults: Type.Optional(Type.Array(FaultResultSchema)),
  },
  { $schema: "http://json-schema.org/draft-07/schema#", title: "The results of darcylab verify" },
);
export type Results = Static<typeof ResultsSchema>;

export interface Report extends Results {
  studies: StudyReport[];
}

export function resultsOf({ studies, ...rest }: Report): Results {
  return {
    ...rest,
    studies: studies.map(({ figures: _figures, pictures: _pictures, kept: _kept, ...result }) => result),
  };
}

export function overview({ studies, faults }: Results): string {
  const count = (verdict: string): number => studies.filter((study) => study.verdict === verdict).length;
  const seeded = faults
    ? ` Seeded faults: ${faults.filter(({ caught }) => caught).length} of ${faults.length} caught.`
    : "";
  return `Studies: ${count("passed")} passed, ${count("failed")} failed${count("not run") ? `, ${count("not run")} not run` : ""}.${seeded}`;
}
