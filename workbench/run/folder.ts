/** The folder that a run writes to. Each rank writes its piece of a picture; the first writes all else. */

import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../../solver/errors.js";
import type { Fields } from "../../solver/fields.js";
import { power } from "../../solver/kernel/portable.js";
import { gather, type Ranks } from "../../solver/kernel/ranks.js";
import type { LoadedCase } from "../case/case.js";
import { unitOf } from "../case/units.js";
import { makeFolder, PARTIAL_SUFFIX, reading, writeAtomically } from "../formats/files.js";
import { writeJson } from "../formats/json.js";
import { CHECKPOINT_FILE } from "./checkpoint.js";
import { columnsFor, wetTimeColumn } from "./columns.js";
import { writeCsv, writeFieldsCsv } from "./csv.js";
import { DEPTHS, type DepthKey, glueLeft, type HistoryState, SIDES, saturationsIn } from "./history.js";
import { seriesTables } from "./series.js";
import { type Summary, SummarySchema } from "./summary.js";
import { writeImage, writePvd } from "./vtk.js";

const RESULT_FILE =
  /^((summary|permeability)\.json|index\.html|(fields|wetting|history|penetration|saturation|probes|faces)\.csv|fields\.pvd|fields_\d+(_\d+)?\.p?vti)$/;
const SNAPSHOT_FILE = /^fields_(\d+)\.p?vti$/;
const LOCK = ".running";

function requireUnlocked(path: string): void {
  const lock = join(path, LOCK);
  const [host, pid] = existsSync(lock) ? readFileSync(lock, "utf8").split("\n") : [];
  try {
    if (host !== hostname() || !(Number(pid) > 0)) return;
    process.kill(Number(pid), 0);
  } catch {
    return;
  }
  throw new InputError(
    `${path} is in use by process ${pid}. Wait for it, or choose another --out. If that is no run, remove ${lock}.`,
  );
}

const listing = (path: string): string[] => (existsSync(path) ? reading(path, () => readdirSync(path)) : []);
const resultsIn = (path: string): string[] =>
  listing(path).filter((name) => RESULT_FILE.test(name) || CHECKPOINT_FILE.test(name));

/** What becomes of results that are already in the folder. */
export type Earlier = "refuse" | "replace" | "keep";

/** Changes nothing, so it can be asked before the work starts. */
export function requireAvailable(path: string, earlier: Earlier): void {
  requireUnlocked(path);
  if (earlier === "replace" && existsSync(join(path, "sweep.json")))
    throw new InputError(`${path} holds a sweep. Choose another --out.`);
  const found = earlier === "refuse" ? resultsIn(path) : [];
  if (found.length === 0) return;
  const resume = found.some((name) => CHECKPOINT_FILE.test(name)) ? " Add --resume to go on with that run." : "";
  throw new InputError(
    `${path} already holds results (${found[0]}).${resume} Choose another --out, or add --overwrite to replace them.`,
  );
}

/** Makes the folder and holds it against other runs while `work` goes on. */
export async function withFolder<T>(path: string, earlier: Earlier, ranks: Ranks, work: () => Promise<T>): Promise<T> {
  gather(ranks, true);
  if (ranks.rank === 0) {
    makeFolder(path);
    requireAvailable(path, earlier);
    writeAtomically(join(path, LOCK), `${hostname()}\n${process.pid}\n`, { isDurable: false });
    const partial = listing(path).filter((name) => name.startsWith(".") && name.endsWith(PARTIAL_SUFFIX));
    for (const name of [...partial, ...(earlier === "replace" ? resultsIn(path) : [])]) rmSync(join(path, name));
  }
  gather(ranks, true);
  try {
    return await work();
  } finally {
    if (ranks.rank === 0) rmSync(join(path, LOCK), { force: true });
  }
}

export function refuseRunFolder(
  path: string,
  marks: readonly string[] = ["summary.json", "permeability.json", "sweep.json"],
): void {
  if (marks.some((name) => existsSync(join(path, name)))) {
    throw new InputError(`${path} holds the results of a run. Choose another --out.`);
  }
}

export class RunFolder {
  private readonly formats: readonly string[];
  /** File names by step. A resumed run goes on with the series that is there. */
  private readonly series: Map<number, string>;

  constructor(
    readonly path: string,
    private readonly loaded: LoadedCase,
    firstStep: number,
    /** The times of those steps, where they are not the steps themselves. */
    readonly times: Record<string, number> = {},
  ) {
    this.formats = loaded.source.output?.formats ?? ["vti"];
    const found = listing(path).map((name): [number, string] => [Number(SNAPSHOT_FILE.exec(name)?.[1]), name]);
    this.series = new Map(found.filter(([step]) => firstStep > 0 && step <= firstStep));
  }

  writeSnapshot(fields: Fields): void {
    if (!this.formats.includes("vti") || this.series.has(fields.step)) return;
    const { scales } = this.loaded;
    this.series.set(
      fields.step,
      writeImage(this.path, `fields_${String(fields.step).padStart(8, "0")}`, fields, scales),
    );
    if (fields.time !== fields.step) this.times[fields.step] = fields.time;
    const entries = [...this.series]
      .sort(([a], [b]) => a - b)
      .map(([step, file]) => ({ time: (this.times[step] ?? step) * scales.time, file }));
    if (fields.grid.ranks.rank === 0) writePvd(join(this.path, "fields.pvd"), entries);
  }

  writeResults(fields: Fields, history: HistoryState, series: readonly number[][], summary: Summary): void {
    this.writeSnapshot(fields);
    const { scales, problem } = this.loaded;
    if (this.formats.includes("csv")) writeFieldsCsv(join(this.path, "fields.csv"), fields, scales, columnsFor(scales));
    if (this.formats.includes("csv") && problem.liquid)
      writeFieldsCsv(join(this.path, "wetting.csv"), fields, scales, [wetTimeColumn(scales)]);
    const saturations = saturationsIn(problem, fields);
    if (fields.grid.ranks.rank > 0) return;
    this.writeHistory(history, saturations);
    for (const { name, headings, rows } of seriesTables(this.loaded, series))
      writeCsv(join(this.path, name), headings, rows);
    writeJson(SummarySchema, join(this.path, "summary.json"), summary);
  }

  private writeHistory({ entries }: HistoryState, saturations: readonly [string, readonly number[]][]): void {
    const { problem, scales } = this.loaded;
    const { length, time } = scales;
    const mass = unitOf("mass", scales);
    if (problem.liquid || problem.solute) {
      const rows = entries.map((entry) => [
        entry.step,
        entry.time * time,
        entry.mass * mass,
        entry.inflow * mass,
        entry.soluteMass * power(length, 3),
      ]);
      writeCsv(join(this.path, "history.csv"), ["step", "time", "mass", "inflow", "solute"], rows);
    }
    if (saturations.length === 0) return;
    const depths: readonly DepthKey[] = problem.glueLine
      ? SIDES.flatMap((side) => DEPTHS.map((depth) => `${side}.${depth}` as const))
      : DEPTHS;
    const left = entries.map((entry) => glueLeft(this.loaded, entry));
    writeCsv(
      join(this.path, "penetration.csv"),
      ["time", ...depths, ...left[0].map(() => "remaining")],
      entries.map((entry, k) => [
        entry.time * time,
        ...[...depths.map((name) => entry[name] ?? 0), ...left[k]].map((cells) => cells * length),
      ]),
    );
    const planes = Math.max(...saturations.map(([, shares]) => shares.length));
    writeCsv(
      join(this.path, "saturation.csv"),
      ["depth", ...saturations.map(([name]) => name)],
      Array.from({ length: planes }, (_, plane) => [
        (plane + 0.5) * length,
        ...saturations.map(([, shares]) => shares[plane]),
      ]),
    );
  }
}
