/** The folder that a run writes to. */

import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import type { Fields } from "../fields.js";
import type { LoadedCase } from "./case.js";
import { writeCsv, writeFieldsCsv } from "./csv.js";
import { makeFolder, reading } from "./files.js";
import { type HistoryState, penetrationIn } from "./history.js";
import { writeJson } from "./json.js";
import { type Summary, SummarySchema } from "./summary.js";
import { unitOf } from "./units.js";
import { writePvd, writeVti } from "./vtk.js";

const RESULT_FILE =
  /^(summary\.json|index\.html|(fields|history|penetration|saturation)\.csv|fields\.pvd|fields_\d+\.vti)$/;

/** Makes the folder. Results that are already there are an error, or with `overwrite` are removed. */
export function claimFolder(path: string, overwrite = false): void {
  makeFolder(path);
  const earlier = reading(path, () => readdirSync(path)).filter((name) => RESULT_FILE.test(name));
  if (earlier.length > 0 && !overwrite) {
    throw new InputError(
      `${path} already holds results (${earlier[0]}). Choose another --out, or add --overwrite to replace them.`,
    );
  }
  for (const name of earlier) rmSync(join(path, name));
}

export function refuseRunFolder(path: string): void {
  if (existsSync(join(path, "summary.json")))
    throw new InputError(`${path} holds the results of a run. Choose another --out.`);
}

export class RunFolder {
  private readonly series: { time: number; file: string }[] = [];
  private readonly formats: readonly string[];

  constructor(
    readonly path: string,
    private readonly loaded: LoadedCase,
  ) {
    this.formats = loaded.source.output?.formats ?? ["vti"];
  }

  writeSnapshot(fields: Fields): void {
    const file = `fields_${String(fields.step).padStart(8, "0")}.vti`;
    if (!this.formats.includes("vti") || this.series.some((entry) => entry.file === file)) return;
    writeVti(join(this.path, file), fields, this.loaded.scales);
    this.series.push({ time: fields.step * this.loaded.scales.time, file });
    writePvd(
      join(this.path, "fields.pvd"),
      this.series.toSorted((a, b) => a.time - b.time),
    );
  }

  private writeHistory(fields: Fields, { entries }: HistoryState): void {
    const { problem, scales } = this.loaded;
    const { length, time } = scales;
    const mass = unitOf("mass", scales);
    if (problem.liquid || problem.solute) {
      const rows = entries.map((entry) => [
        entry.step,
        entry.step * time,
        entry.mass * mass,
        entry.inflow * mass,
        entry.soluteMass * length ** 3,
      ]);
      writeCsv(join(this.path, "history.csv"), ["step", "time", "mass", "inflow", "solute"], rows);
    }
    const saturation = penetrationIn(problem, fields)?.saturation;
    if (!saturation) return;
    const depths = ["meanDepth", "greatestDepth", "uptake"] as const;
    writeCsv(
      join(this.path, "penetration.csv"),
      ["time", ...depths],
      entries.map((entry) => [entry.step * time, ...depths.map((name) => (entry[name] ?? 0) * length)]),
    );
    writeCsv(
      join(this.path, "saturation.csv"),
      ["depth", "saturation"],
      saturation.map((share, plane) => [(plane + 0.5) * length, share]),
    );
  }

  writeResults(fields: Fields, history: HistoryState, summary: Summary): void {
    this.writeSnapshot(fields);
    this.writeHistory(fields, history);
    if (this.formats.includes("csv")) writeFieldsCsv(join(this.path, "fields.csv"), fields, this.loaded.scales);
    writeJson(SummarySchema, join(this.path, "summary.json"), summary);
  }
}
