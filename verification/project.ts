/** Where studies come from: their source, and the user's project that holds them. */
import { existsSync, realpathSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { ROOT } from "../solver/root.js";
import { revision } from "../workbench/formats/provenance.js";
import { readText } from "../workbench/formats/text.js";
import { projectOf } from "../workbench/formats/user-module.js";
import { type Entry, modulesBelow, studyNameOf } from "./catalogue.js";
import { GOLDEN, goldenFolder, withGolden } from "./golden/compare.js";
import type { Level } from "./levels.js";
import type { Results, StudyReport } from "./results.js";

/** An installed package has no TypeScript files, but its source maps hold their text. */
export function sourceOf({ name, path, shipped, chapter }: Entry): Pick<StudyReport, "source" | "sourceText"> {
  if (!shipped)
    return { source: relative(projectOf(path), realpathSync(path)).replaceAll("\\", "/"), sourceText: readText(path) };
  const map = `${path}.map`;
  const sourceText: string | undefined = existsSync(map) ? JSON.parse(readText(map)).sourcesContent?.[0] : undefined;
  return { source: `verification/studies/${chapter}/${name}.ts`, sourceText };
}

function nameOf(project: string): string {
  try {
    return String(JSON.parse(readText(join(project, "package.json"))).name ?? basename(project));
  } catch {
    return basename(project);
  }
}

/** Nothing if any of the studies is darcylab's own. */
export function usersProject(entries: readonly Entry[]): Results["project"] {
  if (entries.some(({ shipped }) => shipped)) return undefined;
  const project = projectOf(entries[0].path);
  const { commit, dirty } = revision(project);
  return { name: project === ROOT ? entries[0].name : nameOf(project), commit, dirty };
}

/** A project that has recorded no golden file yet is compared with none. From the first on, every study needs its own. */
export function reviewed(report: StudyReport, entry: Entry, level: Level): StudyReport {
  const folder = goldenFolder(entry);
  const isKept =
    entry.shipped || (folder !== undefined && existsSync(join(folder, "studies")) && report.verdict !== "not run");
  return isKept ? withGolden(report, level, folder) : report;
}

/** The golden folders in which files may have lost their study, each with the names of the studies that it is for. */
export function goldenFolders(entries: readonly Entry[]): { folder: string; names?: string[] }[] {
  const folders = new Set(
    entries.flatMap((entry) => (entry.shipped || !entry.named ? (goldenFolder(entry) ?? []) : [])),
  );
  return [...folders].flatMap((folder) => {
    if (folder === GOLDEN) return [{ folder }];
    const project = join(folder, "..");
    return existsSync(join(folder, "studies")) ? [{ folder, names: modulesBelow(project).map(studyNameOf) }] : [];
  });
}
