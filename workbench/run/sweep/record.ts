/** sweep.json and sweep.csv: what each run of a sweep came to. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Static } from "@sinclair/typebox";
import { AXIS_NAMES } from "../../../solver/lattice.js";
import { readJson, writeJson } from "../../formats/json.js";
import { Type } from "../../formats/schema-builder.js";
import { oneOf, record } from "../../formats/schema-parts.js";
import { writeCsv } from "../csv.js";
import type { Summary } from "../summary.js";
import { measureOf, valueText } from "./plan.js";

const SweepSchema = record({
  version: Type.Literal(1),
  title: Type.String(),
  units: oneOf(["lattice", "SI"]),
  /** Of the case and the files that it names. */
  digest: Type.String(),
  keys: Type.Array(Type.String()),
  warnings: Type.Array(Type.String()),
  runs: Type.Array(
    record({
      /** Below runs/. */
      folder: Type.String({ pattern: "^[\\w+][\\w.+-]*$" }),
      values: Type.Array(Type.Unknown()),
      status: oneOf(["done", "failed", "not run"]),
      error: Type.Optional(Type.String()),
      stopReason: Type.Optional(Type.String()),
      warnings: Type.Array(Type.String()),
      /** The numbers of its summary.json, by their paths there. */
      results: Type.Record(Type.String(), Type.Number()),
    }),
  ),
});
export type Sweep = Static<typeof SweepSchema>;
export type SweepRun = Sweep["runs"][number];

const NO_RESULT = ["version", "cells", "threads", "ranks", "seconds", "mlups"];
/** What a sweep is made for comes first in its table. */
const FIRST = /^(glueLine|penetration|fillTime|permeability)/;

export function resultsOf(summary: Summary): Record<string, number> {
  const flat = (value: unknown, path: string): [string, number][] => {
    if (typeof value === "number") return [[path, value]];
    if (typeof value !== "object" || value === null) return [];
    const parts = Array.isArray(value) ? value.map((item, k) => [AXIS_NAMES[k], item]) : Object.entries(value);
    return parts.flatMap(([key, part]) => flat(part, `${path}.${key}`));
  };
  const omitted = summary.clock === "steady" ? [...NO_RESULT, "time"] : NO_RESULT;
  return Object.fromEntries(
    Object.entries(summary).flatMap(([key, value]) => (omitted.includes(key) ? [] : flat(value, key))),
  );
}

export function readSweep(out: string): Sweep | undefined {
  return existsSync(join(out, "sweep.json")) ? readJson(SweepSchema, join(out, "sweep.json")) : undefined;
}

/** A key whose values have units gets a second column, in SI. A result that a run lacks is an empty cell. */
export function writeSweep(out: string, sweep: Sweep): void {
  writeJson(SweepSchema, join(out, "sweep.json"), sweep);
  const { keys, runs } = sweep;
  const found = new Set(runs.flatMap(({ results }) => Object.keys(results)));
  if (found.has("glueLine.remaining")) found.add("glueLine.starvedAt");
  const names = [...found].sort((a, b) => Number(FIRST.test(b)) - Number(FIRST.test(a)));
  const withUnits = keys.flatMap((_, k) =>
    runs.every(({ values }) => typeof values[k] === "string" && measureOf(values[k])) ? [k] : [],
  );
  const headings = [...keys, ...withUnits.map((k) => `${keys[k]}.SI`), "status", "stopReason"];
  writeCsv(
    join(out, "sweep.csv"),
    [
      ...headings,
      ...names.map((name) => (keys.includes(name) ? `result.${name}` : name)),
      "warnings",
      "error",
      "folder",
    ],
    runs.map(({ values, status, stopReason, results, warnings, error, folder }) => [
      ...values.map((value) => (typeof value === "number" ? value : valueText(value))),
      ...withUnits.map((k) => Number(measureOf(values[k])?.value.toPrecision(15))),
      status,
      stopReason,
      ...names.map((name) => results[name]),
      ...[warnings.join(" "), error].map((text) => text?.replace(/\s+/g, " ")),
      `runs/${folder}`,
    ]),
  );
}
