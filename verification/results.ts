/** results.json. */

import { type Static, Type } from "@sinclair/typebox";
import { MachineSchema, RevisionSchema } from "../workbench/formats/provenance.js";
import { Measured, oneOf, record } from "../workbench/formats/schema-parts.js";
import type { Figure, Picture } from "./figures.js";
import { EVIDENCE, type Evidence, type Gate, GateSchema } from "./gates.js";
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

/** A part of a study that another solver declined. */
const SkippedSchema = record({ name: Type.String(), reason: Type.String() });
export type Skipped = Static<typeof SkippedSchema>;

/** One error of a portable study on each of its grids, with the solver's wall-clock time there. */
const RefinementSchema = record({
  name: Type.String(),
  cells: Type.Array(Type.Number()),
  errors: Type.Array(Measured),
  /** An error below this counts as none. */
  floor: Type.Number(),
  seconds: Type.Array(Type.Number()),
});
export type Refinement = Static<typeof RefinementSchema>;

/** Where every error is rounding, there is nothing to plot. */
export const hasError = ({ errors, floor }: Refinement): boolean =>
  errors.some((error) => error === null || error > floor);

const StudyResultSchema = record({
  name: Type.String(),
  title: Type.String(),
  claim: Type.String(),
  oracle: Type.String(),
  method: Type.String(),
  /** In TeX. */
  formulas: Type.Optional(Type.Array(Type.String())),
  chapter: Type.Optional(Type.String()),
  /** Its file, from the root of its project. */
  source: Type.Optional(Type.String()),
  /** The command that repeats it. */
  command: Type.Optional(Type.String()),
  /** With --solver, which solver it ran on. */
  solver: Type.Optional(Type.String()),
  verdict: oneOf(["passed", "failed", "not run"]),
  /** Why it did not run, or how it crashed. */
  reason: Type.Optional(Type.String()),
  seconds: Type.Number(),
  gates: Type.Array(GateSchema),
  tables: Type.Array(TableSchema),
  skipped: Type.Optional(Type.Array(SkippedSchema)),
  refinements: Type.Optional(Type.Array(RefinementSchema)),
  /** Absent for a study that has no golden file. */
  golden: Type.Optional(Type.Array(DifferenceSchema)),
});
export type StudyResult = Static<typeof StudyResultSchema>;

/** A result with what only the report needs. */
export interface StudyReport extends StudyResult {
  figures: Figure[];
  pictures: Picture[];
  kept: (GoldenRecord & { file?: string })[];
  hasSimulated?: boolean;
  sourceText?: string;
}

export const ResultsSchema = record(
  {
    $schema: Type.Optional(Type.String()),
    version: Type.Literal(1),
    date: Type.String(),
    revision: RevisionSchema,
    /** Where the studies are a user's own: the project that they belong to. */
    project: Type.Optional(
      record({ name: Type.String(), commit: Type.Union([Type.String(), Type.Null()]), dirty: Type.Boolean() }),
    ),
    machine: MachineSchema,
    backend: Type.String(),
    level: oneOf(LEVELS),
    seconds: Type.Number(),
    passed: Type.Boolean(),
    studies: Type.Array(StudyResultSchema),
    /** With --solver: the same studies on darcylab, for comparison. They do not count towards `passed`. */
    beside: Type.Optional(Type.Array(StudyResultSchema)),
    /** Why the run does not pass though no study failed: something that was asked for did not run. */
    lacking: Type.Optional(Type.Array(Type.String())),
    /** Files in the golden folder that belong to nothing. */
    orphans: Type.Array(Type.String()),
    faults: Type.Optional(Type.Array(FaultResultSchema)),
  },
  { $schema: "http://json-schema.org/draft-07/schema#", title: "The results of darcylab verify" },
);
export type Results = Static<typeof ResultsSchema>;

export interface Report extends Results {
  studies: StudyReport[];
  beside?: StudyReport[];
}

export function resultsOf({ studies, beside, ...rest }: Report): Results {
  const plain = ({ figures, pictures, kept, hasSimulated, sourceText, ...result }: StudyReport): StudyResult => result;
  return { ...rest, studies: studies.map(plain), beside: beside?.map(plain) };
}

/** A study's name, with its solver's where it ran on another. */
export function fullName({ name, solver }: StudyResult): string {
  return solver ? `${name} on ${solver}` : name;
}

/** How many gates of one label passed, of how many. */
export function tally(studies: readonly StudyResult[], label: Evidence): { passed: number; all: number } {
  const gates = studies.flatMap(({ gates }) => gates).filter(({ evidence }) => evidence === label);
  return { passed: gates.filter(({ passed }) => passed).length, all: gates.length };
}

export function gatesPassed(studies: readonly StudyResult[]): string {
  return EVIDENCE.map((label) => ({ label, ...tally(studies, label) }))
    .filter(({ all }) => all > 0)
    .map(({ label, passed, all }) => `${passed}${passed < all ? ` of ${all}` : ""} ${label}`)
    .join(", ");
}

export function overview({ studies, faults }: Results): string {
  const count = (verdict: string): number => studies.filter((study) => study.verdict === verdict).length;
  const gates = gatesPassed(studies);
  const parts = studies.flatMap(({ skipped = [] }) => skipped).length;
  const sentences = [
    `Studies: ${count("passed")} passed, ${count("failed")} failed${count("not run") ? `, ${count("not run")} not run` : ""}.`,
    parts > 0 && `Parts not run: ${parts}.`,
    gates && `Gates passed: ${gates}.`,
    faults && `Seeded faults: ${faults.filter(({ caught }) => caught).length} of ${faults.length} caught.`,
  ];
  return sentences.filter(Boolean).join(" ");
}
