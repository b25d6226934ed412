/** The only code that writes to the golden folder. */
import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { makeFolder } from "../../workbench/formats/files.js";
import { writeJson } from "../../workbench/formats/json.js";
import type { Difference, StudyReport } from "../results.js";
import { compareFile, filesOf, GOLDEN, orphans, recordsFor } from "./compare.js";
import { GoldenSchema } from "./records.js";

export interface Update {
  readonly study: string;
  readonly outcome: "rewritten" | "unchanged" | "refused" | "not run";
  readonly changes: readonly Difference[];
}

/** `report` is of the full level. Files that still agree are left alone, with the reason that they have. */
export function updateGolden(report: StudyReport, reason: string, folder: string = GOLDEN): Update {
  const study = report.name;
  if (report.verdict !== "passed")
    return { study, outcome: report.verdict === "failed" ? "refused" : "not run", changes: [] };
  const changes = filesOf(study, folder).flatMap((file) => {
    const found = compareFile(report, file, "full", folder).map(({ difference }) => difference);
    if (found.length === 0) return [];
    const path = join(folder, `${file}.json`);
    makeFolder(dirname(path));
    writeJson(GoldenSchema, path, { version: 1, study, reason, records: recordsFor(report, file) });
    return found;
  });
  return { study, outcome: changes.length > 0 ? "rewritten" : "unchanged", changes };
}

export function removeOrphans(folder: string = GOLDEN, names?: readonly string[]): string[] {
  const found = orphans(folder, names).filter((name) => name.endsWith(".json"));
  for (const name of found) rmSync(join(folder, name));
  return found;
}
