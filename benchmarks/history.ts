/** The benchmark history: JSON Lines, one record for each benchmark of each recorded run. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { type Static, Type } from "@sinclair/typebox";
import { InputError } from "../solver/errors.js";
import { ROOT } from "../solver/root.js";
import { writeAtomically } from "../workbench/formats/files.js";
import { parseJson, validated } from "../workbench/formats/json.js";
import { git, type Machine, MachineSchema, machine } from "../workbench/formats/provenance.js";
import { record } from "../workbench/formats/schema-parts.js";
import { readText } from "../workbench/formats/text.js";
import { compilerVersion } from "../workbench/run/compiler-version.js";
import { type Estimate, levelSteps, spread } from "./statistics.js";

const RecordSchema = record({
  version: Type.Literal(1),
  commit: Type.String(),
  /** When it was committed, and how many commits lead up to it. These order the history. */
  committed: Type.String(),
  depth: Type.Integer(),
  dirty: Type.Boolean(),
  recorded: Type.String(),
  fingerprint: Type.String(),
  machine: MachineSchema,
  name: Type.String(),
  workloadHash: Type.String(),
  /** MLUPS, unless the unit is given. */
  samples: Type.Array(Type.Number({ exclusiveMinimum: 0 }), { minItems: 1 }),
  unit: Type.Optional(Type.Literal("s")),
});
export type HistoryRecord = Static<typeof RecordSchema>;

/** Of all that changes the speed and is not the code: the hardware, Node's major version, and the compiler. */
export function fingerprint({ node, ...hardware }: Machine = machine()): string {
  return createHash("sha256")
    .update(JSON.stringify([hardware, node.split(".")[0], compilerVersion()?.split("\n")[0]]))
    .digest("hex")
    .slice(0, 16);
}

export type Sampled = Pick<HistoryRecord, "name" | "workloadHash" | "samples" | "unit">;

export function recordsOf(
  commit: string,
  dirty: boolean,
  results: readonly Sampled[],
  root: string = ROOT,
): HistoryRecord[] {
  const recorded = new Date().toISOString();
  const place = {
    committed: git(["show", "--no-patch", "--format=%cI", commit], root) ?? recorded,
    depth: Number(git(["rev-list", "--count", commit], root) ?? 0),
  };
  const common = {
    version: 1,
    commit,
    ...place,
    dirty,
    recorded,
    fingerprint: fingerprint(),
    machine: machine(),
  } as const;
  return results.map(({ name, workloadHash, samples, unit }) => ({ ...common, name, workloadHash, samples, unit }));
}

/** A line that is torn or wrong is passed over with a warning, and costs nothing but itself. */
export function readHistory(path: string, warn: (text: string) => void): HistoryRecord[] {
  if (!existsSync(path)) return [];
  return readText(path)
    .split("\n")
    .flatMap((line, k) => {
      try {
        return line.trim() ? [validated(RecordSchema, parseJson(line, "the line"), "the line")] : [];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        warn(`warning: ${path}, line ${k + 1} is passed over: ${error.message.replace(/^the line(, line 1,|:) /, "")}`);
        return [];
      }
    });
}

export function appendHistory(path: string, records: readonly HistoryRecord[]): void {
  const before = existsSync(path) ? readText(path) : "";
  const lines = records.map((each) => `${JSON.stringify(validated(RecordSchema, each, path))}\n`);
  writeAtomically(path, [before, before === "" || before.endsWith("\n") ? "" : "\n", ...lines]);
}

export interface Trend {
  readonly name: string;
  readonly machine: Machine;
  readonly fingerprint: string;
  readonly unit: string;
  readonly points: readonly {
    readonly commit: string;
    readonly committed: string;
    readonly dirty: boolean;
    readonly level: Estimate;
  }[];
  /** The points at which the level has changed. */
  readonly steps: readonly number[];
}

function groups<T>(items: readonly T[], key: (item: T) => string): T[][] {
  const found = new Map<string, T[]>();
  for (const item of items) found.set(key(item), [...(found.get(key(item)) ?? []), item]);
  return [...found.values()];
}

/** One trend for each machine and workload. Records of different machines or of a changed workload never meet. */
export function trends(records: readonly HistoryRecord[]): Trend[] {
  const ordered = records.toSorted((a, b) => a.depth - b.depth || Number(a.dirty) - Number(b.dirty));
  return groups(ordered, (each) => `${each.fingerprint} ${each.workloadHash}`).map((group) => {
    const points = groups(group, (each) => each.commit + (each.dirty ? each.recorded : "")).map((same) => {
      const [{ commit, committed, dirty }] = same;
      return { commit, committed, dirty, level: spread(same.flatMap(({ samples }) => samples)) };
    });
    const [{ name, machine: host, fingerprint: print, unit = "MLUPS" }] = group;
    return {
      name,
      machine: host,
      fingerprint: print,
      unit,
      points,
      steps: levelSteps(points.map(({ level }) => level)),
    };
  });
}
